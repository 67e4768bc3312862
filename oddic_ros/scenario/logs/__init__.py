"""From a log or a bag of sensor readings to what each round takes. docs/logs.md describes it."""
