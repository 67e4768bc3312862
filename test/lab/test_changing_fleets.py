"""Robots that die and join, and links that change, over real DDS."""

import pytest
from support import files
from support.processes import ODDIC

pytestmark = [pytest.mark.dds, pytest.mark.lab]


@pytest.mark.faulty
def test_the_survivors_agree_and_take_a_spare_in(start, probe):
    initial = {"values": {f"r{n}": n * n for n in range(1, 8)}}
    timing = {"rounds": None, "deadline": 0.5, "startup_timeout": 3, "forget_after": 1}
    path = files.write_scenario(robots=7, initial=initial, **timing)
    robots = {n: start(*ODDIC, "robot", path, f"r{n}") for n in range(1, 6)}
    agreed, latest = (
        {n: probe.arrays(f"/r{n}/agreed") for n in (1, 2, 3, 4, 7)},
        probe.diagnostics(),
    )

    def agree(counted, *numbers):
        ends = [agreed[n][-1] for n in numbers if agreed[n] and agreed[n][-1][1]]
        is_close = len(ends) == len(numbers) and all(abs(e[2] - ends[0][2]) < 0.01 for e in ends)
        return is_close and latest("/r1: consensus").get("neighbours_counted") == str(counted)

    probe.until(lambda: agree(4, 1, 2, 3, 4))
    robots[5].kill()
    probe.until(lambda: agree(3, 1, 2, 3, 4))
    robots[4].kill()
    probe.until(lambda: "ODDI-C needs 3, has 2" in latest("/r1: consensus")["message"])
    start(*ODDIC, "robot", path, "r7")
    probe.until(lambda: agree(3, 1, 2, 3, 7))
    assert 1 <= agreed[7][-1][2] <= 25


@pytest.mark.faulty
def test_a_robot_that_the_absent_stall_names_the_key(start, probe):
    initial = {"values": {f"r{n}": n for n in range(1, 7)}}
    path = files.write_scenario(robots=6, initial=initial, rounds=None, startup_timeout=1)
    for n in range(1, 5):
        start(*ODDIC, "robot", path, f"r{n}")
    latest = probe.diagnostics()

    def says_so(name):
        message = latest(f"/{name}: consensus")["message"]
        return message.startswith("stalled") and "forget_after" in message

    probe.until(lambda: says_so("r1") or says_so("r4"))
    assert latest("/r1: consensus")["neighbours_counted"] == "5"


def test_a_schedule_with_drops_gives_the_simulators_values(start, oddic):
    schedule = [{"type": "circulant", "offsets": [step, -step]} for step in (1, 2, 3)]
    topology = {"schedule": schedule, "drop": 0.2}
    path = files.write_scenario(robots=7, topology=topology, disruptors={"r2": "sine"}, deadline=20)
    start(*ODDIC, "run", path, "--processes", 2, "--out", "live").finish()
    oddic("simulate", path, "--out", "simulated")
    files.assert_same_states(files.states("live/states.csv"), files.states("simulated/states.csv"))
    assert files.rows("live/links.csv") == files.rows("simulated/links.csv")


def test_a_radio_follows_the_poses_in_the_run_and_in_its_bag(start, probe, oddic):
    from visualization_msgs.msg import MarkerArray

    pytest.importorskip("rosbags")
    motion = {
        "poses": {f"r{i + 1}": [0.9 * (i // 2), 0.6 * (i % 2), 0] for i in range(6)},
        "offsets": {"type": "circle", "radius": 0.45},
    }
    topology = {"type": "radio", "range": 1.4, "follow": True}
    path = files.write_scenario(
        robots=6, rounds=200, period=0.1, initial=None, topology=topology, motion=motion
    )
    run = start(*ODDIC, "run", path, "--speed", 3, "--processes", 1, "--record", "--out", "live")
    latest, pictures = probe.diagnostics(), probe.listen("/markers", MarkerArray, 1)
    probe.until(lambda: latest("/r1: consensus").get("neighbours_counted") == "5")
    probe.until(lambda: pictures and sum(len(m.points) for m in pictures[-1].markers[:2]) == 2 * 30)
    run.finish()
    oddic("analyse", "live/bag", "--scenario", path, "--out", "bag")
    for folder in ("live", "bag"):
        counts = [
            row["counted"] for row in files.rows(f"{folder}/links.csv") if row["robot"] == "r1"
        ]
        assert ("3" in counts, counts[-1]) == (True, "5")
        assert files.summary(folder)["outcome"] == "agreed"
    assert files.summary("bag")["suspects"] == []
