from pathlib import Path

import pytest
from support import files

from oddic_ros.api import load_scenario
from oddic_ros.motion.geometry import Pose
from oddic_ros.motion.status import DriverStatus
from oddic_ros.record.roster import Roster
from oddic_ros.runs.recorder import Recorder

WALKER = "[{circle: [3, -1, 0.2], to: [3, 1], at: 10}]"


def result_of(point, time=5.0, accusations=(), **overrides):
    """r1 is at this point, and the others are on their starts."""
    scenario = load_scenario("cluttered_room", overrides)
    recorder = Recorder(Roster.of(scenario), None)
    for robot, pose in enumerate(scenario.motion.poses.values()):
        recorder.locate(time, robot, pose if robot else Pose(*point))
    for name, peer in accusations:
        recorder.halts.note(name, DriverStatus(disbelieved=(peer,)))
    return recorder.finish()


@pytest.mark.parametrize(
    ("point", "time", "overrides", "touched"),
    [
        ((3, 0.9), 5, {}, "the polygon at (2.6, 1)"),
        ((3, 1.4), 5, {}, "the polygon at (2.6, 1)"),
        ((3, 0.88), 5, {}, None),
        ((3, 1.4), 5, {"motion.heights": "{r1: 2}"}, None),
        ((1.5, 0.2), 5, {}, "the circle at (1.5, 0.4)"),
        # Real robots, whose clock is the date, do not meet what only a simulator has.
        ((1.5, 0.2), 1.8e9, {}, None),
        ((3, 0.9), 1.8e9, {}, "the polygon at (2.6, 1)"),
        ((3, 0), 5, {"motion.simulated.obstacles": WALKER}, None),
        ((3, 0), 12, {"motion.simulated.obstacles": WALKER}, "the circle at (3, -1)"),
    ],
)
def test_contact_with_an_obstacle_fails_the_verdict(point, time, overrides, touched):
    result = result_of(point, time, **overrides)
    check = next(each for each in result.verdict.checks if each.name == "no_contact")
    assert check.result == ("failed" if touched else "passed")
    assert (check.sentence == f"CONTACT: r1 touched {touched}.") == bool(touched)
    assert (result.arrival.obstacle_clearance < 0) == bool(touched)


def test_only_a_compliant_robots_scan_names_a_peer():
    result = result_of((0, 1), accusations=[("r1", "r3"), ("r3", "r2"), ("r4", "nobody")])
    assert result.arrival.disbelieved == {"r3": ("r1",)}


@pytest.mark.lab
def test_the_shipped_room_is_crossed_and_its_liar_named_only_with_the_scan(oddic):
    assert oddic("simulate", "cluttered_room", "--out", "seeing", "--strict").status == 0
    assert list(files.summary("seeing")["disbelieved"]) == ["r3"]
    assert "r3 was not where it claimed to be" in Path("seeing/report.html").read_text()
    oddic(
        "simulate", "cluttered_room", "--out", "blind", "--set", "motion.scan=none", "--rounds", 200
    )
    assert files.summary("blind")["checks"]["no_contact"]["sentence"].startswith("CONTACT")
