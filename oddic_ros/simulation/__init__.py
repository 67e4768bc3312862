"""One fleet without ROS: in lock-step, on a bad network, on wheels."""
