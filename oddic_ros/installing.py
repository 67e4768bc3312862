"""Libraries that rosdep does not install, and a command for them that works on this computer."""

import shlex
import sys
import sysconfig
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from oddic_ros.errors import RunError, listing

_ENVIRONMENT = "~/oddic_env"


def require_libraries(*names: str) -> None:
    if missing := [name for name in names if find_spec(name) is None]:
        raise RunError(f"this needs {listing(missing)}; {how_to_install(*missing)}")


def require_rclpy() -> None:
    if find_spec("rclpy") is None:
        raise RunError(
            "rclpy is not installed; source a ROS 2 installation. Or, in a clone, "
            f"{how_to_install('.[ros]')}. `oddic simulate` needs no ROS"
        )


def how_to_install(*requirements: str) -> str:
    # The system's Matplotlib and ROS's messages work only with the NumPy that they were built for.
    wanted = shlex.join([*requirements, f"numpy=={metadata.version('numpy')}"])
    python = shlex.quote(sys.executable)
    if sys.prefix != sys.base_prefix or not _is_managed_by_apt():
        return f"run `{python} -m pip install {wanted}`"
    return (
        f"with python3-venv installed, run `{python} -m venv --system-site-packages {_ENVIRONMENT} "
        f"&& {_ENVIRONMENT}/bin/pip install {wanted}`, and then use "
        f"`{_ENVIRONMENT}/bin/python -m oddic_ros` in place of `oddic`"
    )


def _is_managed_by_apt() -> bool:
    """Then pip refuses to install anything outside a virtual environment."""
    return Path(sysconfig.get_path("stdlib"), "EXTERNALLY-MANAGED").exists()
