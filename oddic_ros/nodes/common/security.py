"""The ways in which ROS runs unsecured, and says nothing, although its user has asked for SROS2."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

_ENABLE, _STRATEGY = "ROS_SECURITY_ENABLE", "ROS_SECURITY_STRATEGY"
_ZENOH_CONFIG = "ZENOH_SESSION_CONFIG_URI"
_COMMENT = re.compile(r"^\s*//.*|^\s*/\*[\s\S]*?\*/|/\*.*?\*/", re.MULTILINE)
_ACCESS_CONTROL = re.compile(r"access_control\W.*?\benabled\W+(\w+)", re.DOTALL)


def is_enabled() -> bool:
    return os.environ.get(_ENABLE) == "true"


def is_enforced() -> bool:
    return is_enabled() and os.environ.get(_STRATEGY) == "Enforce"


def why_unsecured(middleware: str, ros_arguments: Sequence[str]) -> str | None:
    """None if security is on, was not asked for, or will be refused by ROS itself."""
    if not is_enabled():
        given = os.environ.get(_ENABLE, "")
        is_meant = given.strip().lower() in ("true", "1", "yes", "on")
        return f"{_ENABLE} is {given!r}, and ROS knows only 'true'" if is_meant else None
    if "zenoh" in middleware:
        if _has_zenoh_access_control():
            return None
        return (
            f"Zenoh is not secured by the SROS2 variables; set {_ZENOH_CONFIG} to a file with "
            "access_control enabled, as zenoh_security_tools writes"
        )
    if is_enforced() or (key := _enclave_folder(ros_arguments) / "key.pem").exists():
        return None
    return f"{key} is missing, and {_STRATEGY} is not 'Enforce'"


def _has_zenoh_access_control() -> bool:
    text = ""
    with suppress(OSError):
        text = Path(os.environ.get(_ZENOH_CONFIG, "")).read_text("utf-8", errors="replace")
    # An override, such as `access_control/enabled=false`, outranks the file.
    texts = (os.environ.get("ZENOH_CONFIG_OVERRIDE", ""), _COMMENT.sub("", text))
    found = next(filter(None, map(_ACCESS_CONTROL.search, texts)), None)
    return found is not None and found[1] == "true"


def _enclave_folder(ros_arguments: Sequence[str]) -> Path:
    given = ["/", *(path for flag, path in pairwise(ros_arguments) if flag in ("-e", "--enclave"))]
    enclave = os.environ.get("ROS_SECURITY_ENCLAVE_OVERRIDE") or given[-1]
    return Path(os.environ.get("ROS_SECURITY_KEYSTORE", ""), "enclaves", enclave.lstrip("/"))
