"""How old an article was in each of its tests: in hours, or in the sum of a characteristic such as cycles."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

from tracker.campaigns.record import Record
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.text import fold
from tracker.domain.timeline import in_turn
from tracker.formats.values.bounds import read_bound
from tracker.formats.values.numbers import is_missing, read_quantity
from tracker.formats.values.verdicts import is_age_at_failure

Amounts = Mapping[str, float]  # by test


@dataclass(frozen=True, slots=True)
class Spell:
    """One test of an article."""

    test: TestResult
    start: float
    end: float
    known: bool  # the test says how much age it added

    def age_at(self, hours: float | None) -> float:
        """A sighting with no time came by the test's end."""
        if hours is None or not self.test.duration or hours >= self.test.duration:
            return self.end
        return self.start + hours * ((self.end - self.start) / self.test.duration)


@dataclass(frozen=True, slots=True)
class Failure:
    spell: Spell
    hours: float | None  # into its test
    defect: DefectResult | None  # None for a value out of tolerance with no defect

    @property
    def age(self) -> float:
        return self.spell.age_at(self.hours)


def hours_of(tests: Iterable[TestResult]) -> Amounts:
    return {test.id: test.duration for test in tests if test.duration is not None}


def amounts_of(record: Record, name: str) -> tuple[Amounts, str | None]:
    """Each test's one value of a characteristic, with its unit; or else of an attribute. `>1e7` counts as 1e7."""
    try:
        known = record.plan.characteristic(name)
    except NotFoundError:
        if found := _attributes(record, name):
            return found, None
        raise
    amounts: dict[str, float] = {}
    for m in (m for m in record.values.single(known.name) if not record.tests[m.test].void_reason):
        value = bound.number if (bound := m.bound(known)) and not bound.below else m.value
        if not math.isfinite(value) or amounts.setdefault(m.test, value) != value:
            raise InputError(f'Test {m.test} should have one exact number for "{known.name}". Amend it.')
    return {**_attributes(record, name), **amounts}, known.unit


def ages_at_failure(record: Record, age: str, unit: str | None) -> Amounts:
    """From a column such as `Failed at`, which stood beside that of the `age`, and is in its unit."""
    names = {c.name for c in record.plan.characteristics if c.unit in (None, unit, age)}
    names |= {name for test in record.tests.values() for name in test.attributes}
    stated = sorted(name for name in names if is_age_at_failure(name) and fold(name) != fold(age))
    return {test: value for name in stated for test, value in amounts_of(record, name)[0].items()}


def _attributes(record: Record, name: str) -> dict[str, float]:
    """An import keeps a column with no unit as one."""
    found = {}
    for test in (test for test in record.tests.values() if test.attributes and not test.void_reason):
        for text in (text for key, text in test.attributes.items() if fold(key) == fold(name) and not is_missing(text)):
            try:
                bound = read_bound(text)
                number, unit = (
                    (bound[0].number, bound[1]) if bound and not bound[0].below else read_quantity(text, None)
                )
            except InputError as error:
                raise error.within(f'test {test.id}, "{name}"') from None
            if unit or not math.isfinite(number):
                raise InputError(
                    f'Test {test.id} has "{text}" for "{name}". Give a plain number, or plan it with a unit.'
                )
            found[test.id] = number
    return found


def histories(record: Record, tests: Iterable[TestResult], amounts: Amounts) -> list[list[Spell]]:
    """One for each article. A test that names none is of an article of its own."""
    results = {test.id: test for test in tests}
    found: dict[Hashable, list[Spell]] = defaultdict(list)
    for test in (results[stored.id] for stored in in_turn([record.tests[name] for name in results])):
        if (added := amounts.get(test.id, 0.0)) < 0:
            raise InputError(f"An age cannot be negative, but test {test.id} adds {added:g} to it. Amend it.")
        spells = found[fold(test.article) if test.article else (test.id,)]
        start = spells[-1].end if spells else 0.0
        spells.append(Spell(test, start, float(f"{start + added:.15g}"), test.id in amounts))
    return list(found.values())


def failures_in(record: Record, each: list[list[Spell]]) -> list[list[Failure]]:
    """For each of these histories, by age."""
    sighted = defaultdict(list)
    for defect in record.ledger.defects:
        for seen in defect.sightings:
            sighted[seen.test].append((seen.time, defect))

    def of(spell: Spell) -> list[Failure]:
        found = [Failure(spell, hours, defect) for hours, defect in sighted.get(spell.test.id, ())]
        return [Failure(spell, None, None)] if not found and spell.test.out_of_tolerance else found

    return [sorted((f for spell in spells for f in of(spell)), key=lambda failure: failure.age) for spells in each]
