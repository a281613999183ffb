"""Writing tests and defects into the record."""
