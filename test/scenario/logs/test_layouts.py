"""Logs as loggers and people write them: which are read, which are asked about, and the keys."""

import math
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support.logs import READINGS, every_outcome, long, readings, scenario_of, wide

from oddic_ros.api import BadInputError

NAN = math.nan
ROBOTS = "r1,r2,r3,r4"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def dated(spelling):
    """It runs on past midnight."""
    return lambda t: (datetime(2026, 3, 4, 23, 59, 57) + timedelta(seconds=t)).strftime(spelling)


def for_each_robot(heading, cell):
    rows = (",".join(cell.format(t=t, x=x) for x in row) for t, row in enumerate(READINGS))
    return "\n".join([",".join(map(heading.format, range(1, 5))), *rows])


PLAIN = {
    "millis": wide(f"millis,{ROBOTS}", lambda t: str(1234 + 1000 * t)),
    "epoch in ms": wide(f"epoch_ms,{ROBOTS}", lambda t: str(1772618400000 + 1000 * t)),
    "minutes": wide(f"time (min),{ROBOTS}", lambda t: f"{t / 60:.8f}"),
    "stamp": wide(f"sec,nanosec,{ROBOTS}", lambda t: f"{1772618400 + t},500"),
    "time of day": wide(f"Time,{ROBOTS}", dated("%H:%M:%S")),
    "date and time": wide(f"Date,Time,{ROBOTS}", dated("%m/%d/%Y,%I:%M:%S %p")),
    "calendar": wide(f"year,month,day,hour,min,sec,{ROBOTS}", dated("%Y,%m,%d,%H,%M,%S")),
    "two times": wide(f"when,elapsed_s,{ROBOTS}", lambda t: f"{dated('%F %T')(t)},{t}"),
    "a time each": for_each_robot("r{0}_time,r{0}_temp", "{t},{x}"),
    "spaces": wide("time r1 r2 r3 r4", dated("%F %T"), " "),
    "units in cells": wide(f"time,{ROBOTS}", "{} s".format, cell="{} °C"),
    "percent": wide("time," + ",".join(f"r{n} RH % avg" for n in range(1, 5))),
    "Robot 1": wide("Time,Robot 1,Robot 2,Robot 3,Robot 4"),
    "a further robot": wide(f"time,r5,{ROBOTS}", "{},99".format),
    "Campbell": wide(
        f'"TOA5","Lab","CR1000"\nTIMESTAMP,RECORD,{ROBOTS}\nTS,RN{",Deg C" * 4}\n,{",Smp" * 4}',
        lambda t: f"{dated('%F %T')(t)},{t}",
    ),
    "PlotJuggler": for_each_robot("/lab/r{0}/in/data[0],/lab/r{0}/in/layout/data_offset", "{x},0"),
    "namespaces": long("time,name,value", "{t},tb3_{i},{x}"),
    "ids from 101": long("time,id,value", "{t},10{n},{x}"),
    "frames": long("sec,nanosec,frame_id,temperature,variance", "{t},0,r{n}/base_link,{x},0.0"),
    "a database": long("id,created,device,reading", "1{t}{n},2026-03-04 10:00:0{t},{n},{x}"),
    "MQTT": long("", "2026-03-04T10:00:0{t}+0100 lab/r{n}/temp {x}"),
    "a status": long("time,robot,value,status", "{t},r{n},{x},state{t}"),
    "a further label": long("time,robot,v", "{t},r{n},{x}\n{t}.{n},base_{a},3"),
    "no time": long("robot,value", "r{n},{x}"),
}
UNCLEAR = {
    "no headings": wide(""),
    "long, no headings": long("", "{t},{n},{x}"),
    "channels": wide("Time,T1,T2,T3,T4"),
    "commas in headings": wide("t," + ",".join(f'"Temp, °C [S/N: {n}]"' for n in range(4))),
    "a slip in a name": wide("time,r1,r2,r33,r4"),
    "an unknown heading of time": wide(f"when,{ROBOTS}"),
    "bare milliseconds": wide(f"time,{ROBOTS}", lambda t: str(1000 * t)),
    "minutes or hours": wide(f"time,{ROBOTS}", "00:0{}".format),
    "times that differ": wide(f"time,stamp,{ROBOTS}", lambda t: f"{9 * t},{t}"),
    "a clock and its ms": wide(
        f"time,millis,{ROBOTS}", lambda t: f"10:00:0{t // 3 * 3},{t % 3}000"
    ),
    "a mark for thousands": wide("t\tr1\tr2\tr3\tr4", str, "\t", "{:.3f}").replace(".", ","),
    "rostopic": wide("%time,field.a,field.b,field.c,field.d", "177261840{}000000000".format),
    "serial numbers": long("time,sensor_id,temp_c", "{t},28-00000{a}f3,{x}"),
    "letters": long("when,unit,degrees", "{t},{a},{x}"),
    "ids under any heading": long("time,k,value", "{t},{n},{x}"),
    "two topics": long("time,topic,value", "{t},/r{n}/temp,{x}\n{t}.01,/r{n}/hum,45"),
    "tidy, at any time": long("time,robot,what,v", "{t},r{n},temp,{x}\n{t}.3,r{n},hum,45"),
    "numbered channels": long("time,robot,channel,value", "{t},r{n},1,{x}\n{t},r{n},2,45"),
    "wide and tidy": wide(f"time,quantity,{ROBOTS}", "{0},hum,4,4,4,4\n{0},temp".format),
    "a word for no reading": long("time,robot,v", "{t},r{n},{x}") + "5.5,r1,unavailable",
}


