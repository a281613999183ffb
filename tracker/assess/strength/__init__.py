"""Strength against stress, and systems of such parts."""
