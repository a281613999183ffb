"""Measured values and curves against their limits."""
