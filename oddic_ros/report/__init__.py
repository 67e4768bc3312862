"""Figures, films and the page."""
