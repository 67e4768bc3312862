"""What a scenario file may hold, for editors and for the examples in error messages."""
