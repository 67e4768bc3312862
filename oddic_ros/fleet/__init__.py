"""One plan of processes for a scenario, and the ways to execute it."""
