"""Resilient consensus for ROS 2 fleets. The public Python interface is `oddic_ros.api`."""

__version__ = "0.1.0"
