"""What every kind of node shares."""
