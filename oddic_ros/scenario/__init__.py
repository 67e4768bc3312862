"""Read, validate and expand scenario files; graphs and their robustness."""
