"""The nodes that record a run: the monitor and the bag recorder."""
