"""The nodes that command wheels: the driver and its guard."""
