"""Reliability growth, from a campaign's record."""
