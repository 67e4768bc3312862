"""Fleets that track, over real DDS, with the test playing their sensors."""

import math
import sys
from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC

pytest.importorskip("rclpy")

from std_msgs.msg import Float64

from oddic_ros.nodes.common.topics import best_effort

pytestmark = [pytest.mark.dds, pytest.mark.lab]


@pytest.mark.faulty
def test_a_fleet_follows_readings_from_outside_as_the_simulator_does(start, probe, oddic):
    """r1 sends numbers, r2 best effort, r3 is far off, r4 turns to garbage and r7 lies."""
    liar = {"r7": {"type": "constant", "value": 500}}
    tracking = {"lag": 12, "timeout": 1}
    scenario = files.write_scenario(robots=7, rounds=None, disruptors=liar, tracking=tracking)
    run = start(*ODDIC, "run", scenario, "--processes", 2, "--out", "live")
    number = probe.node.create_publisher(Float64, "/r1/reading", 10)
    sensors = {
        n: probe.speaker(f"/r{n}/reading", best_effort(1) if n == 2 else 10) for n in range(2, 7)
    }
    agreed = {n: probe.arrays(f"/r{n}/agreed") for n in range(1, 7)}
    states, latest = probe.arrays("/r3/state"), probe.diagnostics()
    world = {"level": 20.0, "r4": None}

    def sense():
        number.publish(Float64(data=world["level"] + 0.1))
        for n, speak in sensors.items():
            sound = [65535.0 if n == 3 else world["level"] + 0.1 * n]
            speak(*(world["r4"] or sound) if n == 4 else sound)

    def all_give(level):
        return all(rows and level <= rows[-1][2] <= level + 0.6 for rows in agreed.values())

    streaming = probe.every(0.03, sense)
    probe.until(lambda: all_give(20) and latest("/r1: reading").get("source") == "topic")
    world["r4"] = [math.nan]
    probe.until(lambda: int(latest("/r4: reading").get("dropped.not_finite", 0)) > 0)
    world["r4"] = [1.0, 2.0]
    probe.until(lambda: "2 numbers, not 1" in latest("/r4: reading")["message"])
    probe.until(lambda: latest("/r4: reading")["dropped.stale"] == "1")
    world["level"] = 30.0
    probe.until(lambda: all_give(30) and all(rows[-1][1] for rows in agreed.values()))
    fresh = start(*ODDIC, "status", scenario)
    probe.until(lambda: fresh.poll() is not None)
    assert " 30." in fresh.finish()
    assert {len(row) for row in states} == {2}
    assert {len(row) for rows in agreed.values() for row in rows} == {3}

    streaming.cancel()
    probe.until(
        lambda: all("output is stale" in latest(f"/r{n}: consensus")["message"] for n in agreed)
    )
    stale_by = max(int(latest(f"/r{n}: consensus")["round"]) for n in agreed)
    probe.until(lambda: int(latest("/r1: consensus")["round"]) > stale_by + 20)
    assert all(rows[-1][1] == 0 and rows[-1][0] < stale_by for rows in agreed.values())
    assert states[-1][0] < stale_by
    assert "raise tracking.timeout" in latest("/r2: reading")["message"]

    status = start(*ODDIC, "status", scenario).finish()
    assert "r2: the output is stale" in status
    assert "r2: the reading is stale" in status
    assert " 30." not in status

    run.terminate()
    assert run.finish().splitlines()[-1].startswith("Stale in round")
    summary = files.summary("live")
    assert (summary["stayed_in_range"], summary["inexact_from_round"]) == (True, None)
    replay = ["--set", "tracking.signal.file=live/readings.csv", "--rounds", stale_by]
    assert oddic("simulate", scenario, *replay, "--out", "simulated").status == 0
    live = {key: x for key, x in files.states("live/states.csv").items() if key[0] <= stale_by}
    assert live == files.states("simulated/states.csv")


@pytest.mark.parametrize("rule", ["oddic", "oddic_trust"])
@pytest.mark.warns("is it in degrees?")
def test_a_described_signal_gives_the_simulators_values(start, oddic, rule):
    changes = [
        *("tracking", "--algorithm", rule, "--rounds", 120, "--period", 0, "--set=angles=[0]"),
        "--set=disruptors.r8={type: split, start: 9}",
    ]
    start(*ODDIC, "run", *changes, "--processes", 3, "--out", "live").finish()
    oddic("simulate", *changes, "--out", "simulated")
    for name in ("states.csv", "readings.csv", "convergence.csv"):
        assert Path("live", name).read_text() == Path("simulated", name).read_text()
    assert files.summary("live")["inexact_from_round"] is None


def test_a_recorded_run_is_audited(start, oddic):
    pytest.importorskip("rosbags")
    # The run ends with the monitor, so it must outlast the recorder's search for the robots.
    changes = ["tracking", "--rounds", 120]
    start(*ODDIC, "run", *changes, "--processes", 2, "--record", "--out", "live").finish()
    oddic("analyse", "live/bag", "--scenario", "live/expanded_scenario.yaml", "--out", "out")
    assert Path("out/states.csv").read_text() == Path("live/states.csv").read_text()
    assert files.summary("out")["suspects"] == ["r9"]


@pytest.mark.faulty
def test_a_killed_robot_is_right_again_once_it_is_back(start, probe):
    signal = {"signal": {"type": "ramp", "gradient": 1}, "noise": 0.01}
    scenario = files.write_scenario(rounds=None, initial=None, tracking=signal, deadline=0.3)
    robots = {n: start(*ODDIC, "robot", scenario, f"r{n}") for n in range(1, 6)}
    others, own = probe.arrays("/r2/agreed"), probe.arrays("/r1/agreed")
    probe.until(lambda: others and own and own[-1][0] > 20)
    robots[1].kill()
    probe.until(lambda: others[-1][0] > own[-1][0] + 60)
    own.clear()
    start(*ODDIC, "robot", scenario, "r1")
    probe.until(lambda: own and own[-1][0] >= others[-1][0] and len(own) > 20)
    for number, _, value in own:
        assert value == pytest.approx(max(number - 12, 0), abs=0.05)


def test_the_manuals_example_follows_its_thermometer(start):
    scenario = files.ROOT / "docs" / "examples" / "thermometers.yaml"
    start(*ODDIC, "run", scenario, "--processes", 1, "--out", "out")
    script = scenario.with_name("thermometer.py")
    first, *_ = (
        start(sys.executable, "-u", script, "--ros-args", "-r", f"__ns:=/r{n}") for n in range(1, 6)
    )
    first.await_output("the fleet says 2")
