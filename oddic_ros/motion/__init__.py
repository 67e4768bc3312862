"""From an agreed value to a safe velocity."""
