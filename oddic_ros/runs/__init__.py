"""From a scenario, or from recorded states, to a result. Each kind of run has a file."""
