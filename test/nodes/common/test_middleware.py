"""Fast DDS 3's type lookup can crash a process while it starts, so our nodes go without it."""

import os
import sys
from pathlib import Path

import pytest
from support import files
from support.namespaces import Namespace, require_fast_dds, require_namespaces
from support.processes import ODDIC

pytestmark = [pytest.mark.dds, pytest.mark.lab, pytest.mark.warns("too few neighbours")]

LISTENER = """
import rclpy
from std_msgs.msg import Float64MultiArray
rclpy.init()
node = rclpy.create_node("listener")
node.create_subscription(Float64MultiArray, "/r1/state", lambda _: print("heard", flush=True), 1)
print("listening", flush=True)
rclpy.spin(node)
"""
OWN_PROFILE = """\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="mine" is_default_profile="true"><rtps/></participant>
</profiles>
"""


def looks_up_types(process):
    threads = Path(f"/proc/{process.pid}/task").glob("*/comm")
    return any(thread.read_text().startswith("dds.tls.") for thread in threads)


def start_robot(start, *enter, env=None):
    scenario = files.write_scenario(robots=2, algorithm="mean", rounds=None, startup_timeout=0)
    robot = start(*enter, *ODDIC, "robot", scenario, "r1", env=env)
    robot.await_output("started under")
    return robot


@pytest.fixture
def on_loopback(start):
    return dict(os.environ)


@pytest.fixture
def host(start, on_loopback, monkeypatch):
    """ROS's default discovery, which cannot leave this namespace."""
    require_namespaces()
    require_fast_dds()
    for name in [name for name in os.environ if "PROFILES_FILE" in name]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    namespace = Namespace(start)
    namespace.run("ip link set lo multicast on", "ip route add 224.0.0.0/4 dev lo")
    return namespace


@pytest.fixture
def plain_node(start, host):
    """The control: a node that is not ours does look types up."""
    listener = start(*host.enter, sys.executable, "-c", LISTENER)
    listener.await_output("listening")
    if not looks_up_types(listener):
        pytest.skip("needs Fast DDS 3")
    return listener


@pytest.mark.usefixtures("plain_node")
def test_on_loopback_a_robot_looks_up_no_types(start, on_loopback):
    assert not looks_up_types(start_robot(start, env=on_loopback))


def test_by_default_a_robot_looks_up_no_types_and_is_heard_by_a_node_that_does(
    start, host, plain_node
):
    assert not looks_up_types(start_robot(start, *host.enter))
    plain_node.await_output("heard")


@pytest.mark.parametrize(
    "variable", ["FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE", None]
)
@pytest.mark.usefixtures("plain_node")
@pytest.mark.warns("FASTRTPS_DEFAULT_PROFILES_FILE value is used")
def test_a_users_own_profile_outranks_ours(start, host, monkeypatch, variable):
    profile = Path("mine.xml" if variable else "DEFAULT_FASTDDS_PROFILES.xml").absolute()
    profile.write_text(OWN_PROFILE)
    if variable:
        monkeypatch.setenv(variable, str(profile))
    assert looks_up_types(start_robot(start, *host.enter))
