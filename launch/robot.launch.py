"""One robot of a scenario, on its own computer. List the arguments with `--show-args`."""

from launch import LaunchDescription

from oddic_ros.fleet.launch.descriptions import robot_launch


def generate_launch_description() -> LaunchDescription:
    return robot_launch()
