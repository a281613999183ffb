"""`tracker report`."""
