"""The JSON export of a whole campaign."""
