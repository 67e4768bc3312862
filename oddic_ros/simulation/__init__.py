"""Fleets without ROS."""
