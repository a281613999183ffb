"""An upper confidence bound on a limit state's Q, where some of its laws were estimated from specimens."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from tracker.assess.sampling.correlation import Floats
from tracker.assess.sampling.importance import Normals, even_normals
from tracker.assess.sampling.space import Space
from tracker.assess.strength.interference import Side
from tracker.assess.strength.pivots import plausible, rank_of_bound

_DRAWS, _FEW_DRAWS = 4000, 1000
_POINTS, _FEW_POINTS = 1024, 256
_MOST_VALUES = 50_000_000
_MOST_REGIONS = 8


def most_failure(space: Space, design: Floats, confidence: float, exact: Callable[[Space], float]) -> float:
    """Q is found roughly for each of many laws that could have given the specimens, and then by `exact` for one.

    `design` has the likeliest failures, as columns.
    """
    cheap = space.vectorised and _DRAWS * _POINTS * space.size <= _MOST_VALUES
    draws, count = (_DRAWS, _POINTS) if cheap else (_FEW_DRAWS, _FEW_POINTS)
    draws = max(draws, round(20 / (1 - confidence)))
    sides = {name: plausible(law, draws, seed) for seed, (name, law) in enumerate(space.variables.items(), 1)}
    points, weights = _points(space.size, design[:, :_MOST_REGIONS], count)
    normals = points if space.mixing is None else space.mixing @ points
    rows = max(1, 2**20 // (count * space.size))
    rough = np.concatenate(
        [_failed(space, sides, normals, range(row, min(row + rows, draws))) @ weights for row in range(0, draws, rows)]
    )
    order, rank = np.argsort(rough, kind="stable"), rank_of_bound(draws, confidence)
    laws = {name: side.row(int(order[rank])).only for name, side in sides.items()}
    return min(1.0, max(float(rough[order[rank]]), exact(replace(space, variables=laws))))


def _points(size: int, design: Floats, count: int) -> tuple[Floats, Floats]:
    """A less hopeful law fails nearer the origin, so they lie along the way from there to each design point."""
    centres = np.hstack([np.zeros((size, 1)), *(reach * design for reach in (0.45, 0.7, 1.0))])
    parts = np.arange(count) * centres.shape[1] // count
    spreads = np.full(centres.shape[1], 1 + 0.5 / math.sqrt(size))
    points = centres[:, parts] + spreads[parts] * even_normals(size, count, 0)
    return points, Normals(centres, spreads, np.bincount(parts) / count).weights(points)[0] / count


def _failed(space: Space, sides: Mapping[str, Side], normals: Floats, rows: range) -> Floats:
    """By draw, then by point."""
    shape = len(rows), normals.shape[1]
    with np.errstate(all="ignore"):
        values = {
            name: np.broadcast_to(side.row(list(rows)).from_normal(u), shape).ravel()
            for (name, side), u in zip(sides.items(), normals, strict=True)
        }
    return np.asarray(space.margins_at(values).reshape(shape) < 0, dtype=np.float64)
