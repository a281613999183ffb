"""Strays that broke a limit, and attributes that told of a failure, which were then voided or corrected."""

from collections import defaultdict
from collections.abc import Iterator

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.breaking_strays import breaking_strays
from tracker.campaigns.qualification.doubtful_attributes import (
    is_bad_news,
    may_tell_of_failure,
    names_telling_of_failure,
)
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.strays import quantities
from tracker.campaigns.record import Record
from tracker.domain.bounds import Bound
from tracker.domain.near_misses import may_stand_for
from tracker.domain.notes import Note
from tracker.domain.text import listed


def strays_taken_out(record: Record) -> Iterator[tuple[str, News]]:
    """Each with its test."""
    lost: dict[str, set[str]] = defaultdict(set)
    for revision, tests in _corrections(record).items():
        before = record.at(revision - 1)
        for test in tests:
            lost[test].update(_lost(before, record, test))
    for test, names in sorted((test, sorted(names)) for test, names in lost.items() if names):
        note = Note(
            "Test {id} may have failed by what was logged as {names}, and that was voided or corrected.",
            id=test,
            names=listed(names),
        )
        yield test, News(Fact.values_corrected(names), note)


def _corrections(record: Record) -> dict[int, set[str]]:
    """By revision, the tests that lost something under a name that may matter. Reading a revision is slow."""
    limited = {name for c in record.plan.characteristics if c.has_limits for name in (c.name, c.derived_from) if name}

    def matters(name: str) -> bool:
        return may_tell_of_failure(name) or any(may_stand_for(name, other) for other in limited)

    corrected = defaultdict(set)
    for value in record.values.retired():
        if value.record.characteristic not in limited and matters(value.record.characteristic):
            corrected[value.retired or 0].add(value.record.test)
    for version in (version for version in record.test_versions if version.retired):
        then, now = version.record, record.tests.get(version.record.id)
        if now is None or then.void_reason:
            continue
        changed = ((name, text) for name, text in then.attributes.items() if now.attributes.get(name) != text)
        if now.void_reason or any(matters(name) or is_bad_news(name, text) for name, text in changed):
            corrected[version.retired or 0].add(then.id)
    return corrected


def _lost(before: Record, now: Record, test: str) -> Iterator[str]:
    """To amend a name, and keep the value, loses nothing. Nor does it to record the failure."""
    if test not in now.ledger.place or test not in before.ledger.place:
        return
    result = now.ledger.tests[now.ledger.place[test]]
    if result.voided or not (result.events or test in names_telling_of_failure(now)):
        yield from names_telling_of_failure(before).get(test, ())
    for known in before.plan.characteristics:
        names = {stray.name for stray in breaking_strays(before, known) if stray.test == test}
        if result.voided:
            yield from names
        elif names and known.name not in result.out_of_tolerance:
            was, has = _numbers(before, test), _numbers(now, test)
            kept = [numbers for name, numbers in has.items() if name in names or numbers != was.get(name)]
            yield from (name for name in names if not any(was[name] <= numbers for numbers in kept))


def _numbers(record: Record, test: str) -> dict[str, set[float]]:
    """By name, as they were entered. Of a packed curve, its extremes."""
    numbers: dict[str, set[float]] = defaultdict(set)
    texts = list(record.tests[test].attributes.items())
    for m in record.values.rows(test=test):
        if m.text:
            texts.append((m.characteristic, m.text))
        elif m.value == m.value:
            numbers[m.characteristic].add(m.value if m.entered is None else m.entered)
    for curve in (curve for curve in record.values.curves if curve.test == test):
        numbers[curve.characteristic].update(end for end in (curve.least, curve.most) if end is not None)
    for name, text in texts:
        numbers[name].update(value.number if isinstance(value, Bound) else value for value, _ in quantities(text))
    return numbers
