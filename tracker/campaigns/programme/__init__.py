"""Planned tests: their runs, and what is done against what is planned."""
