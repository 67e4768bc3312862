"""Fleets of `oddic robot` processes, with no runner and no central node."""

import math
import signal
import sys
from pathlib import Path

import pytest
from support import files
from support.files import ROOT
from support.processes import ODDIC, node

from oddic_ros.api import load_scenario, simulate

pytestmark = [pytest.mark.dds, pytest.mark.lab]


@pytest.mark.warns("cannot move")
def test_robots_started_one_by_one_give_the_synchronous_values(start, probe):
    chain = {"r1": [], "r2": ["r1"], "r3": ["r2", "r4"], "r4": ["r3"]}
    scenario = files.write_scenario(robots=4, topology={"in_neighbours": chain}, algorithm="mean")
    seen = {name: probe.arrays(f"/{name}/state") for name in chain}
    processes = []
    # r1 hears nobody, so it finishes before its listener has even started.
    for name, rounds in [("r4", 1), ("r1", 21), ("r3", 1), ("r2", 21)]:
        processes.append(start(*ODDIC, "robot", scenario, name))
        probe.until(lambda name=name, rounds=rounds: len(seen[name]) >= rounds)
    probe.until(lambda: all(len(states) == 21 for states in seen.values()))
    expected = simulate(load_scenario(scenario))[:, :, 0]
    assert [[value for _, value in states] for states in seen.values()] == expected.T.tolist()
    for process in processes:
        process.finish()


@pytest.mark.faulty
def test_the_fleet_outlives_two_kills_and_takes_one_robot_back(start, probe):
    scenario = files.write_scenario(rounds=None, period=0.1, deadline=0.5)
    names = load_scenario(scenario).robots
    processes = {name: start(*ODDIC, "robot", scenario, name) for name in names}
    witness, returner = probe.arrays("/r1/state"), probe.arrays("/r5/state")
    probe.until(lambda: len(witness) > 20)
    for name in ("r4", "r5"):
        processes[name].kill()
        killed_in = witness[-1][0]
        probe.until(lambda killed_in=killed_in: witness[-1][0] > killed_in + 10)

    returner.clear()
    start(*ODDIC, "robot", scenario, "r5")
    probe.until(lambda: returner and abs(returner[-1][0] - witness[-1][0]) <= 3)
    rejoined_in = witness[-1][0]
    probe.until(lambda: witness[-1][0] > rejoined_in + 25)
    assert abs(returner[-1][0] - witness[-1][0]) <= 3
    assert returner[-1][1] == pytest.approx(witness[-1][1], abs=1e-3)


@pytest.mark.faulty
def test_the_monitor_shrugs_off_garbage(start, probe):
    scenario = files.write_scenario(rounds=10, robots=3)
    speakers = [probe.speaker(f"/r{number}/state") for number in (1, 2, 3)]
    for data in [(), (0, math.nan), (0, 1e308), (0, 1, 2), (0.5, 1), (-1, 1), (2**52, 1)]:
        speakers[2](*data)
    for number in range(11):
        for offset, speak in enumerate(speakers):
            speak(number, offset * 0.25**number)
    published = probe.arrays("/convergence")
    monitor = start(*node("monitor"), "--ros-args", "-p", f"scenario:={scenario}", "-p", "out:=out")
    probe.until(lambda: len(published) == 11)
    assert "dropped a state of the wrong length" in monitor.finish()
    assert published == [[number, 8 * 0.25**number, 0.25**number] for number in range(11)]
    assert len(files.rows("out/states.csv")) == 33
    assert files.summary("out")["outcome"] == "agreed"


@pytest.mark.parametrize("first_heard", [(2, 2, 2), (0, 2, 2)])
def test_the_monitor_gives_the_true_round_although_it_missed_the_first(start, probe, first_heard):
    initial = {"values": {"r1": 0, "r2": 1, "r3": 2}}
    scenario = files.write_scenario(rounds=12, robots=3, initial=initial, deadline=0.2)
    for offset, first in enumerate(first_heard):
        speak = probe.speaker(f"/r{offset + 1}/state")
        for number in range(first, 13):
            speak(number, offset * 0.25**number)
    monitor = start(*node("monitor"), "--ros-args", "-p", f"scenario:={scenario}", "-p", "out:=out")
    probe.until(lambda: monitor.poll() is not None)
    # 0.25 ** 7 is the first to be below the tolerance's share of the initial spread.
    assert files.summary("out")["agreed_round"] == 7
    assert ("The rounds before 2 were not heard" in monitor.finish()) == all(first_heard)


def test_the_example_proposes_and_hears_the_result(start):
    scenario = files.write_scenario(rounds=None, robots=4, wait_for_proposal=True)
    example = ROOT / "docs" / "examples" / "shared_reading.py"
    users = [
        start(sys.executable, example, reading, "--ros-args", "-r", f"__ns:=/r{number}")
        for number, reading in enumerate([21.0, 21.5, 22.0, 95.0], 1)
    ]
    fleet = start(*ODDIC, "run", scenario, "--processes", 1, "--out", "out")
    for user in users:
        # Not its exit: a plain rclpy program can hang in Fast DDS when its peers leave with it.
        user.await_output("\n")
        assert 21 <= float(user.output.split()[-1]) <= 22
    # The fleet can settle before the monitor has found it.
    fleet.await_output("convergence")
    fleet.send_signal(signal.SIGINT)
    fleet.finish()
    assert files.states(Path("out/states.csv"))[0, "r4"] == [95.0]
