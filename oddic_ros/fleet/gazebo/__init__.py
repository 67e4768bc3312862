"""Worlds for Gazebo, and its bridge to ROS."""
