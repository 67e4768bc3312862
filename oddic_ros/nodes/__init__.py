"""Thin rclpy shells around the other layers."""
