"""A scenario with `motion`, driving in Gazebo. List the arguments with `--show-args`."""

from launch import LaunchDescription

from oddic_ros.fleet.launch.descriptions import gazebo_launch


def generate_launch_description() -> LaunchDescription:
    return gazebo_launch()
