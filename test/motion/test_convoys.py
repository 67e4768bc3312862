"""Formations that travel, on simulated wheels. Slots are worked out here, from the scenario."""

import cmath
import math
from collections import defaultdict
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from support import files
from support.convoys import LINE, SHIPPED, convoy

from oddic_ros.api import load_scenario
from oddic_ros.simulation.stream import stream

GRID = load_scenario("convoy").motion.offsets
STRAIGHT = {"waypoints": [[0, 0], [2, 0]]}


def drive(scenario):
    """For each time, every robot's true point."""
    return {
        time: {name: pose.point for name, pose in zip(scenario.robots, poses, strict=True)}
        for block in stream(scenario, drive=True)
        for time, poses, _ in block.driving
    }


def on_wheels(leaders, rounds, disruptors=None, **motion):
    """With the default limits and margins."""
    motion = {key: SHIPPED["motion"][key] for key in ("poses", "offsets")} | motion
    return convoy(leaders, rounds=rounds, motion=motion, disruptors=disruptors)


def closest(points):
    return min(abs(a - b) for each in points.values() for a, b in combinations(each.values(), 2))


@pytest.mark.lab
def test_the_shipped_convoy_keeps_its_slots_for_nine_tenths_of_the_way(oddic):
    oddic("simulate", "convoy", "--out", "out")
    scenario, errors = load_scenario("convoy"), defaultdict(float)
    leaders, corners = scenario.leaders, [0, 50, 90, 130]
    for row in files.rows("out/poses.csv"):
        if (
            0 < (t := float(row["time"]) - leaders.wait) < 130
            and row["robot"] in scenario.compliant
        ):
            origin = np.interp(t, corners, [complex(*each) for each in leaders.waypoints])
            heading = sum(np.clip((t - c) * leaders.turn_rate, 0, math.pi / 2) for c in (50, 90))
            slot = origin + GRID[row["robot"]] * cmath.rect(1, heading)
            errors[t] = max(errors[t], abs(complex(float(row["x"]), float(row["y"])) - slot))
    share, summary = np.mean([each <= 0.05 for each in errors.values()]), files.summary("out")
    assert share > 0.9
    assert summary["journey"]["in_slot_share"] == pytest.approx(share, abs=0.01)
    assert summary["journey"]["off_route"] < 1e-6
    assert summary["arrived"]
    assert summary["closest_approach"] > 0.22
    assert "Following the leaders" in Path("out/report.html").read_text()


def test_the_velocity_is_fed_forward():
    """Without that, a robot would trail its slot by 7 cm."""
    scenario = on_wheels({**STRAIGHT, "wait": 5}, 150)
    points = drive(scenario)[15.0]
    assert max(abs(points[name] - GRID[name] - 1.0) for name in GRID) < 0.01


@pytest.mark.lab
def test_a_change_of_shape_under_way_keeps_the_separation():
    orders = [{"at": 6, "shape": "file"}, {"at": 44, "shape": "default"}]
    scenario = on_wheels({**STRAIGHT, "wait": 5, "shapes": {"file": LINE}, "orders": orders}, 700)
    points, line = drive(scenario), scenario.leaders.shapes["file"]
    assert max(abs(points[45.0][name] - line[name] - 2) for name in GRID) < 0.05
    assert max(abs(points[70.0][name] - GRID[name] - 2) for name in GRID) < 0.05
    assert closest(points) > 0.22


def test_a_formation_that_turns_ends_with_the_heading_of_its_goal():
    leaders = {"waypoints": None, "turn": True, "orders": [{"at": 3, "goal": [0.5, 0, 1]}]}
    points = drive(on_wheels(leaders, 260))[26.0]
    assert max(abs(points[name] - GRID[name] * cmath.rect(1, 1) - 0.5) for name in GRID) < 0.03


def test_a_stop_holds_every_robot_and_the_route_waits_for_its_release():
    stop = {"faults": [{"robot": "r7", "type": "stop", "at": 8, "until": 16}]}
    points = drive(on_wheels({**STRAIGHT, "wait": 4}, 220, simulated=stop))
    assert points[8.5] == points[16.0]
    shifts = [points[22.0][name] - GRID[name] for name in GRID]
    assert shifts == pytest.approx([1.0] * 8, abs=0.08)


@pytest.mark.parametrize("fault", ["frozen", "silent"])
@pytest.mark.lab
def test_a_robot_that_is_halted_is_driven_round(fault):
    simulated = {"faults": [{"robot": "r6", "type": fault, "at": 6}]}
    wide = {"type": "grid", "columns": 4, "spacing": 1.0}
    scenario = on_wheels({"waypoints": [[0, 0], [3, 0]]}, 480, simulated=simulated, offsets=wide)
    points, slots = drive(scenario), scenario.motion.offsets
    assert points[12.0]["r6"] == points[48.0]["r6"]
    assert max(abs(points[48.0][n] - slots[n] - 3) for n in slots if n != "r6") < 0.05
    assert closest(points) > 0.22


def test_robots_stop_when_too_few_leaders_are_left():
    dead = {name: {"type": "crash", "start": 80} for name in ("r1", "r2")}
    points = drive(on_wheels(STRAIGHT, 130, dead))
    assert points[7.0] != points[8.0]
    assert points[10.5] == points[13.0]


def test_a_radio_that_follows_the_poses_carries_the_route():
    radio = {"type": "radio", "range": 1.7, "follow": True}
    scenario = convoy(
        STRAIGHT, rounds=280, motion=SHIPPED["motion"], topology=radio, disruptors=None
    )
    points = drive(scenario)[28.0]
    assert max(abs(points[name] - GRID[name] - 2) for name in GRID) < 0.03
