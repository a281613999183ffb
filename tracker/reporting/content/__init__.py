"""What a report says, as plain data for its templates."""
