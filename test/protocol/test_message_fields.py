"""Numbers are picked alike from rclpy's messages and from those read out of a bag."""

import math

import pytest

from oddic_ros.api import load_scenario
from oddic_ros.errors import BadInputError
from oddic_ros.protocol.message_fields import numbers_in
from oddic_ros.scenario.expand import expanded_data, expanded_text


@pytest.fixture(params=["rclpy", "rosbags"])
def message(request):
    """Makes a message of a type, such as `sensor_msgs/Range`, as that library would deliver it."""
    serialization = pytest.importorskip("rclpy.serialization")

    def make(kind, **fields):
        package, name = kind.split("/")
        made = getattr(pytest.importorskip(f"{package}.msg"), name)()
        for field, value in fields.items():
            inner, _, last = field.rpartition("__")
            setattr(getattr(made, inner) if inner else made, last, value)
        raw = serialization.serialize_message(made)
        if request.param == "rclpy":
            return serialization.deserialize_message(raw, type(made))
        typesys = pytest.importorskip("rosbags.typesys")
        store = typesys.get_typestore(typesys.Stores.ROS2_HUMBLE)
        return store.deserialize_cdr(raw, f"{package}/msg/{name}")

    return make


COMPASS = "sensor_msgs/MagneticField", {"magnetic_field__x": 1.0, "magnetic_field__z": 3.0}
SCAN = "sensor_msgs/LaserScan", {"ranges": [0.5, math.inf, 2.5]}
BAROMETER = "sensor_msgs/FluidPressure", {"fluid_pressure": 101325.0}


@pytest.mark.parametrize(
    ("made", "fields", "numbers"),
    [
        (BAROMETER, ["fluid_pressure"], (101325.0,)),
        (COMPASS, ["magnetic_field.z", "magnetic_field.x"], (3.0, 1.0)),
        (COMPASS, ["magnetic_field"], (1.0, 0.0, 3.0)),
        (COMPASS, ["magnetic_field_covariance[8]"], (0.0,)),
        (SCAN, ["ranges[0]", "ranges.2"], (0.5, 2.5)),
        (SCAN, ["ranges"], (0.5, math.inf, 2.5)),
        (SCAN, ["intensities"], ()),
        (("std_msgs/Int16", {"data": -7}), None, (-7.0,)),
        (("std_msgs/Byte", {"data": b"\x07"}), None, (7.0,)),
        (("std_msgs/Float32MultiArray", {"data": [1.5, 2.0]}), (), (1.5, 2.0)),
    ],
)
def test_the_named_numbers_are_picked_in_order(message, made, fields, numbers):
    picked = numbers_in(message(made[0], **made[1]), fields)
    assert picked == numbers
    assert all(type(each) is float for each in picked)


@pytest.mark.parametrize(
    ("made", "fields", "words"),
    [
        (BAROMETER, ["pressure"], "no field 'pressure'; use one of: fluid_pressure, variance, h"),
        (BAROMETER, ["fluid_presure"], "did you mean 'fluid_pressure'?"),
        (BAROMETER, None, "FluidPressure message needs a `field`"),
        (BAROMETER, ["header"], "other than numbers in 'header'; use one of: fluid_pressure"),
        (BAROMETER, ["header.frame_id"], "other than numbers"),
        (COMPASS, ["x"], "magnetic_field.x, magnetic_field.y, magnetic_field.z"),
        (SCAN, ["ranges[3]"], "ranges[0..2]"),
        (("std_msgs/String", {"data": "7"}), None, "holds no numbers"),
        (("std_msgs/Bool", {}), ["data"], "holds no numbers"),
        (("sensor_msgs/Image", {"data": bytes(10**6)}), ["data"], "over 4,096 numbers"),
    ],
)
def test_a_wrong_field_gets_those_that_there_are(message, made, fields, words):
    with pytest.raises(BadInputError) as refusal:
        numbers_in(message(made[0], **made[1]), fields)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    "field",
    [
        *("__class__", "__msgtype__", "_voltage", "POWER_SUPPLY_STATUS_FULL", "voltage.real"),
        *("cell_voltage.itemsize", "cell_voltage[-1]", "cell_voltage.²", "", ".", "voltage[0]"),
        f"cell_voltage.{'9' * 5000}",
    ],
    ids=lambda field: field[:30],
)
def test_a_name_reaches_only_declared_fields(message, field):
    battery = message("sensor_msgs/BatteryState", cell_voltage=[4.0])
    assert numbers_in(battery, ["cell_voltage[0]"]) == (4.0,)
    with pytest.raises(BadInputError, match="has no field"):
        numbers_in(battery, [field])


def tracking(**keys):
    robots = {
        "robots": 3,
        "topology": "complete",
        "initial": {"type": "normal", "mean": 0, "std": 1},
        "rounds": 20,
    }
    return load_scenario({**robots, "tracking": {"lag": 4, **keys}})


def test_a_scenario_keeps_its_topic_and_field_and_writes_none_unless_given(tmp_path):
    assert expanded_data(tracking())["tracking"] == {"lag": 4, "timeout": 3.0}
    (path := tmp_path / "again.yaml").write_text(expanded_text(tracking(topic="baro", field="y")))
    again = load_scenario(path).tracking
    assert (again.topic, again.field) == ("baro", ("y",))


@pytest.mark.parametrize(
    ("keys", "words"), [({"topic": "my baro"}, "valid ROS name"), ({"field": []}, "is empty")]
)
def test_a_bad_topic_or_field_is_refused_with_the_scenario(keys, words):
    with pytest.raises(BadInputError, match=words):
        tracking(**keys)
