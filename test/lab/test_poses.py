"""Formations from the poses that a lab has."""

import signal

import pytest
from support import files
from support.processes import node

pytest.importorskip("rclpy")

pytestmark = [pytest.mark.dds, pytest.mark.lab]
NAMES = ["r1", "r2", "r3", "r4"]


def monitor_of(lab):
    parameters = ["-p", f"scenario:={lab.file}", "-p", "out:=out"]
    return lab.start(*node("monitor"), "--ros-args", *parameters)


def verdict_of(lab, monitor):
    monitor.send_signal(signal.SIGINT)
    lab.probe.until(lambda: monitor.poll() is not None)
    assert files.summary("out")["verdict"] in monitor.finish()
    return files.summary("out")


@pytest.mark.faulty
def test_robots_put_down_anywhere_form_up_and_a_restarted_one_carries_on(lab):
    lab = lab(radius=2, disruptors={"r4": {"type": "constant", "value": [5, 2]}})
    monitor = monitor_of(lab)
    lab.drive()
    lab.probe.until(lambda: lab.bases["r1"].travelled > 0.6)
    lab.robots["r1"].kill()
    lab.await_rest(["r1"])
    lab.boot(["r1"])
    lab.await_motion(["r1"])
    lab.await_rest()
    summary = verdict_of(lab, monitor)
    assert (summary["outcome"], summary["arrived"], summary["halted"]) == ("agreed", True, {})
    assert summary["closest_approach"] > 0.22
    states = files.states("out/states.csv")
    for place, (name, base) in enumerate(lab.bases.items()):
        assert complex(*states[0, name]) == pytest.approx(base.start.point - 0.6 * 1j**place)
        agreed = complex(*summary["value"]) if name != "r4" else 5 + 2j
        assert abs(base.pose.point - agreed - 0.6 * 1j**place) < 0.05


@pytest.mark.faulty
def test_amcl_corrects_odometry_that_reads_long(lab):
    lab = lab(radius=2.5, motion={"topics": {name: {"odom": "amcl_pose"} for name in NAMES}})
    for base in lab.bases.values():
        base.count_wheels(scale=1.1)
        base.localise()
    lab.boot()
    lab.await_motion()
    lab.probe.until(lambda: lab.bases["r1"].travelled > 0.7)
    lab.robots["r1"].kill()
    lab.await_rest(["r1"])
    lab.boot(["r1"])
    # Two robots may each stop 5 cm short, from opposite sides. Uncorrected, it would be 17 cm each.
    lab.await_formation(metres=0.12)
    assert not any("the pose" in process.output for process in lab.robots.values())


@pytest.mark.faulty
def test_a_peer_that_is_alive_but_unseen_is_named_and_one_that_never_started_is_no_bar(lab):
    lab = lab(startup_timeout=2)
    monitor = monitor_of(lab)
    lab.boot()
    # The first pose starts the timeout, after which one that is not yet found has never started.
    for name in NAMES[:3]:
        lab.reports.wait_for(f"/{name}: driver", "r4 does not know where it is")
    lab.track(NAMES[:3])
    lab.probe.until(lambda: all("settled on" in lab.robots[name].output for name in NAMES[:3]))
    lab.reports.wait_for("/r4: driver", "nothing publishes /vrpn_mocap/r4/pose")
    lab.reports.wait_for("/r1: driver", "will not drive blind: r4 does not know where it is")
    lab.probe.until(lambda: "the driver's first pose" in lab.robots["r4"].output)
    lab.probe.until(lambda: "waiting: will not drive blind: r4" in lab.robots["r1"].output)
    summary = verdict_of(lab, monitor)
    assert (summary["arrived"], summary["never_located"]) == (False, ["r4"])
    assert list(summary["halted"]) == NAMES
    assert not any(base.travelled for base in lab.bases.values())

    for process in lab.robots.values():
        process.terminate()
        process.finish()
    lab.boot(NAMES[:3])
    lab.await_motion(NAMES[:3])
    lab.reports.wait_for("/r1: driver", "r4 has no pose on /vrpn_mocap/r4/pose")


@pytest.mark.faulty
def test_status_shows_each_robot_and_the_one_whose_scenario_differs(lab):
    lab = lab(startup_timeout=5)
    lab.track()
    before = lab.oddic("status", "--wait", 3)
    assert "Not found: r1, r2, r3, r4." in before
    assert "(34.40, 7.96, 0.00)" in before

    slower = {**lab.settings["motion"], "max_speed": 0.21}
    lab.boot(["r3"], files.write_scenario("other.yaml", **{**lab.settings, "motion": slower}))
    lab.boot(["r1", "r2"])
    lab.probe.until(lambda: "waiting for r4 to start" in lab.robots["r1"].output)
    lab.await_motion(NAMES[:3])
    lab.oddic("stop", "--robot", "r2")
    output = lab.oddic("status", "--wait", 4)
    rows = {
        line.split()[0]: line for line in output.splitlines() if line[:3] in ("r1 ", "r2 ", "r4 ")
    }
    assert rows["r1"].split()[1] == "yes"
    assert int(rows["r1"].split()[2]) > 0
    assert "2 of 3" in rows["r1"]
    assert [row.split()[-1] for row in rows.values()] == ["free", "halted", "driver"]
    assert "r2: halted: emergency stop by the operator" in output
    assert "r3's scenario differs from the rest, in motion." in output
    assert "Not found: r4." in output
    lab.reports.wait_for("/r1: driver", "r3's scenario differs in motion")
