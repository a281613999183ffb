"""Sampled curves as numpy arrays: packing them, judging them, and taking a number from them."""
