"""From an agreed value to a safe velocity, and whether the robot may move at all. No I/O."""
