"""A scenario's robots, disruptors and monitor. List the arguments with `--show-args`."""

from launch import LaunchDescription

from oddic_ros.fleet.launch.descriptions import consensus_launch


def generate_launch_description() -> LaunchDescription:
    return consensus_launch()
