"""The rules, the disruptions and the metric, for one robot or a batch."""
