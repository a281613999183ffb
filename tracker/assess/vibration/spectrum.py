"""A one-sided spectral density per hertz, given by breakpoints or estimated from a trace."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import exprel

from tracker.domain.errors import InputError

Floats = NDArray[np.float64]

INTERPOLATIONS = ("linear", "log-log")
PEAKS = ("sampled", "between")
_HIGHEST_FREQUENCY = 1e9
_HIGHEST_DENSITY = 1e60
_FEWEST_SAMPLES = 256


@dataclass(frozen=True, slots=True, eq=False)
class Trace:
    """Measured runs of one load, a row each."""

    rows: Floats
    rate: float  # samples a second
    peaks: str | None = None  # one of PEAKS, where the user has said where they lie

    @property
    def means(self) -> Floats:
        return np.asarray(self.rows.mean(axis=1))

    @property
    def seconds(self) -> float:
        return float(self.rows.shape[1] / self.rate)


@dataclass(frozen=True, slots=True)
class Spectrum:
    """Zero outside its band."""

    frequencies: tuple[float, ...]
    densities: tuple[float, ...]
    interpolation: str = "linear"
    trace: Trace | None = field(default=None, compare=False, repr=False)  # that it was estimated from

    def __post_init__(self) -> None:
        f, g = np.array(self.frequencies), np.array(self.densities)
        if self.interpolation not in INTERPOLATIONS:
            raise InputError(f'The interpolation is linear or log-log; "{self.interpolation}" is not.')
        if len(f) < 2 or len(f) != len(g):
            raise InputError("A spectrum needs at least two points, each a frequency and a density.")
        if not ((f < _HIGHEST_FREQUENCY).all() and (g < _HIGHEST_DENSITY).all()):
            raise InputError("The spectrum has a value that is too large or not a number. Check its units.")
        for i in np.flatnonzero((f < 0) | (g < 0)):
            raise InputError(f"Point {i + 1} of the spectrum, [{f[i]:g}, {g[i]:g}], is negative. Give no decibels.")
        for i in np.flatnonzero(np.diff(f) <= 0):
            raise InputError(f"The frequencies of a spectrum must rise, but {f[i + 1]:g} Hz follows {f[i]:g} Hz.")
        if not g.any():
            raise InputError("The spectrum is zero everywhere, so there is no load.")
        if self.interpolation == "log-log" and not (f.all() and g.all()):
            raise InputError('A log-log spectrum cannot hold a zero. Leave that point out, or use "linear".')

    @classmethod
    def from_breakpoints(cls, points: Iterable[Sequence[float]], interpolation: str = "linear") -> Self:
        """From pairs of a frequency in Hz and a density."""
        pairs = list(points)
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("Each point of a spectrum is a pair: [frequency, density].")
        return cls(tuple(float(f) for f, _ in pairs), tuple(float(g) for _, g in pairs), interpolation)

    @classmethod
    def from_trace(cls, values: ArrayLike, rate: float, *, peaks: str | None = None) -> Self:
        """Welch's estimate from `rate` samples a second. The rows of a table are traces, each about its own mean.

        It keeps the trace, so that a life is found by counting its cycles.
        """
        from scipy.signal import welch

        traces = np.atleast_2d(np.asarray(values, dtype=np.float64))
        if traces.shape[1] < _FEWEST_SAMPLES:
            raise InputError(f"A spectrum needs a trace of {_FEWEST_SAMPLES} samples or more, not {traces.shape[1]}.")
        if not (np.isfinite(traces).all() and rate > 0):
            raise InputError("A trace needs finite values and a sampling rate above zero.")
        if not np.ptp(traces, axis=1).any():
            raise InputError("The trace is constant, so it has no spectrum.")
        if peaks not in (None, *PEAKS):
            raise InputError(f'The peaks are {" or ".join(PEAKS)}; "{peaks}" is not.')
        kept, traces = Trace(traces, rate, peaks), traces - traces.mean(axis=1, keepdims=True)
        f, g = welch(traces, rate, nperseg=min(traces.shape[1] // 8 * 2, 8192), detrend=False)
        g = g.mean(axis=0)
        if not g.any():
            raise InputError("The trace varies only at its very end, so it has no spectrum.")
        g[[0, -1]] *= 2  # the end bins are half as wide
        g *= traces.var() / np.trapezoid(g, f)  # the windows slight the trace's ends, and life goes as a high power
        return cls(tuple(f.tolist()), tuple(g.tolist()), trace=kept)

    @property
    def band(self) -> tuple[float, float]:
        """The frequencies outside which the density is zero."""
        loaded = np.flatnonzero(self.densities)
        return self.frequencies[max(loaded[0] - 1, 0)], self.frequencies[min(loaded[-1] + 1, len(self.densities) - 1)]

    def density(self, frequency: ArrayLike) -> Floats:
        at, f, g = np.asarray(frequency, dtype=np.float64), self.frequencies, self.densities
        if self.interpolation == "linear":
            return np.asarray(np.interp(at, f, g, left=0, right=0))
        inside = np.exp(np.interp(np.log(np.clip(at, f[0], f[-1])), np.log(f), np.log(g)))
        return np.where((at >= f[0]) & (at <= f[-1]), inside, 0.0)

    def moment(self, order: int) -> float:
        """∫ f^order G df, exactly, with f in Hz."""
        f, g = np.array(self.frequencies), np.array(self.densities)
        if self.interpolation == "linear":
            nodes, weights = gauss_points(f, order // 2 + 2)  # exact for a polynomial of this degree
            return float(weights @ (nodes**order * self.density(nodes)))
        widths, ends = np.diff(np.log(f)), np.log(g) + (order + 1) * np.log(f)
        return float(np.sum(widths * np.exp(np.maximum(ends[:-1], ends[1:])) * exprel(-abs(np.diff(ends)))))

    def edges(self) -> Floats:
        """Frequencies over the band between which the density is close to a low polynomial."""
        f = np.array(self.frequencies)
        if self.interpolation == "linear":
            return f[(f >= self.band[0]) & (f <= self.band[1])]
        steps = np.ceil(abs(np.diff(np.log(self.densities))) + 4 * np.diff(np.log(f))).astype(int)
        return np.unique(np.concatenate([np.geomspace(f[i], f[i + 1], n + 1) for i, n in enumerate(steps)]))


def gauss_points(edges: Floats, count: int) -> tuple[Floats, Floats]:
    """Nodes and weights, `count` of them between each two edges."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
