"""Reads a `fatigue` study."""

import re
from typing import Any

from tracker.assess.results import Assessment
from tracker.assess.vibration.fatigue import assess_fatigue, assess_resonance
from tracker.campaigns.studies.endurance import ENDURANCE_KEYS, read_endurance
from tracker.campaigns.studies.spectra import SPECTRUM_KEYS, read_damping, read_load, read_spectrum
from tracker.campaigns.studies.study import Study
from tracker.domain.units import conversion
from tracker.formats.toml.quantities import needed, written


def assess(study: Study) -> Assessment:
    keys = study.keys
    study.allow(SPECTRUM_KEYS, ENDURANCE_KEYS, "base", "resonance")
    endurance = read_endurance(study)
    if "base" not in keys and "resonance" not in keys:
        spectrum = read_spectrum(study, keys, "MPa")
        return assess_fatigue(spectrum, keys.needed("sn", endurance), confidence=study.confidence)
    if "base" not in keys or "resonance" not in keys:
        keys.refuse("[base] and [resonance] go together: the base's spectrum, and the frequency and damping.")
    for key in (
        "spectrum",
        "interpolation",
        "bands",
        "unit",
        "trace",
        "column",
        "peaks",
        "characteristic",
        "tests",
        "attributes",
    ):
        if key in keys:
            keys.refuse(f"with a resonance, {key} belongs under [base].")
    resonance = keys.section("resonance", ("frequency", "damping", "stress_per_g"))
    return assess_resonance(
        read_load(study).spectrum,
        needed(resonance, "frequency", "Hz"),
        read_damping(study, resonance),
        stress_per_g=resonance.checked("stress_per_g", _per_g),
        endurance=endurance,
        confidence=study.confidence,
    )


def _per_g(value: Any) -> float:
    """In MPa. Its unit may be written with the g or without."""
    number, unit = written(value)
    return conversion(unit and re.sub(r" ?/ ?[gG]$", "", unit), "MPa")(number)
