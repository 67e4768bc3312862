"""A plan as actions of `ros2 launch`."""
