import shutil
from importlib.util import find_spec

import pytest


@pytest.fixture
def packages():
    """The installed ROS packages, if ours can be launched among them."""
    if not (find_spec("launch_ros") and shutil.which("ros2")):
        pytest.skip("needs ros2 launch, which comes with ROS 2")
    from ament_index_python.packages import get_packages_with_prefixes

    if "oddic_ros" not in (found := get_packages_with_prefixes()):
        pytest.skip("needs oddic_ros built with colcon and sourced")
    return found


@pytest.fixture
def launch(packages, start):
    """Starts one of our launch files by its first name, or any other by its path."""

    def start_launch(name, *options, **arguments):
        file = [name] if "." in name else ["oddic_ros", f"{name}.launch.py"]
        pairs = (f"{key}:={value}" for key, value in arguments.items())
        return start("ros2", "launch", *file, *options, *pairs)

    return start_launch
