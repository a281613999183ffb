"""Reads a `box` study: an enclosure of plates on a shaker or under sound."""

import math
from typing import Any

from tracker.assess.enclosure.assessment import assess_box
from tracker.assess.enclosure.response import Shaking, Sound
from tracker.assess.enclosure.structure import FACES, AddedMass, Enclosure, Point, Support
from tracker.assess.results import Assessment
from tracker.assess.vibration.modal import Base, Pressure
from tracker.campaigns.studies.endurance import ENDURANCE_KEYS, read_endurance
from tracker.campaigns.studies.spectra import correlation_length, read_damping, read_load, read_material
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import InputError, suggestion
from tracker.formats.toml.quantities import needed, one, quantity
from tracker.formats.toml.sections import Section, as_list, as_text

_KEYS = ("size", "faces", "thickness", "material", "damping", "modes", "element_size", "support", "mass")
_PLACES = ("perimeter", "corners", "points")
_AXES = ("x", "y", "z")


def assess(study: Study) -> Assessment:
    study.allow(_KEYS, "base", "pressure", ENDURANCE_KEYS)
    keys = study.keys
    box = _enclosure(keys)
    modes = keys.checked("modes", _count)
    return assess_box(
        box,
        read_material(keys),
        _load(study, box),
        read_damping(study, keys),
        read_endurance(study),
        modes=modes,
        element_size=one(keys, "element_size", "m"),
        confidence=study.confidence,
    )


def _enclosure(keys: Section) -> Enclosure:
    size = keys.needed("size", keys.checked("size", _point))
    if not all(side == 0 or 1e-4 <= side <= 1000 for side in size):
        keys.refuse("size is in metres, each side from 0.0001 to 1000.")
    thickness = _thickness(keys, list(FACES) if size[2] else ["bottom"])
    bare = Enclosure(size, thickness, ())
    supports = tuple(_support(table, bare) for table in keys.sections("support", (*_PLACES, "fixing", "patch")))
    masses = tuple(
        AddedMass(
            needed(table, "mass", "kg"),
            table.text("face", FACES),
            table.checked("at", _point),
            one(table, "patch", "m"),
        )
        for table in keys.sections("mass", ("mass", "face", "at", "patch"))
    )
    return Enclosure(size, thickness, supports, masses)


def _thickness(keys: Section, usual: list[str]) -> dict[str, float]:
    faces = keys.checked("faces", _faces)
    if not isinstance(given := keys.values.get("thickness"), dict) or "value" in given:
        return dict.fromkeys(faces or usual, needed(keys, "thickness", "m"))
    table = keys.section("thickness", faces or usual)
    return {name: needed(table, name, "m") for name in faces or usual}


def _support(table: Section, box: Enclosure) -> Support:
    if sum(key in table for key in _PLACES) != 1:
        table.refuse("give one of perimeter (a face), corners (a face) and points.")
    clamped = table.needed("fixing", table.text("fixing", ("pinned", "clamped"))) == "clamped"
    patch = one(table, "patch", "m")
    if face := table.text("corners", FACES):
        return Support(points=box.corners(face), clamped=clamped, patch=patch)
    points = table.checked("points", lambda rows: tuple(map(_point, as_list(rows))))
    return Support(table.text("perimeter", FACES), points or (), clamped, patch)


def _load(study: Study, box: Enclosure) -> Shaking | Sound:
    keys = study.keys
    load = read_load(study, *(("axis",) if "base" in keys else ("faces", "correlation_height")))
    if not isinstance(load, Base):
        return _sound(keys.section("pressure"), load, box)
    table = keys.section("base")
    if "axis" not in table and len(box.thickness) == 1:
        return Shaking(load.spectrum, FACES[next(iter(box.thickness))].across)
    return Shaking(load.spectrum, _AXES.index(table.needed("axis", table.text("axis", _AXES))))


def _sound(table: Section, load: Pressure, box: Enclosure) -> Sound:
    faces = table.checked("faces", _faces) or list(box.thickness)
    for name in faces:
        box.check_has(name)
    level = faces in (["bottom"], ["top"])
    if "correlation_lengths" in table and "correlation_height" not in table and not level:
        table.refuse("give correlation_height too: the correlation length along z in metres, or inf.")
    height = table.checked("correlation_height", correlation_length)
    if height is not None and height < 1e-9:
        table.refuse("correlation_height should be above zero, in metres.")
    return Sound(load.spectrum, tuple(faces), (*load.correlation_lengths, height or math.inf))


def _faces(values: Any) -> list[str]:
    names = [as_text(value).lower() for value in as_list(values)]
    for name in names:
        if name not in FACES:
            raise InputError(f'there is no face "{name}".{suggestion(name, list(FACES))}')
    if not names or len(set(names)) < len(names):
        raise InputError("name at least one face, and each only once.")
    return names


def _point(values: Any) -> Point:
    if len(as_list(values)) not in (2, 3):
        raise InputError("give [x, y, z] in metres, or [x, y] where z is 0.")
    x, y, z = (*(quantity(value, "m") for value in values), 0.0)[:3]
    return x, y, z


def _count(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int):
        raise InputError("give one whole number: how many of the lowest modes to use.")
    return value
