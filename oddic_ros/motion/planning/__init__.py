"""The way round obstacles. It is only advice: the barrier has the last word."""
