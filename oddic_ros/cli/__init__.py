"""The `oddic` command: arguments, progress and messages."""
