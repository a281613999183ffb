"""What stops a panel's or a box's result from being relied on."""

from collections.abc import Iterator

import numpy as np

from tracker.assess.vibration.spectrum import Floats, Spectrum
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution

STRONGER_ABOVE = Caution(
    "The load is stronger above the highest mode than on the modes found, so the life may be much too long."
)
_STRONGER = 2
_SMALL_DEFLECTION = 0.2  # RMS over thickness, so that peaks stay near half of it


def large_deflection(ratio: float) -> Iterator[Caution]:
    if ratio > _SMALL_DEFLECTION:
        yield Caution(
            "The deflection is not small: its RMS is {ratio} of the thickness, so linear theory does not hold.",
            ratio=format_number(ratio, digits=2),
        )


def is_stronger_above(spectrum: Spectrum, frequencies: Floats) -> bool:
    """A run with fewer modes speaks for the ones left out only while the load on those is no stronger."""
    highest = float(frequencies.max())
    beyond = spectrum.density([highest, *(f for f in spectrum.frequencies if f > highest)]).max()
    return bool(beyond > _STRONGER * np.median(spectrum.density(frequencies)))
