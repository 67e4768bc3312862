"""Read, validate and expand scenario files."""