@pytest.mark.parametrize("text", PLAIN.values(), ids=PLAIN)
def test_a_log_with_one_reading_is_read(text):
    assert_array_equal(readings(scenario_of(text)), READINGS)


@pytest.mark.parametrize("text", UNCLEAR.values(), ids=UNCLEAR)
def test_any_other_is_asked_about_and_the_offered_keys_lead_to_the_readings(text):
    with pytest.raises(BadInputError, match=r"beside `file`, write `.* columns are 1 "):
        scenario_of(text)
    assert any(np.array_equal(readings(each), READINGS) for each in every_outcome(text))


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (long("when,unit,degrees", "{t},{a},{x}"), {"time": "when", "robot": "unit"}),
        (wide(""), {"time": 1, "columns": [2, 3, 4, 5]}),
        (wide("time,front,back,left,right"), {"columns": ["front", "back", "left", "right"]}),
        (wide("time,4,3,2,1"), {"columns": {"r1": 4, "r2": 3, "r3": 2, "r4": 1}}),
        (wide(f"time,{ROBOTS}", lambda t: str(99 - t)), {"time": "none"}),
        (
            wide(f"a,b,{ROBOTS}", lambda t: f"{t // 2 * 2},{t % 2 * 1000}"),
            {"time": ["a", "b (ms)"]},
        ),
        (
            for_each_robot("t{0},v{0}", "{t},{x}"),
            {
                "time": {f"r{n}": f"t{n}" for n in range(1, 5)},
                "columns": {f"r{n}": f"v{n}" for n in range(1, 5)},
            },
        ),
    ],
)
def test_the_keys_say_what_the_file_does_not(text, keys):
    assert_array_equal(readings(scenario_of(text, keys)), READINGS)


def test_a_row_with_only_its_robot_is_a_round_with_no_reading():
    scenario = scenario_of("robot,v\nr1,1\nr1,\nr1,3\n", robots=1)
    assert_array_equal(readings(scenario)[:3, 0], [1, NAN, 3])


def test_day_and_month_are_asked_about_only_if_it_matters():
    text = "date,v\n01/02/2026 10:00,1\n01/03/2026 10:00,2\n"
    scenarios = every_outcome(text, period=86400, rounds=40)
    assert [np.nanargmax(readings(each, range(40))[:, 0]) for each in scenarios] == [28, 1]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("time,robot,y,x\n0,r1,2,1\n0,r2,4,3\n", {}),
        ("time,robot,axis,value\n0,r1,y,2\n0,r1,x,1\n0,r2,x,3\n0,r2,y,4\n", {}),
        (",r1,,r2,\ntime,hot,wet,wet,hot\n0,1,2,4,3\n", {}),
        (
            "t,/r1/mag/x,/r1/mag/y,/r1/v,/r2/mag/x,/r2/mag/y,/r2/v\n0,1,2,9,3,4,9",
            {"columns": "mag"},
        ),
        ("t,/r1/b,/r1/a,/r2/a,/r2/b\n0,2,,,\n0,,1,,\n0,,,3,\n0,,,,4\n", {"columns": ["a", "b"]}),
        ("t,a,b,c,d\n0,1,2,3,4\n", {"columns": {"r1": ["a", "b"], "r2": ["c", "d"]}}),
    ],
)
def test_a_vector_is_put_together(text, keys):
    assert readings(scenario_of(text, keys, robots=2))[0].tolist() == [[1, 2], [3, 4]]


