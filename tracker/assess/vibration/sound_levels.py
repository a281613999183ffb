"""A spectrum of pressure, in Pa²/Hz, from sound levels in decibels by band."""

import math
from collections.abc import Sequence

import numpy as np

from tracker.assess.vibration.spectrum import Floats, Spectrum
from tracker.domain.errors import InputError

BANDS = {"octave": 1.0, "third-octave": 1 / 3}  # in octaves
REFERENCE = 20e-6  # Pa
_NOMINAL = 0.06  # octaves by which a rounded centre, such as 31.5 Hz, may be off
_QUIETEST, _LOUDEST = 80, 200
_STEPS, _ROUNDS = 400, 24
_ONE_DECIBEL = 10**0.1


def from_levels(
    centres: Sequence[float], levels: Sequence[float], bands: str | None = None, interpolation: str | None = None
) -> Spectrum:
    """Flat within each band; or, with `interpolation`, joined from centre to centre and flat beyond the end ones."""
    f, decibels = np.array(centres), np.array(levels)
    if not (len(f) and (f > 0).all() and (np.abs(decibels) <= _LOUDEST).all()):
        raise InputError(f"Each band needs its centre, above 0 Hz, and its level, up to {_LOUDEST} dB.")
    half = 2 ** (_width(np.diff(np.log2(f)), bands) / 2)
    densities = REFERENCE**2 * 10 ** (decibels / 10) / (f * (half - 1 / half))
    edges = np.array([f[0] / half, *np.sqrt(f[1:] * f[:-1]), f[-1] * half])
    if interpolation:
        return _joined(f, densities, densities * f * (half - 1 / half), edges, interpolation)
    densities *= f * (half - 1 / half) / np.diff(edges)  # so that each band has just its level
    steps = np.column_stack([edges[:-1], edges[1:] * (1 - 1e-9)]).ravel()
    return Spectrum.from_breakpoints(list(zip(steps, np.repeat(densities, 2), strict=True)))


def _joined(centres: Floats, densities: Floats, powers: Floats, edges: Floats, interpolation: str) -> Spectrum:
    """Joining takes power from a band that is louder than its neighbours. One that loses over 1 dB gets it back.

    Its edges stay where they were, so that the neighbours gain nothing.
    """
    plain = Spectrum((edges[0], *centres, edges[-1]), (densities[0], *densities, densities[-1]), interpolation)
    knots = np.sort(np.concatenate([edges, centres]))
    heights = plain.density(knots)
    within = np.linspace(edges[:-1], edges[1:], 2 * _STEPS + 1)[1::2]
    robbed = powers > _ONE_DECIBEL * plain.density(within).mean(axis=0) * np.diff(edges)
    for _ in range(_ROUNDS):
        spectrum = Spectrum.from_breakpoints(list(zip(knots, heights, strict=True)), interpolation)
        heights[1::2] *= np.where(robbed, powers / (spectrum.density(within).mean(axis=0) * np.diff(edges)), 1)
    return spectrum


def overall_level(spectrum: Spectrum) -> float:
    return 10 * math.log10(spectrum.moment(0) / REFERENCE**2)


def look_like_levels(frequencies: Sequence[float], values: Sequence[float]) -> bool:
    """They are of the size of a test's decibels, and stand at the centres of bands."""
    loud = all(_QUIETEST <= value <= _LOUDEST for value in values)
    return loud and len(values) > 2 and min(frequencies) > 0 and bool(_bands_of(np.diff(np.log2(frequencies))))


def _bands_of(steps: Floats) -> list[str]:
    return [name for name, width in BANDS.items() if (np.abs(steps - width) < _NOMINAL).all()]


def _width(steps: Floats, bands: str | None) -> float:
    fitting = [name for name in _bands_of(steps) if bands in (None, name)]
    if len(fitting) > 1:
        raise InputError('One band does not show its width. Give bands = "octave" or "third-octave".')
    if not fitting:
        raise InputError(
            f"Levels in dB need the centres of {bands or 'octave or third-octave'} bands, rising and with none left "
            "out."
        )
    return BANDS[fitting[0]]
