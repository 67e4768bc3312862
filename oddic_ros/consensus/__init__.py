"""The rules, the liars and the metric, for one robot or a batch."""

# Importing them registers them.
from oddic_ros.consensus import liars as liars
from oddic_ros.consensus import rules as rules
