"""Reads a `panel` study."""

from tracker.assess.results import Assessment
from tracker.assess.vibration.panel import assess_panel
from tracker.assess.vibration.plate import Panel
from tracker.campaigns.studies.endurance import ENDURANCE_KEYS, read_endurance
from tracker.campaigns.studies.spectra import read_damping, read_load, read_material
from tracker.campaigns.studies.study import Study
from tracker.formats.toml.quantities import needed, several


def assess(study: Study) -> Assessment:
    keys = study.keys
    study.allow("size", "thickness", "material", "damping", "modes", "base", "pressure", ENDURANCE_KEYS)
    size, modes = keys.needed("size", several(keys, "size", "m")), keys.numbers("modes")
    if len(size) != 2:
        keys.refuse("size is two lengths in metres, such as [0.3, 0.2].")
    if modes is not None and (len(modes) != 2 or not all(count.is_integer() for count in modes)):
        keys.refuse("modes are two whole numbers: the most half-waves along x and y, such as [9, 9].")
    return assess_panel(
        Panel((size[0], size[1]), needed(keys, "thickness", "m"), read_material(keys)),
        read_load(study),
        read_damping(study, keys),
        modes=(int(modes[0]), int(modes[1])) if modes else None,
        endurance=read_endurance(study),
        confidence=study.confidence,
    )
