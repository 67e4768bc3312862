"""Generating, reading and judging graphs. Nothing here knows of scenario files."""
