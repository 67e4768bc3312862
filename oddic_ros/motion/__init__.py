"""From an agreed value to a safe velocity. No I/O."""
