"""An environment in which ROS sends nothing beyond this computer."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path

from oddic_ros.errors import BadInputError, RunError

PROFILE = Path(__file__).with_name("loopback.xml")
# Higher domains have ports among the ephemeral ones, and the lowest are those that people pick.
_FREE_DOMAINS = range(100, 49, -1)
_HIGHEST_DOMAIN = 232
# ROS's domain_coordinator marks a domain as taken by holding this port plus the domain.
_CLAIM_PORT = 22119
_KILTED_RCLPY = 9
_WAYS_OUT = (
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS_STATIC_PEERS",
    "ROS2_EASY_MODE",
    "FASTDDS_BUILTIN_TRANSPORTS",
    "FASTDDS_ENVIRONMENT_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "RMW_FASTRTPS_USE_QOS_FROM_XML",
)


def loopback_environment(domain: int, scratch: Path) -> dict[str, str]:
    """`scratch` must last until the processes have started."""
    # Fast DDS 3 renamed both the variable and a setting, and refuses a profile with the old one.
    renamed = scratch / "loopback.xml"
    profile = PROFILE.read_text(encoding="utf-8")
    renamed.write_text(profile.replace("heartbeatPeriod", "heartbeat_period"), encoding="utf-8")
    environment = {
        **{name: value for name, value in os.environ.items() if name not in _WAYS_OUT},
        "ROS_DOMAIN_ID": str(domain),
        "RMW_IMPLEMENTATION": "rmw_fastrtps_cpp",
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "FASTDDS_DEFAULT_PROFILES_FILE": str(renamed),
    }
    if not _has_fast_dds_3():
        environment["FASTRTPS_DEFAULT_PROFILES_FILE"] = str(PROFILE)
    return environment


def _has_fast_dds_3() -> bool:
    for distribution in ("rclpy", "ros-rclpy"):
        with suppress(metadata.PackageNotFoundError):
            return int(metadata.version(distribution).split(".")[0]) >= _KILTED_RCLPY
    return False


@contextmanager
def own_domain() -> Iterator[int]:
    """A ROS domain that no other run on this computer is using."""
    for domain in _FREE_DOMAINS:
        with socket.socket() as claim:
            try:
                claim.bind(("127.0.0.1", _CLAIM_PORT + domain))
            except OSError:
                continue
            yield domain
            return
    raise RunError("no ROS domain is free; check that loopback is up, or set ROS_DOMAIN_ID")


def chosen_domain() -> int | None:
    text = os.environ.get("ROS_DOMAIN_ID", "").strip()
    if text and not (text.isdecimal() and int(text) <= _HIGHEST_DOMAIN):
        raise BadInputError(f"ROS_DOMAIN_ID is {text!r}; use 0 to {_HIGHEST_DOMAIN}, or unset it")
    return int(text) if text else None
