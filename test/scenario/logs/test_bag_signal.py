"""A bag as the signal."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import bags, files
from support.logs import READINGS, answers_to, readings

from oddic_ros.api import BadInputError, load_scenario, simulate
from oddic_ros.scenario.expand import expanded_text

TEMPERATURE, OWN = "sensor_msgs/msg/Temperature", "lab_msgs/msg/Air"
OWN_FILES = {OWN: "Sample[] samples\nstring site", "lab_msgs/msg/Sample": "float64 degrees"}
HEADER = bags.make("std_msgs/Header", bags.make("builtin_interfaces/Time", 0, 0), "base")
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def temperature(value):
    return bags.make("sensor_msgs/Temperature", HEADER, value, 0.5)


def record(
    topics=("/r{}/air",), message=temperature, storage="MCAP", store=bags.STORE, mode="NONE"
):
    writer = bags.Writer("bag", version=8, storage_plugin=bags.StoragePlugin[storage])
    writer.set_compression(bags.CompressionMode[mode], bags.CompressionFormat.ZSTD)
    kind, connections = message(0.0).__msgtype__, {}
    with writer:
        for (second, robot), value in np.ndenumerate(READINGS):
            for place, name in enumerate(each.format(robot + 1) for each in topics):
                if name not in connections:
                    connections[name] = writer.add_connection(name, kind, typestore=store)
                raw = store.serialize_cdr(message(value + 100 * place), kind)
                writer.write(connections[name], (1_772_618_400 + second) * 10**9, raw)


def record_own_type(storage):
    from rosbags.typesys import get_types_from_msg

    store = bags.get_typestore(bags.Stores.EMPTY)
    for kind, text in OWN_FILES.items():
        store.register(get_types_from_msg(text, kind))
    air, sample = (store.types[kind] for kind in OWN_FILES)
    record(message=lambda value: air([sample(value)], "cellar"), storage=storage, store=store)


def as_humble_wrote_it():
    with closing(sqlite3.connect("bag/bag.db3")) as database, database:
        database.execute("DROP TABLE message_definitions")
        database.execute("UPDATE schema SET schema_version = 3, ros_distro = 'humble'")


def scenario_with(signal, robots=4, **tracking):
    fleet = {"robots": robots, "rounds": 5, "period": 1, "topology": "complete"}
    return load_scenario({**fleet, "tracking": {"signal": signal, **tracking}})


AIR = {"bag": "bag", "topic": "air", "field": "temperature"}


@pytest.mark.parametrize(
    ("storage", "mode"), [("MCAP", "NONE"), ("SQLITE3", "MESSAGE"), ("SQLITE3", "FILE")]
)
@pytest.mark.parametrize("namespace", ["", "/lab/east"])
def test_each_robot_reads_the_topic_in_its_namespace(storage, mode, namespace):
    record([f"{namespace}/r{{}}/air", "/r{}/hot/air", "/air"], storage=storage, mode=mode)
    scenario = scenario_with(AIR)
    assert_array_equal(readings(scenario), READINGS)
    told = (
        f"Read bag: temperature of 24 messages, as they were received; r1 reads {namespace}/r1/air"
    )
    assert scenario.log_file.lines()[0].startswith(told)


@pytest.mark.parametrize(
    "signal", [{"bag": "bag"}, {"file": "bag"}, "bag/bag.mcap", {"bag": "bag/metadata.yaml"}]
)
def test_the_topic_and_field_of_the_live_sensors_serve(signal):
    record()
    assert_array_equal(readings(scenario_with(signal, topic="air", field="temperature")), READINGS)


def test_a_bag_of_plain_readings_needs_no_keys():
    record(["/r{}/reading"], lambda value: bags.make("std_msgs/Float64", value))
    assert_array_equal(readings(scenario_with({"bag": "bag"})), READINGS)


def test_several_fields_are_a_vector_and_a_robot_with_no_topic_has_no_reading():
    record()
    scenario = scenario_with({**AIR, "field": ["variance", "temperature"]}, robots=5)
    assert_array_equal(readings(scenario)[0, 3:], [[0.5, 20.3], [np.nan] * 2])
    assert "There is none for r5." in scenario.log_file.summary


def test_an_absolute_topic_is_one_signal_for_all():
    record(["/mast/air"])
    with pytest.raises(BadInputError, match="no topic air in the namespace of r1") as caught:
        scenario_with(AIR)
    (answer,) = answers_to(caught.value)
    scenario = scenario_with({**AIR, **answer})
    assert_array_equal(readings(scenario), READINGS[:, [3] * 4])
    assert scenario.sensing.signal


def test_two_fleets_in_one_bag_are_asked_about():
    record(["/east/r{}/air", "/west/r{}/air"])
    with pytest.raises(BadInputError, match="several fleets") as caught:
        scenario_with(AIR)
    east, west = (readings(scenario_with({**AIR, **each})) for each in answers_to(caught.value))
    assert_array_equal([east, west], [READINGS, READINGS + 100])


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_a_type_of_ones_own_is_read_by_the_definition_in_the_bag(storage):
    record_own_type(storage)
    assert_array_equal(readings(scenario_with({**AIR, "field": "samples[0].degrees"})), READINGS)


def test_a_bag_without_definitions_has_humbles_types():
    def distance(value):
        return bags.make("sensor_msgs/Range", HEADER, 0, 0.5, 0.0, 99.0, value)

    record(message=distance, storage="SQLITE3")
    as_humble_wrote_it()
    assert readings(scenario_with({**AIR, "field": "range"})) == pytest.approx(READINGS)


def test_a_type_that_the_bag_does_not_define_comes_from_the_workspace(monkeypatch):
    record_own_type("SQLITE3")
    as_humble_wrote_it()
    signal = {**AIR, "field": "samples[0].degrees"}
    with pytest.raises(BadInputError, match=f"does not define {OWN}; source the workspace"):
        scenario_with(signal)
    Path("install/share/lab_msgs/msg").mkdir(parents=True)
    for kind, text in OWN_FILES.items():
        Path(f"install/share/{kind}.msg").write_text(text)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(Path("install").absolute()))
    assert_array_equal(readings(scenario_with(signal)), READINGS)


def test_a_bag_that_was_cut_short_gives_what_it_has():
    record_own_type("MCAP")
    Path("bag/bag.mcap").write_bytes(Path("bag/bag.mcap").read_bytes()[:-30])
    with pytest.warns(UserWarning, match="truncated or damaged"):
        scenario = scenario_with({**AIR, "field": "samples[0].degrees"})
    assert_array_equal(readings(scenario), READINGS)


def test_messages_that_give_no_reading_are_counted():
    sound, odd = bags.array_bytes([7]), [bags.array_bytes([1, 2]), b"\0\1\0\0\xff"]
    bags.write_bag("bag", [("/r1/reading", bags.ARRAY, raw) for raw in (sound, *odd, sound)])
    with pytest.warns(UserWarning, match="/r1/reading: 2 of 4 messages gave no reading"):
        assert readings(scenario_with({"bag": "bag"}))[1, 0] == 7


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"topic": "baro"}, r"no topic baro .* topics are /r1/air \(Temperature\), /r2/air"),
        ({"field": "temp"}, "/r1/air: .* no field 'temp'; use one of: temperature, variance"),
        ({"field": None}, "needs a `field`"),
        ({"topic": "my air"}, "not a valid ROS name"),
        ({"columns": "air"}, "columns: unknown key"),
        ({"bag": "gone"}, "gone: no such file or folder"),
    ],
)
def test_a_mistake_gets_the_choices_that_there_are(keys, problem):
    record()
    with pytest.raises(BadInputError, match=problem):
        scenario_with({**AIR, **keys})


def test_the_expanded_scenario_needs_neither_the_bag_nor_its_libraries():
    record()
    scenario = scenario_with(AIR, lag=2)
    Path("again.yaml").write_text(expanded_text(scenario))
    Path("bag").rename("gone")
    assert_array_equal(simulate(load_scenario("again.yaml")), simulate(scenario))
    code = (
        "import sys; from oddic_ros.scenario.load import load_scenario as load; load('again.yaml');"
        f"load({str(files.INPUTS / 'logs/log.yaml')!r}); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"rosbags", "mcap", "zstandard"} & set(loaded)
