"""`tracker plan`."""
