"""`tracker growth`."""
