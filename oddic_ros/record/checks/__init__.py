"""What is judged of a run, one check to a file."""
