"""The random response of a linear structure as a sum over its modes, with the cross terms. SI units."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tracker.assess.vibration.life import ORDERS, Moments
from tracker.assess.vibration.spectrum import Floats, Spectrum, gauss_points
from tracker.domain.errors import InputError

GRAVITY = 9.80665
MPA = 1e6
_CHUNK = 2048


@dataclass(frozen=True, slots=True)
class Material:
    modulus: float  # Pa
    poisson: float
    density: float  # kg/m³

    def __post_init__(self) -> None:
        if not 1e6 <= self.modulus <= 2e12:
            raise InputError(f"The modulus is in Pa, such as 70e9 for aluminium; {self.modulus:g} cannot be.")
        if not 0 <= self.poisson < 0.5:
            raise InputError(f"Poisson's ratio is at least 0 and under 0.5; {self.poisson:g} is not.")
        if not 25 <= self.density <= 1e6:
            raise InputError(f"The density is in kg/m³, such as 2700 for aluminium; {self.density:g} cannot be.")


@dataclass(frozen=True, slots=True)
class Base:
    """Acceleration of the supports, in g²/Hz."""

    spectrum: Spectrum


@dataclass(frozen=True, slots=True)
class Pressure:
    """A field in Pa²/Hz whose correlation is exp(−|Δx|/rx − |Δy|/ry). An infinite length is full correlation."""

    spectrum: Spectrum
    correlation_lengths: tuple[float, float] = (np.inf, np.inf)

    def __post_init__(self) -> None:
        if len(self.correlation_lengths) != 2 or not all(length >= 1e-9 for length in self.correlation_lengths):
            raise InputError("correlation_lengths are two lengths above zero in metres, or inf for full correlation.")


def checked_damping(damping: ArrayLike) -> Floats:
    ratios = np.asarray(damping, dtype=np.float64)
    if not ((ratios >= 1e-5) & (ratios < 1)).all():
        raise InputError("damping is a fraction of critical, from 0.00001 to under 1, such as 0.02 for 2%.")
    return ratios


def frequency_grid(frequencies: ArrayLike, damping: ArrayLike, spectrum: Spectrum) -> tuple[Floats, Floats]:
    """Nodes and weights over the band. No step is over half the way to the nearest pole, so every peak is resolved."""
    natural, ratios = np.asarray(frequencies, dtype=np.float64), checked_damping(damping)
    if not (natural.size and (natural >= 1e-6).all()):
        raise InputError("A natural frequency must be above zero: the structure has to be held.")
    poles = natural * (np.sqrt(1 - ratios**2) + 1j * ratios)
    low, high = spectrum.band
    edges = [low]
    while edges[-1] < high:
        edges.append(min(high, edges[-1] + float(abs(poles - edges[-1]).min()) / 2))
    return gauss_points(np.union1d(edges, spectrum.edges()), 5)


def receptances(frequencies: ArrayLike, damping: ArrayLike, at: Floats) -> NDArray[np.complex128]:
    """Each mode's displacement for a unit force on a unit modal mass: a row for each frequency of `at`."""
    natural, f = np.asarray(frequencies, dtype=np.float64), at[:, None]
    return np.asarray(1 / (4 * np.pi**2 * (natural**2 - f**2 + 2j * np.asarray(damping) * natural * f)))


def modal_moments(frequencies: ArrayLike, damping: ArrayLike, spectrum: Spectrum, forces: Floats) -> Floats:
    """Moments 0, 1, 2 and 4 of the modal coordinates' cross-spectra, shaped (4, modes, modes).

    The cross-spectrum of the modal forces, each over its modal mass, is `spectrum` times the real symmetric `forces`.
    For a base in g²/Hz that is GRAVITY² times the outer product of the participation factors.
    """
    nodes, weights = frequency_grid(frequencies, damping, spectrum)
    weights = weights * spectrum.density(nodes)
    moments = np.zeros((len(ORDERS), *forces.shape))
    for start in range(0, len(nodes), _CHUNK):
        f, weight = nodes[start : start + _CHUNK], weights[start : start + _CHUNK]
        response = receptances(frequencies, damping, f)
        for moment, order in zip(moments, ORDERS, strict=True):
            scaled = response * np.sqrt(weight * f**order)[:, None]
            parts = np.concatenate([scaled.real, scaled.imag])
            moment += parts.T @ parts
    return np.asarray(moments * forces)


def response_moments(moments: Floats, shapes: Floats) -> Floats:
    """Of a quantity that is linear in the modes. `shapes` is (points, modes), and the answer (4, points)."""
    return np.maximum([np.sum(shapes @ moment * shapes, axis=-1) for moment in moments], 0)


def intensity_parts(stresses: Floats) -> tuple[Floats, Floats, Floats]:
    """Three linear stresses whose squares add up to σx² − σxσy + σy² + 3τ²."""
    x, y, shear = np.moveaxis(stresses, -1, 0)
    return (x + y) / 2, (x - y) * 3**0.5 / 2, shear * 3**0.5


def intensity_moments(moments: Floats, stresses: Floats) -> Moments:
    """Of the stress intensity in MPa, as an S–N curve takes it, from (points, modes, 3) of σx, σy and τ in Pa."""
    return Moments(*np.sum([response_moments(moments, part / MPA) for part in intensity_parts(stresses)], axis=0))


@dataclass(frozen=True, slots=True, eq=False)
class PointResponse:
    """The stress intensity at one point, for a unit of load."""

    frequencies: Floats
    damping: float
    forces: Floats  # as for `modal_moments`
    stresses: Floats  # (modes, 3), in Pa
    # The modes that are left out follow the load statically: their mean square in MPa², and their part in each mode's.
    static: float = 0.0
    shared: Floats | float = 0.0

    def squared_gain(self, f: Floats) -> Floats:
        response = receptances(self.frequencies, self.damping, f)
        parts = (response * part for part in intensity_parts(self.stresses / MPA))
        own = np.sum([np.sum(part @ self.forces * part.conj(), axis=1).real for part in parts], axis=0)
        return np.asarray(np.maximum(own + 2 * np.sum(response.real * self.shared, axis=1) + self.static, 1e-300))

    def grid(self, spectrum: Spectrum) -> Floats:
        """Frequencies over a band, between which the gain is nearly straight."""
        plain = Spectrum(spectrum.band, (1.0, 1.0))
        f = np.union1d(frequency_grid(self.frequencies, self.damping, plain)[0], self.frequencies)
        return f[f <= spectrum.band[1]]

    def gain(self, spectrum: Spectrum) -> Callable[[Floats], Floats]:
        """In MPa, over its band."""
        f = np.append(0, self.grid(spectrum))
        logs = cache(lambda: np.log(self.squared_gain(f)) / 2)
        return lambda at: np.exp(np.interp(at, f, logs()))


def static_moments(frequencies: Floats, damping: float, spectrum: Spectrum) -> tuple[Floats, Floats]:
    """Moments 0, 1, 2 and 4 of the load; and of its product with each mode's response to it, shaped (4, modes)."""
    nodes, weights = frequency_grid(frequencies, damping, spectrum)
    rows = np.array([weights * spectrum.density(nodes) * nodes**order for order in ORDERS])
    chunks = (slice(start, start + _CHUNK) for start in range(0, len(nodes), _CHUNK))
    return rows.sum(axis=1), np.sum(
        [rows[:, c] @ receptances(frequencies, damping, nodes[c]).real for c in chunks], axis=0
    )
