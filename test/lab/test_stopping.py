"""Commands sent once and processes killed, among bases that keep their last command."""

import shutil
import signal

import pytest
from support.processes import ODDIC, is_alive

pytest.importorskip("rclpy")

from std_msgs.msg import Bool

pytestmark = [pytest.mark.dds, pytest.mark.lab]
NAMES = ["r1", "r2", "r3", "r4"]
NO_VALUE = "stopped: no fresh agreed value"


def button_for_one(lab, name):
    """Start a robot that hears the fleet's stop on a topic that reaches no other."""
    remap = ("--ros-args", "-r", "/emergency_stop:=/one_button")
    lab.robots[name] = lab.start(*ODDIC, "robot", lab.file, name, *remap)
    button = lab.probe.node.create_publisher(Bool, "/one_button", 1)
    lab.probe.until(lambda: button.get_subscription_count() == 2)
    return lambda is_pressed: button.publish(Bool(data=is_pressed))


@pytest.mark.warns("stopped: emergency stop")
def test_a_stop_that_reaches_one_driver_stops_all_and_its_release_does_not_spread(lab):
    lab = lab()
    lab.track()
    lab.boot(["r2", "r3", "r4"])
    press = button_for_one(lab, "r1")
    lab.await_motion()
    press(True)
    assert lab.await_rest() <= 20
    press(False)
    lab.await_motion(["r1"])
    lab.await_commands("r2", 20)
    assert [any(base.velocity) for base in lab.bases.values()] == [True, False, False, False]
    assert "Released: r1, r2, r3, r4." in lab.oddic("stop", "--release")
    lab.await_motion()


@pytest.mark.warns("stopped: emergency stop")
def test_relaying_can_be_turned_off(lab):
    lab = lab(motion={"relay_stops": False})
    lab.track()
    lab.boot(["r2", "r3", "r4"])
    press = button_for_one(lab, "r1")
    lab.await_motion()
    press(True)
    lab.await_rest(["r1"])
    lab.await_commands("r2", 30)
    assert [any(base.velocity) for base in lab.bases.values()] == [False, True, True, True]


@pytest.mark.faulty
def test_the_operators_stop_outlasts_restarts_until_it_is_released(lab):
    lab = lab().drive()
    output = lab.oddic("stop")
    assert output.strip() == "Stopped: r1, r2, r3, r4."
    lab.await_rest()
    stopped_at = [base.pose for base in lab.bases.values()]
    for process in lab.robots.values():
        process.kill()
    # r4 is a fresh computer, and must learn of the stop from the others.
    shutil.rmtree(next(lab.file.parent.glob("ros_home/oddic/*/r4")))
    lab.boot(["r1", "r2", "r3"])
    lab.probe.until(lambda: "emergency stop" in lab.robots["r1"].output)
    assert "may be moving: r4;" in lab.oddic("stop", "--wait", 3, status=1)
    lab.boot(["r4"])
    lab.probe.until(lambda: "emergency stop of the fleet" in lab.robots["r4"].output)
    lab.await_commands("r4", 60)
    assert [base.pose for base in lab.bases.values()] == stopped_at
    assert "Released: r2." in lab.oddic("stop", "--release", "--robot", "r2")
    lab.await_motion(["r2"])
    assert lab.bases["r1"].pose == stopped_at[0]
    lab.oddic("stop", "--release")
    lab.await_motion()


@pytest.mark.faulty
def test_a_release_that_waits_for_an_absent_robot_does_not_undo_a_later_stop(lab):
    lab = lab(startup_timeout=2)
    present = ["r1", "r2", "r3"]
    lab.track()
    lab.boot(present)
    lab.await_motion(present)
    lab.oddic("stop", "--wait", 4, status=1)
    lab.await_rest()
    release = lab.start(*ODDIC, "stop", lab.file, "--release", "--wait", 100)
    lab.await_motion(present)
    assert "Stopped: r1, r2, r3." in lab.oddic("stop", "--wait", 4, status=1)
    lab.await_rest()
    stopped_at = [base.pose for base in lab.bases.values()]
    lab.boot(["r4"])
    lab.probe.until(lambda: release.poll() is not None)
    assert "r1, r2, r3" in release.finish(status=1).partition("a stop was given after")[0]
    lab.await_commands("r4", 60)
    assert [base.pose for base in lab.bases.values()] == stopped_at
    assert "Released: r1, r2, r3, r4." in lab.oddic("stop", "--release")
    lab.await_motion()


@pytest.mark.faulty
def test_the_death_or_freeze_of_either_process_stops_the_wheels(lab):
    lab = lab().drive()
    guards = {name: process.children()[0] for name, process in lab.robots.items()}
    for process, report in [(lab.robots["r1"], "guard"), (guards["r1"], "driver")]:
        process.suspend()
        assert lab.await_rest(["r1"]) <= 20
        assert "restart this robot" in lab.reports.wait_for(f"/r1: {report}", "stopped")
        process.resume()
        lab.await_motion()

    lab.robots["r1"].kill()
    guards["r2"].send_signal(signal.SIGKILL)
    assert lab.await_rest(["r1", "r2"]) <= 20
    assert "the guard's process has ended" in lab.robots["r2"].finish(status=1)
    lab.probe.until(lambda: not is_alive(guards["r1"]))


@pytest.mark.faulty
def test_a_robot_that_loses_its_neighbours_stops_by_its_timeout(lab):
    lab = lab(motion={"consensus_timeout": 2}).drive()
    for name in ("r2", "r3", "r4"):
        lab.robots[name].suspend()
    lab.await_commands("r1", 1)
    assert lab.await_rest(["r1"]) <= 2 * 20 + 4
    lab.reports.wait_for("/r1: driver", NO_VALUE)
    assert NO_VALUE in lab.robots["r1"].output


def test_a_timeout_just_above_the_period_never_stops_a_healthy_robot(lab):
    lab = lab(period=1, motion={"consensus_timeout": 1.7}).drive()
    lab.await_commands("r1", 80)
    assert NO_VALUE not in lab.robots["r1"].output


@pytest.mark.faulty
def test_a_spare_robot_outside_the_arena_holds_up_nobody(lab):
    lab = lab(radius=2, startup_timeout=2, motion={"arena": [2, -1, 8, 5]})
    lab.bases["r4"].pose = lab.bases["r4"].pose._replace(y=-3.0)
    lab.track()
    lab.boot()
    lab.await_motion(NAMES[:3])
    lab.reports.wait_for("/r4: driver", "outside the arena")
    assert lab.bases["r4"].travelled == 0


@pytest.mark.faulty
def test_a_release_has_the_rest_go_on_without_a_robot_that_could_be_anywhere(lab):
    lab = lab(startup_timeout=2)
    lab.boot()
    for name in NAMES[:3]:
        lab.reports.wait_for(f"/{name}: driver", "r4 does not know where it is")
    lab.track(NAMES[:3])
    assert "--release" in lab.reports.wait_for("/r1: driver", "will not drive blind: r4")
    assert "r4" in lab.oddic("stop", "--release")
    lab.await_motion(NAMES[:3])
    assert lab.bases["r4"].travelled == 0
