"""States, outcomes and their files; bags; plots and the report."""
