from glob import glob

from setuptools import find_packages, setup

PACKAGE = "oddic_ros"
MESSAGES = ["diagnostic", "geometry", "nav", "sensor", "std", "visualization"]


def ros_wheels(rclpy: str, messages: str) -> list[str]:
    return [f"ros-rclpy[fastrtps]=={rclpy}", *(f"ros-{m}-msgs=={messages}" for m in MESSAGES)]


setup(
    name=PACKAGE,
    version="0.1.0",
    description="A fleet of robots agrees on a value although some of them lie.",
    license="Apache-2.0",
    python_requires=">=3.10",
    packages=find_packages(include=[PACKAGE, f"{PACKAGE}.*"]),
    package_data={"": ["py.typed", "*.xml", "*.css", "templates/*.yaml"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{PACKAGE}"]),
        (f"share/{PACKAGE}", ["package.xml"]),
        (f"share/{PACKAGE}/config", glob("config/*")),
        (f"share/{PACKAGE}/hook", ["resource/commands.dsv"]),
        (f"share/{PACKAGE}/launch", glob("launch/*.launch.py")),
    ],
    install_requires=[
        "cloudpickle",
        "matplotlib>=3.5",
        "mcap>=1.2",
        "networkx>=2.4",
        "numpy>=1.21",
        "Pillow",
        "psutil",
        "PyYAML>=5.4",
        "rosbags>=0.11",
        "scipy>=1.8",
        "zstandard",
    ],
    extras_require={
        # Extras, because over a ROS installation these wheels would shadow it.
        "ros": ros_wheels("9.1.2", "5.5.1"),
        "ros-jazzy": ros_wheels("7.1.6", "5.3.6"),
        "dask": ["distributed"],
        "test": ["pytest"],
        "dev": [
            "ipykernel",
            "jsonschema",
            "mcap-ros2-support",
            "mypy",
            "nbclient",
            "pandas",
            "pytest-xdist",
            "ruff",
            "selenium",
            "setuptools>=71",
            "types-psutil",
            "types-PyYAML",
        ],
    },
    entry_points={
        "console_scripts": [
            "oddic = oddic_ros.cli.main:main",
            "oddic_host = oddic_ros.nodes.executables:host",
            "robot_node = oddic_ros.nodes.executables:robot",
            "disruptor_node = oddic_ros.nodes.executables:disruptor",
            "driver_node = oddic_ros.nodes.executables:driver",
            "guard_node = oddic_ros.nodes.executables:guard",
            "simulator_node = oddic_ros.nodes.executables:simulator",
            "monitor_node = oddic_ros.nodes.executables:monitor",
        ]
    },
)
