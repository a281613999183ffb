"""Reads a `stress-strength` study."""

from tracker.assess.assumed_units import doubted_margin
from tracker.assess.results import Assessment
from tracker.assess.strength.stress_strength import assess_stress_strength
from tracker.campaigns.studies.logged import LOGGED_KEYS
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.variables import read_variable
from tracker.domain.notes import Note

_FILTERS = [key for key in LOGGED_KEYS if key not in ("characteristic", "tests", "attributes")]


def assess(study: Study) -> Assessment:
    study.allow("strength", "stress", "correlation", _FILTERS)
    strength, stress = (read_variable(study, study.keys, key) for key in ("strength", "stress"))
    if (strength.unit is None) != (stress.unit is None):
        unit = strength.unit or stress.unit
        study.notes.append(Note("Only one side has a unit, so both are taken to be in {unit}.", unit=unit))
        study.notes.extend(doubted_margin(strength.mean, stress.mean))
    correlation = study.keys.number("correlation") or 0.0
    return assess_stress_strength(strength, stress, correlation=correlation, confidence=study.confidence)
