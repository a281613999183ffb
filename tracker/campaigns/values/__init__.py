"""A campaign's values through one interface: those that have rows, the points of packed curves, and derived ones."""
