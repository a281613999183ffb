"""The modes of a thin, simply supported rectangular plate, and the forces that a load puts on them. SI units."""

import math
from dataclasses import dataclass

import numpy as np

from tracker.assess.vibration.modal import GRAVITY, Base, Material, Pressure
from tracker.assess.vibration.spectrum import Floats
from tracker.domain.errors import InputError


@dataclass(frozen=True, slots=True)
class Panel:
    size: tuple[float, float]
    thickness: float
    material: Material

    def __post_init__(self) -> None:
        if len(self.size) != 2 or not all(1e-6 <= side <= 50 for side in self.size):
            raise InputError("A panel's size is two lengths in metres, above zero and up to 50, such as [0.3, 0.2].")
        if not 1e-9 <= self.thickness <= min(self.size) / 5:
            raise InputError("A panel's thickness is in metres, above zero and up to a fifth of its shorter side.")

    @property
    def stiffness(self) -> float:
        return self.material.modulus * self.thickness**3 / (12 * (1 - self.material.poisson**2))

    @property
    def areal_mass(self) -> float:
        return self.material.density * self.thickness

    @property
    def spread(self) -> float:
        """A mode's angular frequency over the square of its wavenumber."""
        return math.sqrt(self.stiffness / self.areal_mass)

    def half_waves(self, frequency: float) -> tuple[int, int]:
        """Along x and y: no mode up to that frequency has more."""
        a, b = (math.ceil(side * math.sqrt(2 * frequency / math.pi / self.spread)) for side in self.size)
        return a, b


class PlateModes:
    """sin(mπx/a) sin(nπy/b) for every m and n up to `counts`, with n running fastest."""

    def __init__(self, panel: Panel, counts: tuple[int, int]) -> None:
        self.panel, self.counts = panel, counts
        self.m, self.n = np.indices(counts).reshape(2, -1) + 1
        self._kx, self._ky = self.m * np.pi / panel.size[0], self.n * np.pi / panel.size[1]
        self.frequencies = (self._kx**2 + self._ky**2) * panel.spread / (2 * np.pi)

    def acceptances(self, load: Base | Pressure) -> tuple[Floats, Floats]:
        """Along x and along y. Their product is the cross-spectrum of two modal forces over the modal masses."""
        (a, b), (along, across), areal_mass = self.panel.size, self.counts, self.panel.areal_mass
        # Relative to its supports, a shaken panel carries its own inertia as a uniform pressure.
        rx, ry = (np.inf, np.inf) if isinstance(load, Base) else load.correlation_lengths
        pressure = areal_mass * GRAVITY if isinstance(load, Base) else 1.0
        return joint_acceptance(a, rx, along) * (pressure / (areal_mass * a * b / 4)) ** 2, joint_acceptance(
            b, ry, across
        )

    def deflections(self, points: Floats) -> Floats:
        """(points, modes), for rows of x and y."""
        return np.asarray(np.sin(points[:, :1] * self._kx) * np.sin(points[:, 1:] * self._ky))

    def stresses(self, points: Floats) -> Floats:
        """(points, modes, 3): σx, σy and τ on the surface."""
        kx, ky, nu = self._kx, self._ky, self.panel.material.poisson
        bend, twist = self.deflections(points), np.cos(points[:, :1] * kx) * np.cos(points[:, 1:] * ky)
        parts = (bend * (kx**2 + nu * ky**2), bend * (ky**2 + nu * kx**2), -twist * (1 - nu) * kx * ky)
        return np.asarray(np.stack(parts, axis=-1) * 6 * self.panel.stiffness / self.panel.thickness**2)


def joint_acceptance(length: float, correlation_length: float, count: int) -> Floats:
    """∫∫ sin(mπx/L) sin(pπx'/L) exp(−|x − x'|/r) dx dx', for m and p up to `count`."""
    m, u = np.arange(1, count + 1), 1 / correlation_length
    k, sign = m * np.pi / length, (-1.0) ** m
    d = u**2 + k**2
    ends = 1 + np.outer(sign, sign) - np.add.outer(sign, sign) * np.exp(-u * length)
    return np.asarray(np.diag(u * length / d) + np.outer(k / d, k / d) * ends)
