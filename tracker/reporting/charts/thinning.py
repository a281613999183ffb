"""Keeps a chart small without hiding its extremes."""

import numpy as np
from numpy.typing import NDArray


def outline(values: NDArray[np.float64], most: int = 400) -> NDArray[np.intp]:
    """The places to draw: both ends, and the least and the greatest value of each stretch. A gap stays a gap."""
    if len(values) <= most:
        return np.arange(len(values))
    size = -(-len(values) // (most // 2))
    stretches = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    gaps = np.isnan(stretches)
    least, greatest = (
        np.where(gaps, np.inf, stretches).argmin(axis=1),
        np.where(gaps, -np.inf, stretches).argmax(axis=1),
    )
    starts = size * np.arange(len(stretches))
    first_gaps = (starts + gaps.argmax(axis=1))[gaps.any(axis=1)]
    return np.unique(np.concatenate([[0, len(values) - 1], starts + least, starts + greatest, first_gaps]))