def test_as_many_columns_as_robots_are_a_vector_if_something_says_so():
    text, both = "t,a,b\n0,1,2\n", {"columns": ["a", "b"]}
    assert readings(scenario_of(text, both, robots=2))[0].tolist() == [1, 2]
    initial = {"type": "normal", "dimension": 2}
    for keys, more in (({"columns": [["a", "b"]]}, {}), (both, {"initial": initial})):
        assert readings(scenario_of(text, keys, robots=2, **more))[0].tolist() == [[1, 2]] * 2


def test_no_vector_is_made_up_from_rows_that_each_lack_a_part():
    scenario = scenario_of("t,r1.x,r1.y,r2.x,r2.y\n0,1,2,3,\n1,1,2,,4\n", robots=2)
    assert_array_equal(readings(scenario)[1], [[1, 2], [NAN, NAN]])


def test_a_vector_is_stale_once_any_of_its_topics_is():
    text = "t,/r1/a,/r1/b\n0,1,\n1,,2\n2,3,\n5,4,\n"
    scenario = scenario_of(text, {"columns": ["a", "b"]}, robots=1)
    assert_array_equal(readings(scenario)[:, 0, 0], [NAN, 1, 3, 3, NAN, NAN])


@pytest.mark.parametrize(
    ("text", "keys", "doubt"),
    [
        ("time,v\n0,1\n0,2\n1,3\n", {}, "line 3 is a second reading at one time"),
        ("time,v\n0,1\n1,2\n2,3\n3,4\n0.5,5\n", {}, "goes back on line 6"),
        ("time,v\n0,1\n1,ERR\n2,3\n", {"columns": "v"}, "line 3: found 'ERR'.*no reading"),
        ("time,v\n0,1\n,2\n2,3\n", {"time": "time"}, "line 3 has no time"),
        ("time,v\n0,1\n1,2\n", {}, "ends after 1 s and the run after 5 s.*`rounds: 1`"),
    ],
)
def test_a_doubt_is_a_warning(text, keys, doubt):
    with pytest.warns(UserWarning, match=doubt):
        scenario_of(text, keys)


def test_whatever_is_not_used_is_named():
    text = long("Cellar\n\ntime,robot,temp,hum,note", "{t},r{n},{x},40,fine") + "Mean,,21,40"
    summary = scenario_of(text, {"columns": "temp"}, robots=3).log_file.summary
    assert "24 rows; times from time, in s; r1 reads r1/temp, " in summary
    assert (
        "Not used: hum, the rows of r4, note, line 1 (Cellar), line 28 (Mean, 21, 40)." in summary
    )


@pytest.mark.parametrize(
    ("text", "keys", "problem"),
    [
        ("t,v\n0,1\n", {"time": "when"}, "no column 'when'.*columns are 1 t, 2 v"),
        ("t,v\n0,1\n", {"robot": "who"}, "no column 'who', which `robot` names"),
        ("t,v\n0,1\n", {"columns": "w"}, r"no column 'w'.*`columns: \[v\]`"),
        ("t,v\n0,1\n", {"columns": {"r9": "v"}}, "unknown robot 'r9'"),
        ("t,v\n0,1\n", {"column": "v"}, "did you mean 'columns'"),
        ("t,u,v\n0,0,1\n", {"time": ["t", "u (s)"]}, "are added"),
        ("t,v\n0,nan\n", {}, "no column of numbers"),
        ("t,r1\n0,nan\n", {}, "holds no reading"),
        ("t,v\n0,1\n1,2o\n", {"columns": "v"}, "log.csv:3: found '2o'"),
        ("t,v\n2026-03-04 10:00,1\n2026-13-45 10:01,1\n", {}, "log.csv:3: found '2026-13-45"),
        ('{"time": [0, 1]}', {}, "is JSON"),
        ("data: 20.1\n---\ndata: 20.2\n---\n", {}, "add --csv"),
        ("PK\x03\x04", {}, "save the sheet as CSV"),
    ],
)
def test_a_mistake_is_named(text, keys, problem):
    with pytest.raises(BadInputError, match=problem):
        scenario_of(text, keys)


def test_a_file_past_the_limit_is_refused_unread():
    with Path("huge.csv").open("wb") as file:
        file.truncate(2**28 + 1)
    with pytest.raises(BadInputError, match="larger than the limit of 256 MiB; keep only"):
        scenario_of(Path("huge.csv"))
