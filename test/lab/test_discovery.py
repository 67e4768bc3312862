"""A discovery server, and a network that comes up late."""

import os
import socket
import sys
from pathlib import Path

import pytest
from support import files
from support.namespaces import Namespace, require_fast_dds, require_namespaces, ros_defaults
from support.processes import ODDIC, wait_until

pytest.importorskip("rclpy")

from geometry_msgs.msg import TwistStamped

pytestmark = [pytest.mark.dds, pytest.mark.lab]

# The prefix is that of `fastdds discovery --server-id 0`, which clients before Fast DDS 3 expect.
SERVER = """\
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors><transport_descriptor>
    <transport_id>loopback</transport_id><type>UDPv4</type>
    <interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
  </transport_descriptor></transport_descriptors>
  <participant profile_name="server" is_default_profile="true"><rtps>
    <prefix>44.53.00.5f.45.50.52.4f.53.49.4d.41</prefix>
    <userTransports><transport_id>loopback</transport_id></userTransports>
    <useBuiltinTransports>false</useBuiltinTransports>
    <builtin>
      <discovery_config><discoveryProtocol>SERVER</discoveryProtocol></discovery_config>
      <metatrafficUnicastLocatorList><locator><udpv4>
        <address>127.0.0.1</address><port>{port}</port>
      </udpv4></locator></metatrafficUnicastLocatorList>
    </builtin>
  </rtps></participant>
</profiles>
"""
TEMPERATURE = "sensor_msgs/msg/Temperature"
SERVE = "import rclpy as r; r.init(); n = r.create_node('s'); print('up'); r.spin(n)"


@pytest.fixture
def discovery_server(start, monkeypatch):
    """Fast DDS's own server, inside a node."""
    require_fast_dds()
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    profile = Path("server.xml").absolute()
    profile.write_text(SERVER.format(port=port))
    profiles = {name: str(profile) for name in os.environ if "PROFILES_FILE" in name}
    start(sys.executable, "-u", "-c", SERVE, env={**os.environ, **profiles}).await_output("up")
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", f"127.0.0.1:{port}")


@pytest.mark.warns("stopped: emergency stop")
def test_under_a_discovery_server_the_types_are_found_and_the_fleet_obeys(discovery_server, lab):
    lab = lab(command_type=TwistStamped).drive()
    topics = dict(lab.probe.node.get_topic_names_and_types())
    assert "/r1/state" not in topics, "a client knows only the topics that it uses"
    lab.probe.arrays("/r1/state")
    lab.probe.until(lambda: lab.probe.node.count_publishers("/r1/state"))
    assert "Stopped: r1, r2, r3, r4." in lab.oddic("stop")
    lab.await_rest()
    assert lab.oddic("status").count(" yes ") == 4


@pytest.mark.faulty
def test_under_a_discovery_server_a_sensors_type_is_found(discovery_server, start, probe):
    messages = pytest.importorskip("sensor_msgs.msg")
    tracking = {"topic": "/weather", "field": "temperature"}
    scenario = files.write_scenario(rounds=None, tracking=tracking)
    latest = probe.diagnostics()
    start(*ODDIC, "robot", scenario, "r1")
    probe.until(lambda: "nothing publishes /weather" in latest("/r1: reading")["message"])
    publisher = probe.node.create_publisher(messages.Temperature, "/weather", 1)
    probe.every(0.1, lambda: publisher.publish(messages.Temperature(temperature=21.5)))
    probe.until(lambda: latest("/r1: reading")["source"] == "topic")
    heard_as = probe.node.get_subscriptions_info_by_topic
    probe.until(lambda: [x.topic_type for x in heard_as("/weather")] == [TEMPERATURE])


@pytest.mark.faulty
def test_a_robot_started_before_its_computer_has_an_address_joins_the_fleet(start):
    require_namespaces()
    hosts = {"r1": Namespace(start), "r2": Namespace(start)}
    hosts["r1"].run(f"ip link add eth0 type veth peer name eth0 netns {hosts['r2'].pid}")
    scenario = files.write_scenario(robots=2, algorithm="mean", rounds=None, startup_timeout=4)
    environment = ros_defaults()
    robots = [
        start(*host.enter, *ODDIC, "robot", scenario, name, env=environment)
        for name, host in hosts.items()
    ]
    for robot in robots:
        robot.await_output("too few neighbours")
    for number, host in enumerate(hosts.values(), 1):
        host.run(f"ip address add 10.77.0.{number}/24 dev eth0", "ip link set eth0 up")
    for robot in robots:
        robot.await_output("starting again, to use the address 10.77.0.")

    def status():
        return start(*hosts["r1"].enter, *ODDIC, "status", scenario, env=environment).finish()

    wait_until(lambda: status().count("1 of 1") == 2)
