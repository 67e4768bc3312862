"""Robots that track a field of a real driver's message, with the test playing the driver."""

import math
import sys

import pytest
from support import files
from support.processes import ODDIC, node

pytest.importorskip("rclpy")
pytest.importorskip("sensor_msgs.msg")

from geometry_msgs.msg import Vector3
from sensor_msgs.msg import FluidPressure, MagneticField, Range, Temperature
from std_msgs.msg import Int32

from oddic_ros.nodes.common.message_types import installed_message
from oddic_ros.nodes.common.topics import best_effort, latched

pytestmark = pytest.mark.dds


def lone_robot(start, *parameters, command=None):
    given = ["initial:=8", "in_neighbours:=[a]", "algorithm:=mean", "startup_timeout:=0"]
    given += ["tracking.timeout:=1", "tracking.topic:=baro", *parameters]
    words = (word for each in given for word in ("-p", each))
    return start(*command or node("robot"), "--ros-args", "-r", "__ns:=/me", *words)


def sensor(probe, topic, message, qos=10):
    """Publishes the message over and over. Gives the function that ends the driver."""
    publisher = probe.node.create_publisher(type(message), topic, qos)
    timer = probe.every(0.05, lambda: publisher.publish(message))
    return lambda: (timer.cancel(), probe.node.destroy_publisher(publisher))


def types_on(probe, topic):
    return dict(probe.node.get_topic_names_and_types()).get(topic, [])


def test_a_fleet_tracks_a_vector_of_dotted_fields_under_any_qos(start, probe):
    tracking = {"topic": "imu/mag", "field": ["magnetic_field.z", "magnetic_field.x"]}
    scenario = files.write_scenario(
        robots=3,
        algorithm="mean",
        rounds=None,
        initial={"type": "uniform", "low": 0, "high": 1, "dimension": 2},
        tracking={**tracking, "timeout": 1000},
    )
    compasses = [
        MagneticField(magnetic_field=Vector3(x=n, y=99.0, z=10 * n)) for n in (1.0, 2.0, 6.0)
    ]
    sensor(probe, "/r1/imu/mag", compasses[0])
    sensor(probe, "/r2/imu/mag", compasses[1], best_effort(1))
    probe.node.create_publisher(MagneticField, "/r3/imu/mag", latched(1)).publish(compasses[2])
    agreed = probe.arrays("/r1/agreed")
    start(*ODDIC, "run", scenario, "--processes", 1, "--out", "out")
    probe.until(lambda: agreed and agreed[-1][2:] == pytest.approx([30, 3], abs=0.01))


@pytest.mark.faulty
def test_a_sensor_is_found_whenever_it_starts_and_its_bad_readings_are_dropped(start, probe):
    latest = probe.diagnostics()
    lone_robot(start, "tracking.field:=range")
    probe.until(lambda: "nothing publishes /me/baro" in latest("/me: reading")["message"])
    sonar = Range(range=1.5)
    end = sensor(probe, "/me/baro", sonar, latched(1))
    probe.until(lambda: latest("/me: reading")["latest"] == "1.5")
    sonar.range = math.inf
    probe.until(lambda: latest("/me: reading")["latest"] == "none")
    assert int(latest("/me: reading")["dropped.not_finite"]) > 0
    end()
    sensor(probe, "/me/baro", Range(range=2.5), best_effort(1))
    probe.until(lambda: latest("/me: reading")["latest"] == "2.5")


@pytest.mark.parametrize(
    ("message", "parameters", "words"),
    [
        (FluidPressure(), ["tracking.field:=hpa"], "no field 'hpa'; use one of: fluid_pressure, v"),
        (Temperature(), [], "needs a `field`, to say which of its numbers to read; use one of: t"),
        (MagneticField(), ["tracking.field:=magnetic_field"], "gives 3 numbers, not 1"),
    ],
    ids=["wrong", "missing", "too long"],
)
@pytest.mark.faulty
def test_a_mistaken_field_is_named_and_initial_is_given_up(
    start, probe, message, parameters, words
):
    probe.node.create_publisher(type(message), "/me/baro", latched(1)).publish(message)
    latest = probe.diagnostics()
    robot = lone_robot(start, *parameters)
    probe.until(lambda: latest("/me: reading").get("latest") == "none")
    assert words in latest("/me: reading")["message"]
    robot.await_output(words)


@pytest.mark.faulty
def test_a_type_that_is_not_installed_names_its_package_and_a_plain_one_needs_no_field(
    start, probe
):
    python, flag, code = node("robot")
    without = python, flag, f"import sys; sys.modules['sensor_msgs'] = None; {code}"
    end, latest = sensor(probe, "/me/baro", FluidPressure()), probe.diagnostics()
    lone_robot(start, command=without).await_output("install the package sensor_msgs")
    probe.until(lambda: latest("/me: reading").get("latest") == "none")
    assert "install the package sensor_msgs" in latest("/me: reading")["message"]
    assert types_on(probe, "/me/baro") == ["sensor_msgs/msg/FluidPressure"]
    end()
    sensor(probe, "/me/baro", Int32(data=1013))
    probe.until(lambda: latest("/me: reading")["latest"] == "1013")
    assert latest("/me: reading")["message"] == "ok"


@pytest.mark.faulty
@pytest.mark.lab
def test_only_the_default_topic_is_given_a_guessed_type(start, probe):
    latest = probe.diagnostics()
    lone_robot(start)
    probe.until(lambda: latest("/me: reading")["message"])
    # This one starts later, so it also guesses later.
    scenario = files.write_scenario(rounds=None, tracking={"lag": 2})
    start(*ODDIC, "robot", scenario, "r1")
    probe.until(lambda: types_on(probe, "/r1/reading"))
    assert types_on(probe, "/me/baro") == []


def test_a_types_name_imports_only_a_package_of_messages():
    assert installed_message("sensor_msgs/msg/Range") is Range
    for kind in ("this/msg/Zen", "sensor_msgs/msg/Nothing", "sensor_msgs/msg/__path__", "a/b"):
        assert installed_message(kind) is None
    assert "this" not in sys.modules
