"""Whether a row says what the record already does, however it was saved."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from tracker.campaigns.history.audit import shown
from tracker.domain.entries import Batch, Entry, Measurements
from tracker.domain.records import IMPLIED, Measurement, Test
from tracker.domain.text import fold

_Values = dict[str, list[Measurement]]  # by characteristic
_folded = lru_cache(maxsize=4096)(fold)


def digest(entry: Entry, batch: Batch) -> str:
    """What a row says, apart from its id and from how it was saved."""
    if not batch.defines_tests and not batch.by_place:
        return IMPLIED
    fields = sorted((name, _comparable(value)) for name, value in entry.fields.items() if value not in (None, {}))
    findings = [(fold(f.id or ""), fold(f.title or ""), f.time) for f in entry.findings]
    said = fields, entry.defects, findings, sorted(map(repr, _value_keys(entry.measurements)))
    return hashlib.sha256(repr(said).encode()).hexdigest()[:32]


def field_changes(test: Test, given: dict[str, Any], own_row: bool, may_grow: bool) -> tuple[dict[str, Any], list[str]]:
    """The fields to set, and the changes among them that contradict the record. `may_grow` is for a running list."""
    fields: dict[str, Any] = {}
    conflicts = []
    for name, value in given.items():
        old = getattr(test, name)
        if name == "attributes":
            spelling = {fold(key): key for key in old}
            said = {spelling.get(fold(key), key): text for key, text in value.items()}
            differing = {key: text for key, text in said.items() if _comparable(old.get(key)) != _comparable(text)}
            conflicts += [
                f"{k} {shown(old.get(k))} → {shown(v)}"
                for k, v in differing.items()
                if own_row or (k in old and not (may_grow and v.startswith(old[k])))
            ]
            fields |= {name: old | differing} if differing else {}
        elif name == "date" and may_grow and old:  # a logger's clock does not overrule the log
            continue
        elif _comparable(old or None) != _comparable(value or None) and (value is not None or own_row):
            fields[name] = value
            if own_row or (old is not None and not (may_grow and name == "duration" and value > old)):
                conflicts.append(f"{name} {shown(old)} → {shown(value)}")
    return fields, conflicts


def _comparable(value: Any) -> Any:
    if isinstance(value, dict):
        return sorted((fold(key), fold(text)) for key, text in value.items())
    return fold(value) if isinstance(value, str) else f"{value:.12g}" if isinstance(value, float) else value


def _value_keys(measurements: Iterable[Measurement]) -> Iterator[tuple[Any, ...]]:
    """A spreadsheet keeps 15 digits, so a re-saved value may differ beyond them."""
    column = Measurements.of(measurements).column
    numbers = (
        [None if x is None else f"{x:.12g}" for x in column(name)] for name in ("value", "position", "lower", "upper")
    )
    return zip(map(_folded, column("characteristic")), *numbers, column("text"), column("recorded"), strict=True)


def unmatched(these: list[Measurement], those: list[Measurement]) -> list[Measurement]:
    if not (these and those):
        return these
    spare = Counter(_value_keys(those))
    left = []
    for measurement, key in zip(these, _value_keys(these), strict=True):
        spare[key] -= 1
        if spare[key] < 0:
            left.append(measurement)
    return left


def says_the_same(stored: list[Measurement], given: Measurements) -> bool:
    """A quick look, for a file that comes again. Where it says no, they may still match in `unmatched`."""
    return len(stored) == len(given) and Counter(stored) == Counter(given)


def grouped(measurements: Measurements) -> Measurements:
    """In the order of `by_name`."""
    names = measurements.columns["characteristic"]
    rank = {name: place for place, name in enumerate(dict.fromkeys(names))}
    return measurements.at(sorted(range(len(names)), key=[rank[name] for name in names].__getitem__))


def by_name(measurements: Iterable[Measurement]) -> _Values:
    groups: _Values = defaultdict(list)
    for measurement in measurements:
        groups[measurement.characteristic].append(measurement)
    return groups
