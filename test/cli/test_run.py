"""Whole fleets as separate processes, over real DDS."""

import re
import signal
from contextlib import suppress
from ctypes.util import find_library
from pathlib import Path

import psutil
import pytest
from support import files
from support.files import REFERENCE
from support.processes import ODDIC, is_alive, wait_until

pytestmark = pytest.mark.dds


@pytest.mark.parametrize("name", ["seven_oddic", "twenty_oddic"])
def test_a_reference_run_is_matched_over_dds(start, request, name):
    expected = files.states(REFERENCE / f"{name}.csv")
    for repeat in range(request.config.getoption("repeats")):
        start(*ODDIC, "run", REFERENCE / f"{name}.yaml", "--out", repeat).finish()
        files.assert_same_states(files.states(f"{repeat}/states.csv"), expected)
        assert files.summary(str(repeat))["outcome"] == "agreed"


@pytest.mark.lab
def test_a_large_fleet_shares_processes_and_equals_the_simulation(start, oddic):
    overrides = ["random_twenty", "--robots", 30, "--period", 0, "--rounds", 25]
    output = start(*ODDIC, "run", *overrides, "--out", "live").finish()
    assert int(re.search(r"in (\d+) processes", output)[1]) < 31
    oddic("simulate", *overrides, "--out", "simulated")
    for name in ("states.csv", "convergence.csv", "summary.json"):
        assert Path("live", name).read_text() == Path("simulated", name).read_text()


@pytest.mark.lab
def test_no_round_is_lost_when_rounds_are_faster_than_discovery(start):
    scenario = files.write_scenario(robots=4, period=0, rounds=3000)
    start(*ODDIC, "run", scenario, "--processes", 1, "--out", "out").finish()
    assert len(files.rows("out/states.csv")) == 4 * 3001


@pytest.mark.lab
def test_attackers_and_the_trust_rule_equal_the_simulation(start, oddic):
    liars = {"r2": "split", "r5": {"type": "deviation", "start": 4, "on_for": 3, "off_for": 2}}
    scenario = files.write_scenario(robots=7, algorithm="oddic_trust", disruptors=liars)
    start(*ODDIC, "run", scenario, "--processes", 3, "--out", "live").finish()
    oddic("simulate", scenario, "--out", "simulated")
    files.assert_same_states(files.states("live/states.csv"), files.states("simulated/states.csv"))


@pytest.mark.lab
def test_a_run_ends_although_a_disruptor_has_crashed(start):
    crash = {"r5": {"type": "crash", "start": 3}}
    scenario = files.write_scenario(rounds=40, deadline=0.3, disruptors=crash)
    start(*ODDIC, "run", scenario, "--processes", 1, "--out", "out").finish()
    assert [n for n, robot in files.states("out/states.csv") if robot == "r5"] == [0, 1, 2]
    assert (files.summary("out")["outcome"], files.summary("out")["last_round"]) == ("agreed", 40)


@pytest.mark.lab
def test_a_vector_run_ends_once_agreed(start):
    start(*ODDIC, "run", "meeting_point", "--processes", 1, "--out", "out").finish()
    summary = files.summary("out")
    assert summary["outcome"] == "agreed"
    assert len(summary["value"]) == 2
    assert summary["last_round"] < 40


def endless_run(start):
    scenario = files.write_scenario(rounds=None, robots=4)
    run = start(*ODDIC, "run", scenario, "--processes", 2, "--out", "out")
    run.await_output("convergence")
    return run, run.children(recursive=True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.lab
def test_a_signal_keeps_the_results_and_leaves_no_process(start, number):
    run, children = endless_run(start)
    run.send_signal(number)
    run.finish()
    assert len(children) == 3
    assert not any(map(is_alive, children))
    assert files.summary("out")["last_round"] == int(files.rows("out/convergence.csv")[-1]["round"])
    assert Path("out/trajectories.png").exists()


@pytest.mark.lab
def test_a_run_that_is_interrupted_says_that_it_was_cut_short(start):
    run = start(*ODDIC, "run", files.write_scenario(rounds=9999), "--processes", 1, "--out", "out")
    run.await_output("convergence")
    run.send_signal(signal.SIGINT)
    assert "Cut short at round" in run.finish().splitlines()[-1]
    assert files.summary("out")["cut_short"]


@pytest.mark.faulty
@pytest.mark.lab
def test_even_killing_the_runner_leaves_no_process(start):
    run, children = endless_run(start)
    run.kill()
    wait_until(lambda: not any(map(is_alive, children)))
    assert files.summary("out")["version"] == 1


@pytest.mark.lab
def test_a_process_that_cannot_start_is_named_with_the_reason(start, monkeypatch):
    Path("not_a_folder").touch()
    monkeypatch.setenv("ROS_LOG_DIR", str(Path("not_a_folder/logs").absolute()))
    output = start(*ODDIC, "run", "paper_seven", "--processes", 1, "--out", "out").finish(status=1)
    last_line = output.strip().splitlines()[-1]
    assert last_line.startswith(("error: monitor failed: ", "error: r1, r2, r3"))
    assert "log" in last_line


@pytest.mark.lab
def test_the_demo_ends_with_a_picture(start):
    output = start(*ODDIC, "demo", "--out", "demo").finish()
    assert "Mean: Unsettled" in output
    assert "ODDI-C: Agreed" in output
    assert Path("demo/demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.lab
def test_the_middleware_that_ros_is_set_to_is_used(start):
    from rclpy.utilities import get_rmw_implementation_identifier

    run, children = endless_run(start)
    middleware = get_rmw_implementation_identifier()
    assert f"on loopback with {middleware}" in run.output
    for child in children:
        assert any(middleware in each.path for each in child.memory_maps())
        sockets = [each for each in psutil.net_connections("udp") if each.pid == child.pid]
        assert any(each.laddr.ip == "127.0.0.1" for each in sockets)


@pytest.mark.parametrize(
    ("middleware", "reason"),
    [
        ("rmw_zenoh_cpp", "only Fast DDS and Cyclone DDS can be kept on this computer"),
        ("rmw_fastrtps_dynamic_cpp", "which ROS cannot load"),
    ],
)
def test_another_middleware_is_refused_with_the_reason(start, monkeypatch, middleware, reason):
    if "load" in reason and find_library(middleware):
        pytest.skip(f"{middleware} is installed")
    monkeypatch.setenv("RMW_IMPLEMENTATION", middleware)
    assert reason in start(*ODDIC, "run", "paper_seven", "--out", "out").finish(status=1)
    assert not Path("out").exists()


@pytest.mark.lab
@pytest.mark.parametrize("ending", [{"rounds": 3}, {"rounds": None, "stop_when_agreed": True}])
def test_a_short_run_is_recorded_whole_although_the_recorder_is_slow(start, oddic, ending):
    pytest.importorskip("rosbags")
    scenario = files.write_scenario(period=0.02, **ending)
    run = start(*ODDIC, "run", scenario, "--record", "--processes", 1, "--out", "out")
    recorder = wait_until(lambda: [each for each in run.children() if is_recorder(each)])[0]
    recorder.suspend()
    run.await_output("convergence")
    recorder.resume()
    run.finish()
    assert oddic("analyse", "out/bag", "--out", "again").status == 0
    assert files.states("out/states.csv").items() <= files.states("again/states.csv").items()


def is_recorder(process):
    with suppress(psutil.Error):
        plans = [Path(word) for word in process.cmdline() if word.endswith(".json")]
        return any('"kind": "recorder"' in plan.read_text() for plan in plans)
