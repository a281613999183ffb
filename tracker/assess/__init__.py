"""Reliability from measured characteristics, strength and loads: numbers in, frozen results out."""

from typing import TYPE_CHECKING

from tracker.assess.results import Assessment
from tracker.domain.lazy import Lazy

# So that naming a result type does not load numpy. No name may be that of a module here, which would take its place.
_LAZY = Lazy.of(
    __name__,
    {
        "enclosure.assessment": "assess_box",
        "enclosure.response": "Shaking Sound",
        "enclosure.structure": "AddedMass Enclosure Support",
        "life.assessment": "fit_life",
        "life.lives": "Stress",
        "loads.capacity": "LoadedPart assess_capacity",
        "loads.damage": "assess_damage",
        "loads.gust": "RandomLoading dryden_moments",
        "loads.holed_panel": "HoledPanel",
        "loads.load": "load_from_curves load_from_table",
        "loads.model_load": "load_from_model",
        "loads.structure": "Structure load_from_structure",
        "measured.curve": "Limits curve_from_margins curve_from_summary curve_from_values",
        "measured.excursion": "Segment excursion_from_summary excursion_from_values",
        "measured.tolerance": "tolerance_from_summary tolerance_from_values",
        "sampling.limit_state": "limit_state",
        "strength.distributions": "Distribution distribution fit_distribution",
        "strength.stress_strength": "assess_stress_strength",
        "strength.system": "assess_system",
        "strength.system_parts": "Part counted_part stated_part",
        "vibration.fatigue": "assess_fatigue assess_resonance",
        "vibration.life": "Endurance",
        "vibration.modal": "Base Material Pressure",
        "vibration.panel": "assess_panel",
        "vibration.plate": "Panel",
        "vibration.spectrum": "Spectrum",
    },
)

__all__ = ["Assessment"]
__all__ += list(_LAZY)

if TYPE_CHECKING:
    from tracker.assess.enclosure.assessment import assess_box as assess_box
    from tracker.assess.enclosure.response import Shaking as Shaking
    from tracker.assess.enclosure.response import Sound as Sound
    from tracker.assess.enclosure.structure import AddedMass as AddedMass
    from tracker.assess.enclosure.structure import Enclosure as Enclosure
    from tracker.assess.enclosure.structure import Support as Support
    from tracker.assess.life.assessment import fit_life as fit_life
    from tracker.assess.life.lives import Stress as Stress
    from tracker.assess.loads.capacity import LoadedPart as LoadedPart
    from tracker.assess.loads.capacity import assess_capacity as assess_capacity
    from tracker.assess.loads.damage import assess_damage as assess_damage
    from tracker.assess.loads.gust import RandomLoading as RandomLoading
    from tracker.assess.loads.gust import dryden_moments as dryden_moments
    from tracker.assess.loads.holed_panel import HoledPanel as HoledPanel
    from tracker.assess.loads.load import load_from_curves as load_from_curves
    from tracker.assess.loads.load import load_from_table as load_from_table
    from tracker.assess.loads.model_load import load_from_model as load_from_model
    from tracker.assess.loads.structure import Structure as Structure
    from tracker.assess.loads.structure import load_from_structure as load_from_structure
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
    __getattr__, __dir__ = _LAZY.attribute, _LAZY.listing
