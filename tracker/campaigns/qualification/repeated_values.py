"""Tests whose measured values repeat those of other tests, one after another, as chance would not have them do."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tracker.campaigns.qualification.studies import characteristics_studied
from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import bare, numbers_in
from tracker.domain.order import day_of, has_own_date
from tracker.domain.text import fold

_FEWEST = 3  # different values in a run
_CHANCE = 0.01  # that the record would have such a run anywhere
_CHANCE_AGAINST_LABELS = 0.001
_TRIED = 10  # of the earliest places that begin alike, and of the latest
_LONG = 50  # a run of so many that is no copy is not searched again from each of its tests
_FEWEST_POINTS = 8  # different values in one test's curve

_FOUND = WeakKeyDictionary[Record, set[str]]()  # each reading of one record asks again


class _Value(NamedTuple):
    """All that one test has of one characteristic."""

    least: float
    most: float
    total: float
    points: int

    @property
    def is_fine(self) -> bool:
        """It has more than one significant digit."""
        return any(float(f"{end:.1g}") != end for end in (self.least, self.most))


def repeating_others(record: Record) -> set[str]:
    """The later of each two. Factors and required levels are set, and so may repeat."""
    if record not in _FOUND:
        studied = {name for requirement in record.plan.requirements for name in characteristics_studied(requirement)}
        observed = [c for c in record.plan.characteristics if not c.factor and c.required is None]
        log, found = _Log(record, [c.name for c in observed]), set[str]()
        for known in observed:
            judged = known.has_limits or fold(known.name) in studied
            found.update(_Column(log, known.name, judged=judged).copies())
        _FOUND[record] = found
    return _FOUND[record]


class _Log:
    """The counted tests in the order of their entry, with their values."""

    def __init__(self, record: Record, names: list[str]) -> None:
        self.record = record
        self.tests = sorted(record.ledger.counted, key=lambda test: record.tests[test.id].entry)
        self.values = defaultdict[str, dict[str, _Value]](dict)
        for e in record.values.extents(names):
            least, most, total = (float(f"{number:.9g}") for number in (e.least, e.most, e.total))
            self.values[e.test][e.characteristic] = _Value(least, most, total, e.values)

    def agree(self, one: TestResult, other: TestResult) -> bool:
        """One has all the values of the other, and they state no two kinds: a mass may be noted in each."""
        these, those = self.values[one.id].items(), self.values[other.id].items()
        return (these <= those or those <= these) and not _differ(fold(one.kind or ""), fold(other.kind or ""))

    def are_told_apart(self, one: TestResult, other: TestResult) -> bool:
        """By their days, their configurations, or the numbers of their articles."""
        return any(map(_differ, self._labels(one), self._labels(other)))

    def _labels(self, test: TestResult) -> tuple[str, str, str]:
        dated = test.date and has_own_date(self.record.tests[test.id])
        day = day_of(test.date or "", self.record.zone).isoformat() if dated else ""
        return day, bare(test.configuration or ""), numbers_in(test.article or "") or bare(test.article or "")


class _Column:
    """One characteristic down the log. One that nothing judges may be a setting, which another article would repeat."""

    def __init__(self, log: _Log, name: str, *, judged: bool) -> None:
        self.log, self.name, self.judged = log, name, judged
        self.tests = [test for test in log.tests if name in log.values[test.id]]
        self.values = [log.values[test.id][name] for test in self.tests]
        self.counts = Counter(self.values)

    def copies(self) -> Iterator[str]:
        if len(self.counts) < len(self.values):
            yield from self._runs()
            yield from self._files_sorted_otherwise() if self.judged else ()
            yield from self._curves() if self.judged else ()

    def _runs(self) -> Iterator[str]:
        begun, searched = defaultdict[tuple[_Value, ...], list[int]](list), 0
        for place in range(len(self.values) - _FEWEST + 1):
            alike = begun[tuple(self.values[place : place + _FEWEST])]
            for earlier in {*alike[:_TRIED], *alike[-_TRIED:]} if place >= searched else ():
                length = self._length(earlier, place)
                if is_copy := self._is_no_chance(earlier, place, length):
                    yield from (test.id for test in self.tests[place : place + length])
                if is_copy or length > _LONG:
                    searched = max(searched, place + length)
            alike.append(place)

    def _length(self, earlier: int, place: int) -> int:
        steps = range(len(self.tests) - place)
        return next(
            (n for n in steps if not self.log.agree(self.tests[earlier + n], self.tests[place + n])), len(steps)
        )

    def _is_no_chance(self, earlier: int, place: int, length: int) -> bool:
        """A reading is as likely as it is common in the campaign. One that equals the last tells nothing."""
        run = self.values[place : place + length]
        if len(set(run)) < _FEWEST or self._is_a_cycle(earlier, place + length):
            return False
        apart = any(self.log.are_told_apart(self.tests[earlier + n], self.tests[place + n]) for n in range(length))
        moved = (value for value, last in zip(run, [None, *run], strict=False) if value != last)
        telling = [value for value in moved if not apart or (self.judged and value.is_fine)]
        places = math.comb(max(len(self.values) - 2 * length, 0) + 2, 2)
        chance = places * math.prod((self.counts[value] - 1) / (len(self.values) - 1) for value in telling)
        return chance < (_CHANCE_AGAINST_LABELS if apart else _CHANCE)

    def _is_a_cycle(self, start: int, end: int) -> bool:
        """One article, in one source, goes round the same readings over twice, as when a rig steps its settings."""
        first = self.tests[start]
        alike = all((test.article, test.source) == (first.article, first.source) for test in self.tests[start:end])
        return bool(first.article) and alike and all(self.counts[value] > 2 for value in self.values[start:end])

    def _files_sorted_otherwise(self) -> Iterator[str]:
        files = defaultdict[str, list[tuple[_Value, TestResult]]](list)
        for value, test in zip(self.values, self.tests, strict=True):
            if test.source:
                files[test.source].append((value, test))
        first: dict[tuple[_Value, ...], list[TestResult]] = {}
        for rows in files.values():
            rows.sort(key=lambda row: (row[0], sorted(self.log.values[row[1].id].items())))
            values, tests = tuple(value for value, _ in rows), [test for _, test in rows]
            earlier = first.setdefault(values, tests)
            telling = len({value for value in values if value.is_fine}) > _FEWEST
            if telling and earlier is not tests and all(map(self.log.agree, earlier, tests)):
                yield from (test.id for test in tests)

    def _curves(self) -> Iterator[str]:
        """Here one test holds the whole run."""
        seen = set()
        for value, test in zip(self.values, self.tests, strict=True):
            if value.points >= _FEWEST_POINTS and self.counts[value] > 1:
                stored = self.log.record.values.stored(test=test.id, characteristic=self.name)
                points = tuple(m.value for m in stored if math.isfinite(m.value))
                if points in seen and len(set(points)) >= _FEWEST_POINTS:
                    yield test.id
                seen.add(points)


def _differ(one: str, other: str) -> bool:
    return bool(one and other) and one != other
