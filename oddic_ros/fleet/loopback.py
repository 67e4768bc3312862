"""An environment in which ROS sends nothing beyond this computer."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from oddic_ros.errors import BadInputError, RunError

_FAST_DDS_PROFILE = Path(__file__).with_name("loopback_fast_dds.xml")
_CYCLONE_PROFILE = Path(__file__).with_name("loopback_cyclone.xml")
MIDDLEWARES = ("rmw_fastrtps_cpp", "rmw_cyclonedds_cpp", "rmw_fastrtps_dynamic_cpp")
_ASK_ROS = "from rclpy.utilities import get_rmw_implementation_identifier as name; print(name())"
# Higher domains have ports among the ephemeral ones, and the lowest are those that people pick.
_FREE_DOMAINS = range(100, 49, -1)
HIGHEST_DOMAIN = 232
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


def loopback_environment(domain: int, scratch: Path, middleware: str = "") -> dict[str, str]:
    """`scratch` must last until the processes have started."""
    # Fast DDS 3 renamed both the variable and a setting, and refuses a profile with the old one.
    renamed = scratch / "loopback.xml"
    profile = _FAST_DDS_PROFILE.read_text(encoding="utf-8")
    renamed.write_text(profile.replace("heartbeatPeriod", "heartbeat_period"), encoding="utf-8")
    environment = {
        **{name: value for name, value in os.environ.items() if name not in _WAYS_OUT},
        "ROS_DOMAIN_ID": str(domain),
        "RMW_IMPLEMENTATION": middleware or chosen_middleware(),
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "FASTDDS_DEFAULT_PROFILES_FILE": str(renamed),
        "CYCLONEDDS_URI": _cyclone_settings(),
    }
    if not _has_fast_dds_3():
        environment["FASTRTPS_DEFAULT_PROFILES_FILE"] = str(_FAST_DDS_PROFILE)
    return environment


def is_in_force() -> bool:
    return os.environ.get("CYCLONEDDS_URI") == _cyclone_settings()


def _cyclone_settings() -> str:
    """Given as text, since Cyclone would split a path at a comma."""
    text = _CYCLONE_PROFILE.read_text(encoding="utf-8")
    return text[text.index("<CycloneDDS") :].strip()


def chosen_middleware() -> str:
    """The one that ROS would use here, if we can keep it on loopback."""
    wanted = os.environ.get("RMW_IMPLEMENTATION", "")
    if find_spec("rclpy") is None:
        return wanted
    name = _ask_ros(wanted) if wanted in ("", *MIDDLEWARES) else wanted
    if name not in MIDDLEWARES:
        raise RunError(
            f"only Fast DDS and Cyclone DDS can be kept on this computer, not {name}; "
            f"set RMW_IMPLEMENTATION to {MIDDLEWARES[0]} or {MIDDLEWARES[1]}, or use `ros2 launch`"
        )
    return name


def _ask_ros(wanted: str) -> str:
    """In another process, because ROS ends one that asks for a middleware which it lacks."""
    answer = subprocess.run(
        [sys.executable, "-c", _ASK_ROS], capture_output=True, text=True, check=False
    )
    if answer.returncode == 0:
        return answer.stdout.split()[-1]
    reason = "".join(answer.stderr.strip().splitlines()[-1:])
    if wanted:
        raise RunError(
            f"RMW_IMPLEMENTATION is {wanted}, which ROS cannot load; install it, or unset the "
            f"variable. ROS says: {reason}"
        )
    raise RunError(f"ROS did not start: {reason}")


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
    if text and not (text.isdecimal() and int(text) <= HIGHEST_DOMAIN):
        raise BadInputError(f"ROS_DOMAIN_ID is {text!r}; use 0 to {HIGHEST_DOMAIN}, or unset it")
    return int(text) if text else None
