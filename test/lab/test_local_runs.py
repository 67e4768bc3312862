"""An `oddic run` keeps to loopback, where a terminal with ROS's own settings does not look."""

import pytest
from support.namespaces import Namespace, require_namespaces, ros_defaults
from support.processes import ODDIC, wait_until

pytestmark = [pytest.mark.dds, pytest.mark.lab]

FLEET = ("formation", "--set=rounds=null")


@pytest.fixture
def terminal(start):
    """Starts commands on a computer that has a network interface up, and no ROS settings."""
    require_namespaces()
    computer = Namespace(start)
    computer.run(
        "ip link add eth0 type veth peer name eth1",
        "ip address add 10.77.0.1/24 dev eth0",
        "ip link set eth0 up",
        "ip link set eth1 up",
    )
    plain = ros_defaults()
    del plain["ROS_DOMAIN_ID"]
    return lambda *words: start(*computer.enter, *ODDIC, *words, env=plain)


@pytest.mark.faulty
def test_status_and_stop_reach_a_run_on_the_same_computer(terminal):
    assert " yes " not in terminal("status", *FLEET, "--wait", 1).finish()
    terminal("run", *FLEET, "--processes", 1, "--out", "out").await_output("convergence")
    table = terminal("status", *FLEET).finish()
    assert "this is for the `oddic run` in domain" in table
    assert table.count(" yes ") == 6
    stop = terminal("stop", *FLEET, "--wait", 4)
    assert "Stopped: r1, r2, r3, r4, r5, r6." in stop.finish()
    assert "Released: r1, r2, r3, r4, r5, r6." in terminal("stop", *FLEET, "--release").finish()


@pytest.mark.faulty
def test_a_release_that_is_still_looking_for_the_run_lifts_no_later_stop(terminal):
    terminal("run", *FLEET, "--processes", 1, "--out", "out").await_output("convergence")
    release = terminal("stop", *FLEET, "--release")
    wait_until(lambda: any("rclpy" in each.path for each in release.memory_maps()))
    release.suspend()
    terminal("stop", *FLEET, "--wait", 4).finish()
    release.resume()
    assert "a stop was given after this release" in release.finish(status=1)
    assert terminal("status", *FLEET).finish().count("halted: emergency stop") == 6
