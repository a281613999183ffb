"""Reads a `life` study."""

import math
from dataclasses import dataclass, replace

from tracker.assess.life.assessment import LAWS, fit_life
from tracker.assess.life.lives import STRESS_LAWS, Stress
from tracker.assess.results import Assessment
from tracker.campaigns.studies.logged import LOGGED_KEYS
from tracker.campaigns.studies.logged_lives import is_named_alike, logged_lives, stresses_of
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import suggestion
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note
from tracker.domain.text import fold, listed, words_of
from tracker.domain.units import SAME, conversion, to_kelvin
from tracker.formats.life_data import LifeData, read_life_data
from tracker.formats.toml.quantities import one
from tracker.formats.toml.sections import Section

_OF_THE_RECORD = (
    *(key for key in LOGGED_KEYS if key not in ("campaign", "characteristic")),
    "defect",
    "component",
    "age",
)
_SCALES = {
    "celsius": "degC",
    "degc": "degC",
    "c": "degC",
    "kelvin": "K",
    "k": "K",
    "fahrenheit": "degF",
    "degf": "degF",
}


@dataclass(frozen=True, slots=True)
class _Levels:
    values: list[float]
    unit: str | None


def assess(study: Study) -> Assessment:
    keys = study.keys
    study.allow("data", "distribution", "at", "shape", "mode", "stress", _OF_THE_RECORD)
    stress = keys.section("stress", ("name", "law", "use", "unit"))
    name = stress.needed("name", stress.text("name")) if "stress" in keys else None
    data, levels = _from_file(study, name) if "data" in keys else _from_record(study, name)
    return fit_life(
        data.times,
        data.failed,
        distribution=keys.text("distribution", LAWS) or "weibull",
        confidence=study.confidence,
        at=one(keys, "at", data.unit),
        shape=keys.number("shape"),
        counts=data.counts,
        last_good=data.last_good,
        stress=_stress(study, stress, levels) if levels else None,
        unit=data.unit,
    )


def _from_file(study: Study, stress: str | None) -> tuple[LifeData, _Levels | None]:
    for key in (key for key in _OF_THE_RECORD if key in study.keys):
        study.keys.refuse(f'"{key}" selects from the record, and does not go with "data".')
    file = study.table(study.keys, "data")
    data, column = read_life_data(file, stress), file.column(stress) if stress else None
    if data.unmarked:
        study.notes.append(Note("The file marks no survivors, so every unit is taken to have failed at its age."))
    if data.harmed:
        study.notes.append(
            Caution(
                "These units are marked as survivors, yet their remarks may tell of a failure: {places}. "
                "Mark each as failed, or reword the remark.",
                places=listed(list(data.harmed)),
            )
        )
    if data.unused:
        study.notes.append(
            Note("The lives are pooled, whatever these columns say: {names}.", names=listed(data.unused))
        )
    return _of_one_mode(study, data), _Levels(column.values, column.unit) if column else None


def _of_one_mode(study: Study, data: LifeData) -> LifeData:
    """A failure by another mode is a suspension, at the last age at which the unit was known to be whole."""
    modes = {fold(mode): mode for mode, failed in zip(data.modes, data.failed, strict=True) if mode and failed}
    if (wanted := study.keys.text("mode")) is None:
        if len(modes) > 1:
            study.notes.append(
                Note("A failure by any of these modes ends a life: {names}.", names=listed(list(modes.values())))
            )
        return data
    if fold(wanted) not in modes:
        study.keys.refuse(f'no failure in the file has the mode "{wanted}".{suggestion(wanted, modes.values())}')
    for mode in (mode for key, mode in modes.items() if key != fold(wanted) and is_named_alike(mode, wanted)):
        study.notes.append(
            Caution(
                '"{name}" is left out, though it is named nearly as the mode asked for. Spell them alike, '
                "or give it another name.",
                name=mode,
            )
        )
    own = [
        failed and fold(mode or wanted) == fold(wanted) for mode, failed in zip(data.modes, data.failed, strict=True)
    ]
    if unnamed := sum(
        n for n, mode, failed in zip(data.counts, data.modes, data.failed, strict=True) if failed and not mode
    ):
        study.notes.append(Note("A failure that names no mode is taken to be of this one ({n} in all).", n=unnamed))
    study.notes.append(
        Note("This is the life against {names} alone. The product fails sooner by all modes together.", names=wanted)
    )
    ends = zip(data.times, data.last_good, own, strict=True)
    return replace(data, failed=own, times=[time if kept or math.isnan(good) else good for time, good, kept in ends])


def _from_record(study: Study, stress: str | None) -> tuple[LifeData, _Levels | None]:
    data, tests = logged_lives(study)
    return data, _Levels(*stresses_of(study, stress, tests)) if stress else None


def _stress(study: Study, section: Section, levels: _Levels) -> Stress:
    law, name = section.needed("law", section.text("law", STRESS_LAWS)), section.text("name") or ""
    stated = section.text("unit")
    if stated and levels.unit and conversion(stated, levels.unit) != SAME:
        section.refuse(f'"{name}" is in {levels.unit}, not in {stated}. Leave unit out; use may be "1.5 {stated}".')
    unit = levels.unit or stated or (_SCALES.get(words_of(name)[-1]) if law == "arrhenius" and words_of(name) else None)
    convert = to_kelvin(unit) if law == "arrhenius" else SAME
    if convert is None:
        section.refuse(f'Arrhenius\'s law needs a temperature. Say what "{name}" is in, as with unit = "degC".')
    if (use := one(section, "use", unit)) is None:
        if "at" in study.keys:
            section.refuse('a reliability needs the stress in use. Give "use".')
        use = min(levels.values)
        study.notes.append(
            Note(
                "No stress in use is given, so the figures are for the lowest tested, {level}.",
                level=format_number(use),
            )
        )
    else:
        level = f"{format_number(use)} {unit or ''}".strip()
        study.notes.append(Note("In use, {name} is {level}.", name=name, level=level))
    in_kelvin = "K" if law == "arrhenius" else unit
    return Stress([convert(level) for level in levels.values], law, convert(use), in_kelvin, name)
