"""The node behind `oddic stop` and `oddic status`."""
