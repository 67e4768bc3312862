"""Bags as they really are."""

import math
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from support.bags import ARRAY, array_bytes, messages_of, write_bag

from oddic_ros.analysis.bags.harvest import harvest
from oddic_ros.analysis.bags.recording import line_up
from oddic_ros.api import BadInputError, load_scenario, simulate

SCENARIO = load_scenario("paper_seven")
MESSAGES = messages_of(SCENARIO)
CAMERA = ("/camera/image", "sensor_msgs/msg/Image", b"not even CDR" * 2000)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def read(*bags, scenario=None, namespace=None):
    before = contents()
    recording = line_up(harvest([Path(bag) for bag in bags], print), scenario, namespace)
    assert contents() == before, "the input has changed"
    return recording


def assert_whole(recording):
    assert recording.robots == SCENARIO.robots
    np.testing.assert_array_equal(recording.block.states, simulate(SCENARIO))


@pytest.mark.parametrize("has_metadata", [True, False])
@pytest.mark.parametrize("compression", ["NONE", "FILE", "MESSAGE"])
@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_every_storage_and_compression(storage, compression, has_metadata):
    bag = write_bag("50% #1?", MESSAGES, storage, compression) if storage == "MCAP" else None
    bag = bag or write_bag("bag", MESSAGES, storage, compression).rename("50% #1?")
    if not has_metadata:
        (bag / "metadata.yaml").unlink()
    assert_whole(recording := read(bag))
    assert len(recording.notes) == (not has_metadata)
    assert_whole(read(next(path for path in bag.iterdir() if path.suffix != ".yaml")))


def test_a_humble_bag_without_message_definitions():
    with closing(sqlite3.connect(write_bag("bag", MESSAGES, "SQLITE3") / "bag.db3")) as database:
        database.executescript("DROP TABLE message_definitions; UPDATE schema SET schema_version=3")
    assert_whole(read("bag"))


def test_a_split_bag_is_read_in_numerical_order():
    Path("bag").mkdir()
    restarted = [("/r1/state", ARRAY, array_bytes([5, 999]))]
    for part, messages in {2: MESSAGES[:100], 10: MESSAGES[100:] + restarted}.items():
        shutil.move(write_bag(f"part{part}", messages) / f"part{part}.mcap", f"bag/bag_{part}.mcap")
    assert_whole(read("bag"))


def test_a_part_that_the_metadata_lists_is_missed():
    metadata = write_bag("bag", MESSAGES) / "metadata.yaml"
    metadata.write_text(metadata.read_text().replace("- bag.mcap", "- bag.mcap\n  - bag_1.mcap"))
    assert read("bag").notes == ["bag lacks bag_1.mcap; those messages are lost."]


def test_one_bag_from_each_robot():
    for name, heard in SCENARIO.in_neighbours.items():
        own = [each for each in MESSAGES if each[0].split("/")[1] in (name, *heard[:2])]
        write_bag(f"field/{name}", own, "MCAP" if name < "r4" else "SQLITE3")
    assert_whole(read(*Path("field").iterdir()))
    assert_whole(read("field"))


@pytest.mark.parametrize(
    ("storage", "compression"), [("MCAP", "NONE"), ("SQLITE3", "NONE"), ("MCAP", "FILE")]
)
def test_what_is_whole_is_recovered_after_a_power_cut(storage, compression):
    noise = random.Random(0)
    with_camera = [x for each in MESSAGES for x in (each, (*CAMERA[:2], noise.randbytes(20_000)))]
    bag = write_bag("bag", with_camera, storage, compression)
    (bag / "metadata.yaml").unlink()
    (file,) = bag.iterdir()
    file.write_bytes(file.read_bytes()[: int(file.stat().st_size * 0.7)])
    recording = read(bag)
    whole = len(recording.block.rounds) - 1
    assert 15 < whole < 30
    np.testing.assert_array_equal(recording.block.states[:whole], simulate(SCENARIO)[:whole])
    assert "is truncated or damaged: recovered" in recording.notes[-1]


def test_messages_still_in_the_write_ahead_log_are_read():
    path = write_bag("live", MESSAGES[:7], "SQLITE3") / "live.db3"
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA journal_mode=WAL")
        rows = [
            (index % 7 + 1, 2 * 10**18 + index, raw) for index, (_, _, raw) in enumerate(MESSAGES)
        ]
        database.executemany(
            "INSERT INTO messages (topic_id, timestamp, data) VALUES (?,?,?)", rows
        )
        database.commit()
        shutil.copytree("live", "cut")
    assert_whole(read("cut"))


def test_disorder_garbage_and_other_topics():
    garbage = [[], [3], [3, 1, 2], [0.5, 1], [-1, 1], [3, math.nan], [3, 1e308], [2**52, 1]]
    messages = [
        *(
            ("/r2/state", ARRAY, raw)
            for raw in [*map(array_bytes, garbage), b"", b"\0\1\0\0" + b"\xff" * 40]
        ),
        *random.Random(0).sample(MESSAGES * 2, 2 * len(MESSAGES)),
        *[("/arm/state", ARRAY, array_bytes([0.3, 0.7]))] * 5,
        ("/r1/agreed", ARRAY, array_bytes([1, 0, 5])),
        CAMERA,
    ]
    assert_whole(recording := read(write_bag("bag", messages)))
    assert {name: count for name, count in recording.malformed.items() if count} == {"r2": 10}
    assert recording.notes == ["Not part of this fleet, and ignored: /arm/state."]


def test_layouts_and_big_endian_states():
    forms = [{"label": "state"}, {"little_endian": False}, {}]
    messages = [
        (f"/r{i}/state", ARRAY, array_bytes([0, i], **form)) for i, form in enumerate(forms)
    ]
    assert read(write_bag("bag", messages)).block.states.tolist() == [[[0], [1], [2]]]


def test_fleets_under_namespaces():
    assert_whole(read(write_bag("one", messages_of(SCENARIO, "/lab/a"))))
    write_bag("two", messages_of(SCENARIO, "/lab/a") + messages_of(SCENARIO, "/lab/b"))
    assert read("two").robots[6:8] == ("a/r7", "b/r1")
    assert_whole(read("two", namespace="/lab/b"))
    with pytest.raises(BadInputError, match="choose /lab/a, /lab/b with --namespace"):
        read("two", scenario=SCENARIO)


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("empty.mcap", "truncated or damaged"),
        ("junk.db3", "damaged"),
        ("old.bag", "rosbags-convert"),
    ],
)
def test_a_file_that_is_no_bag(name, remedy):
    Path(name).write_bytes(b"" if "empty" in name else b"junk" * 999)
    with pytest.raises(BadInputError, match=remedy):
        read(name)
