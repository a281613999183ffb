"""A life study's units from a campaign: each article until its first failure, or at the age that it has reached."""

import math
import re
from collections.abc import Callable

from tracker.campaigns.endurance.ages import (
    Amounts,
    Failure,
    Spell,
    ages_at_failure,
    amounts_of,
    failures_in,
    histories,
    hours_of,
)
from tracker.campaigns.endurance.articles import untimed_notes
from tracker.campaigns.endurance.counted_twice import counted_twice_note, hours_in_doubt
from tracker.campaigns.record import Record
from tracker.campaigns.studies.logged import chosen_tests, note_configurations
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import InputError
from tracker.domain.ledger import DefectResult
from tracker.domain.near_misses import is_near_miss, mentions
from tracker.domain.notes import Caution, Note
from tracker.domain.text import listed
from tracker.formats.life_data import LifeData
from tracker.formats.toml.sections import as_text

Tests = list[list[str]]  # those that make each unit's life


def logged_lives(study: Study) -> tuple[LifeData, Tests]:
    record, name = study.record(study.campaign), study.keys.text("age")
    standing = [test for test in record.ledger.tests if not test.voided]
    tests = chosen_tests(study, study.keys, record, standing, unlabelled_failures=True)
    amounts, unit = amounts_of(record, name) if name else (hours_of(tests), "h")
    each, counts = histories(record, tests, amounts), _counting(study, record)
    ends = [next((f for f in failures if counts(f.defect)), None) for failures in failures_in(record, each)]
    lives = [(_until(spells, end), end) for spells, end in zip(each, ends, strict=True)]
    if ageless := [end.spell.test.id for _, end in lives if end and (not end.spell.known or not end.age)]:
        what = f'value of "{name}"' if name else "duration"
        raise InputError(f"The failure in {listed(ageless)} has no age. Give its test a {what} above zero.")
    aged = [(spells, end) for spells, end in lives if spells[-1].end]
    if not aged:
        raise InputError(
            f"No test of this selection has {'that value' if name else 'a duration'}, so no unit has an age."
        )
    study.intake.taken.update(spell.test.id for spells, _ in lives for spell in spells)
    _tell(study, record, lives)
    sooner = ages_at_failure(record, name, unit) if name else {}
    if unmarked := [test.id for test in tests if sooner.get(test.id) and not test.events]:
        raise InputError(f"An age at failure is given in {listed(unmarked)}, but no defect. Add the defect.")
    data = LifeData(
        [_age_of(end, sooner) if end else spells[-1].end for spells, end in aged],
        [end is not None for _, end in aged],
        [_last_good(end) for _, end in aged],
        [1] * len(aged),
        [None] * len(aged),
        unit or name,
        [],
    )
    return data, [[spell.test.id for spell in spells if spell.end > spell.start] for spells, _ in aged]


def stresses_of(study: Study, name: str, units: Tests) -> tuple[list[float], str | None]:
    """With their unit."""
    levels, unit = amounts_of(study.record(study.campaign), name)
    if lacking := [test for tests in units for test in tests if test not in levels]:
        raise InputError(f'These tests have no value of the stress "{name}": {listed(lacking)}. Amend them.')
    for tests in (tests for tests in units if len({levels[test] for test in tests}) > 1):
        raise InputError(
            f'One article ran at several levels of "{name}", in {listed(tests)}. A stress law takes one each.'
        )
    return [levels[tests[0]] for tests in units], unit


def _counting(study: Study, record: Record) -> Callable[[DefectResult | None], bool]:
    """Which defects end a life. One that nothing describes may be of the kind asked for, and is taken to be."""
    keys = study.keys
    key, component = "defect" if "defect" in keys else "mode", keys.text("component")
    names = keys.checked(key, lambda value: [as_text(name) for name in (value if isinstance(value, list) else [value])])
    if (component and names is not None) or ("defect" in keys and "mode" in keys):
        keys.refuse("give only one of defect, mode and component.")
    if not (component or names):
        return lambda _: True
    family = record.plan.component_family(component) if component else set()
    asked = [record.defect(name) for name in names or ()]
    wanted = {defect.id for defect in asked}
    which = listed(names or [component or ""])
    study.notes.append(
        Note("This is the life against {names} alone. The product fails sooner by all modes together.", names=which)
    )

    def counts(defect: DefectResult | None) -> bool:
        if defect and (defect.id in wanted or defect.component in family):
            return True
        if defect and any(is_named_alike(defect.title or defect.id, other.title or other.id) for other in asked):
            study.notes.append(
                Caution(
                    '"{name}" is left out, though it is named nearly as the defect asked for. List both in the study, '
                    "or give it another title.",
                    name=defect.title or defect.id,
                )
            )
        unknown = defect is None or (defect.component is None if component else _is_undescribed(defect))
        if unknown:
            study.notes.append(Note("Some failures do not say what failed, and are taken to be of this kind."))
        return unknown

    return counts


def is_named_alike(one: str, two: str) -> bool:
    return is_near_miss(one, two) or (mentions(one, two) and mentions(two, one))


def _is_undescribed(defect: DefectResult) -> bool:
    """An id such as D7 was given by the tracker, where one such as Wear names a mode."""
    return defect.unexplained or (defect.title is None and bool(re.fullmatch(r"D\d+|.*/\d+", defect.id)))


def _age_of(end: Failure, stated: Amounts) -> float:
    sooner = stated.get(end.spell.test.id) if end.hours is None else None
    return min(end.age, end.spell.start + sooner) if sooner else end.age


def _until(spells: list[Spell], end: Failure | None) -> list[Spell]:
    return spells[: spells.index(end.spell) + 1] if end else spells


def _last_good(end: Failure | None) -> float:
    """A defect with no time, in a test that went on after it, came at some time in that test."""
    went_on = end and end.hours is None and end.spell.test.stated_outcome in ("pass", "running")
    return end.spell.start if end and went_on else math.nan


def _source(record: Record, units: int) -> Note:
    if units == 1:
        return Note(
            "The study takes the age of 1 unit from the record, as of revision {revision}.", revision=record.revision
        )
    return Note(
        "The study takes the ages of {units:,} units from the record, as of revision {revision}.",
        units=units,
        revision=record.revision,
    )


def _tell(study: Study, record: Record, lives: list[tuple[list[Spell], Failure | None]]) -> None:
    used = [spell for spells, _ in lives for spell in spells]
    study.notes.append(_source(record, len(lives)))
    study.notes.extend(untimed_notes(used))
    taken = {spell.test.id for spell in used}
    if "age" not in study.keys and (twice := [test for test in hours_in_doubt(record) if test in taken]):
        # A requirement has its own doubt on them, which a named person can accept.
        study.notes.append(counted_twice_note(twice).grave_if(study.intake.tests is None))
    note_configurations(study, [spell.test for spell in used])
    if late := [end.spell.test.id for _, end in lives if end and end.hours is None and math.isnan(_last_good(end))]:
        study.notes.append(Note("Failures with no time are put at the ends of their tests: {ids}.", ids=listed(late)))
    if loose := [spell.test.id for spell in used if not spell.test.article and spell.end]:
        note = Note("No article is named in {ids}. Each such test is taken for a new unit.", ids=listed(loose))
        study.notes.append(note.grave_if(any(spell.test.article for spell in used) and bool(study.intake.tests)))
