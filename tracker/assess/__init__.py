"""Reliability from measured characteristics, strength and loads: numbers in, frozen results out."""

from importlib import import_module
from typing import TYPE_CHECKING

from tracker.assess.results import Assessment

_HOMES = {
    "Distribution": "distributions",
    "distribution": "distributions",
    "fit_distribution": "distributions",
    "assess_stress_strength": "stress_strength",
    "Part": "parts",
    "counted_part": "parts",
    "stated_part": "parts",
    "assess_system": "system",
    "limit_state": "sampling.limit_state",
    "Limits": "curve",
    "curve_from_margins": "curve",
    "curve_from_summary": "curve",
    "curve_from_values": "curve",
    "Segment": "excursion",
    "excursion_from_summary": "excursion",
    "excursion_from_values": "excursion",
    "tolerance_from_summary": "tolerance",
    "tolerance_from_values": "tolerance",
    "Spectrum": "vibration.spectrum",
    "Endurance": "vibration.life",
    "Material": "vibration.modal",
    "Base": "vibration.modal",
    "Pressure": "vibration.modal",
    "Panel": "vibration.plate",
    "assess_fatigue": "vibration.fatigue",
    "assess_resonance": "vibration.fatigue",
    "assess_panel": "vibration.panel",
    "LoadedPart": "loads.capacity",
    "assess_capacity": "loads.capacity",
    "assess_damage": "loads.damage",
    "RandomLoading": "loads.gust",
    "dryden_moments": "loads.gust",
    "HoledPanel": "loads.holed_panel",
    "load_from_curves": "loads.load",
    "load_from_model": "loads.load",
    "load_from_table": "loads.load",
    "Enclosure": "enclosure.structure",
    "Support": "enclosure.structure",
    "AddedMass": "enclosure.structure",
    "Shaking": "enclosure.response",
    "Sound": "enclosure.response",
    "assess_box": "enclosure.assessment",
}  # No name may be that of a module here, which would take its place once imported.

__all__ = ["Assessment"]
__all__ += list(_HOMES)

if TYPE_CHECKING:
    from tracker.assess.enclosure.assessment import assess_box as assess_box
    from tracker.assess.enclosure.response import Shaking as Shaking
    from tracker.assess.enclosure.response import Sound as Sound
    from tracker.assess.enclosure.structure import AddedMass as AddedMass
    from tracker.assess.enclosure.structure import Enclosure as Enclosure
    from tracker.assess.enclosure.structure import Support as Support
    from tracker.assess.loads.capacity import LoadedPart as LoadedPart
    from tracker.assess.loads.capacity import assess_capacity as assess_capacity
    from tracker.assess.loads.damage import assess_damage as assess_damage
    from tracker.assess.loads.gust import RandomLoading as RandomLoading
    from tracker.assess.loads.gust import dryden_moments as dryden_moments
    from tracker.assess.loads.holed_panel import HoledPanel as HoledPanel
    from tracker.assess.loads.load import load_from_curves as load_from_curves
    from tracker.assess.loads.load import load_from_model as load_from_model
    from tracker.assess.loads.load import load_from_table as load_from_table
    from tracker.assess.measured.curve import Limits as Limits
    from tracker.assess.measured.curve import curve_from_margins as curve_from_margins
    from tracker.assess.measured.curve import curve_from_summary as curve_from_summary
    from tracker.assess.measured.curve import curve_from_values as curve_from_values
    from tracker.assess.measured.excursion import Segment as Segment
    from tracker.assess.measured.excursion import excursion_from_summary as excursion_from_summary
    from tracker.assess.measured.excursion import excursion_from_values as excursion_from_values
    from tracker.assess.measured.tolerance import tolerance_from_summary as tolerance_from_summary
    from tracker.assess.measured.tolerance import tolerance_from_values as tolerance_from_values
    from tracker.assess.sampling.limit_state import limit_state as limit_state
    from tracker.assess.strength.distributions import Distribution as Distribution
    from tracker.assess.strength.distributions import distribution as distribution
    from tracker.assess.strength.distributions import fit_distribution as fit_distribution
    from tracker.assess.strength.stress_strength import assess_stress_strength as assess_stress_strength
    from tracker.assess.strength.system import assess_system as assess_system
    from tracker.assess.strength.system_parts import Part as Part
    from tracker.assess.strength.system_parts import counted_part as counted_part
    from tracker.assess.strength.system_parts import stated_part as stated_part
    from tracker.assess.vibration.fatigue import assess_fatigue as assess_fatigue
    from tracker.assess.vibration.fatigue import assess_resonance as assess_resonance
    from tracker.assess.vibration.life import Endurance as Endurance
    from tracker.assess.vibration.modal import Base as Base
    from tracker.assess.vibration.modal import Material as Material
    from tracker.assess.vibration.modal import Pressure as Pressure
    from tracker.assess.vibration.panel import assess_panel as assess_panel
    from tracker.assess.vibration.plate import Panel as Panel
    from tracker.assess.vibration.spectrum import Spectrum as Spectrum
else:

    def __getattr__(name: str) -> object:
        # The functions load on first use, so that naming a result type does not load numpy.
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
