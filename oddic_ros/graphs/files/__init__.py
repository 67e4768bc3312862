"""A user's graph file. `reader.py` has the rules by which its form is recognised."""
