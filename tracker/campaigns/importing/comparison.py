"""Whether a row says what the record already does, however it was saved."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from tracker.campaigns.digests import comparable, of_row, value_keys
from tracker.domain.entries import Batch, Entry, Measurements, places_of
from tracker.domain.records import IMPLIED, Measurement, Test
from tracker.domain.text import fold, spelt_out

_Values = dict[str, list[Measurement]]  # by characteristic


def digest(entry: Entry, batch: Batch) -> str:
    """A row that only adds to a test is no account of it, and has none."""
    return of_row(entry) if batch.defines_tests or batch.by_place else IMPLIED


def field_changes(test: Test, given: dict[str, Any], own_row: bool, may_grow: bool) -> tuple[dict[str, Any], list[str]]:
    """The fields to set, and the changes among them that contradict the record. `may_grow` is for a running list."""
    fields: dict[str, Any] = {}
    conflicts = []
    for name, value in given.items():
        old = getattr(test, name)
        if name == "attributes":
            spelling = {fold(key): key for key in old}
            said = {spelling.get(fold(key), key): text for key, text in value.items()}
            differing = {key: text for key, text in said.items() if comparable(old.get(key)) != comparable(text)}
            conflicts += [
                f"{k} {spelt_out(old.get(k))} → {spelt_out(v)}"
                for k, v in differing.items()
                if own_row or (k in old and not (may_grow and v.startswith(old[k])))
            ]
            fields |= {name: old | differing} if differing else {}
        elif old and ((name == "date" and may_grow) or (name == "together" and not own_row)):
            continue  # a logger's clock does not overrule the log, nor a later table the name of the first
        elif name == "shared_hours":  # they follow from its failures, which are compared
            fields |= {name: value} if value != old else {}
        elif comparable(old or None) != comparable(value or None) and (value is not None or own_row):
            fields[name] = value
            if own_row or (old is not None and not (may_grow and name == "duration" and value > old)):
                conflicts.append(f"{name} {spelt_out(old)} → {spelt_out(value)}")
    return fields, conflicts


def unmatched(these: list[Measurement], those: list[Measurement]) -> list[Measurement]:
    if not (these and those):
        return these
    spare = Counter(value_keys(those))
    left = []
    for measurement, key in zip(these, value_keys(these), strict=True):
        spare[key] -= 1
        if spare[key] < 0:
            left.append(measurement)
    return left


def says_the_same(stored: list[Measurement], given: Measurements) -> bool:
    """A quick look, for a file that comes again. Where it says no, they may still match in `unmatched`."""
    return len(stored) == len(given) and Counter(stored) == Counter(given)


def grouped(measurements: Measurements) -> Measurements:
    """In the order of `by_name`."""
    places = places_of(measurements.columns["characteristic"]).values()
    together = all(isinstance(rows, range) for rows in places)
    return measurements if together else measurements.at([row for rows in places for row in rows])


def by_name(measurements: Iterable[Measurement]) -> _Values:
    groups: _Values = defaultdict(list)
    for measurement in measurements:
        groups[measurement.characteristic].append(measurement)
    return groups


def stem_of(source: str | None) -> str:
    return fold(PurePath(source or "").stem)


def revived(stored: list[Measurement], given: Iterable[Measurement]) -> set[str]:
    """The characteristics with a value that is superseded on record, though not in the file."""
    retried = [m for m in stored if m.superseded]
    return {m.characteristic for m in unmatched(retried, [m for m in given if m.superseded])} if retried else set()
