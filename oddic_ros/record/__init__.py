"""States, the verdict and their files."""
