"""ROS itself says nothing in most of the cases in which it runs unsecured."""

import os
from pathlib import Path

import pytest
from support import files
from support.processes import ODDIC

from oddic_ros.nodes.common.security import why_unsecured

DDS, ZENOH, AS_R1 = "rmw_fastrtps_cpp", "rmw_zenoh_cpp", ["--ros-args", "--enclave", "/r1"]


@pytest.fixture
def secure(monkeypatch):
    def export(**variables):
        for name, text in variables.items():
            monkeypatch.setenv(f"ROS_SECURITY_{name.upper()}", text)

    assert "ROS_SECURITY_ENABLE" not in os.environ
    return export


@pytest.mark.parametrize(
    ("text", "is_doubted"), [("True", True), ("1", True), ("false", False), ("", False)]
)
def test_a_switch_that_ros_takes_for_off_is_named(secure, text, is_doubted):
    secure(enable=text, strategy="Enforce")
    assert bool(why_unsecured(DDS, AS_R1)) == is_doubted


def test_a_missing_enclave_is_named_unless_ros_will_refuse_it(secure):
    secure(enable="true", strategy="enforce", keystore="keys")
    assert "keys/enclaves/r1/key.pem is missing" in why_unsecured(DDS, AS_R1)
    Path("keys/enclaves/r1").mkdir(parents=True)
    Path("keys/enclaves/r1/key.pem").touch()
    assert why_unsecured(DDS, AS_R1) is None
    secure(enclave_override="/r2")
    assert "r2/key.pem" in why_unsecured(DDS, AS_R1)
    secure(strategy="Enforce")
    assert why_unsecured(DDS, AS_R1) is None


@pytest.mark.parametrize(
    ("config", "override", "is_secured"),
    [
        (None, "", False),
        ('{"access_control":{"enabled":true,"default_permission":"deny"}}', "", True),
        ('{"access_control":{"enabled":true}}', "access_control/enabled=false", False),
        ("{access_control: {\n  /// Why\n  enabled: true}}", "mode='client'", True),
        ("{\n// access_control: {enabled: true}\nscouting: {enabled: true}}", "", False),
        ("{\n/*\naccess_control: {enabled: true}\n*/\n}", "", False),
        ("{access_control: {enabled: false}, scouting: {enabled: true}}", "", False),
    ],
)
def test_zenoh_is_secured_only_by_its_own_file(secure, monkeypatch, config, override, is_secured):
    secure(enable="true", strategy="Enforce")
    monkeypatch.setenv("ZENOH_CONFIG_OVERRIDE", override)
    if config:
        Path("r1.json5").write_text(config)
        monkeypatch.setenv("ZENOH_SESSION_CONFIG_URI", "r1.json5")
    assert (why_unsecured(ZENOH, AS_R1) is None) == is_secured


@pytest.mark.dds
@pytest.mark.faulty
def test_a_robot_says_that_it_runs_unsecured(secure, start):
    secure(enable="True")
    robot = start(*ODDIC, "robot", files.write_scenario(), "r1")
    robot.await_output("warning: running unsecured: ROS_SECURITY_ENABLE is 'True'")
