"""Test time where articles run side by side: the equivalent single system, whose hours are those of all the tests."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cached_property
from itertools import accumulate

from tracker.domain.records import Test
from tracker.domain.text import fold

_TOUCHING = 1e-7  # hours, by which two tests may seem to overlap through rounding


@dataclass(frozen=True)
class Stretch:
    """One test, or several that overlap."""

    tests: list[Test]
    begun: list[float]  # the hours after its own beginning at which each began
    start: float  # on the time axis

    @cached_property
    def end(self) -> float:
        return self.start + math.fsum(test.duration or 0 for test in self.tests)

    def at(self, place: int, hours: float) -> float:
        """Where on the axis one of its tests had run for these hours."""
        if len(self.tests) == 1:
            return min(self.start + hours, self.end)
        (starts, started), (ends, ended) = self._edges
        moment = self.begun[place] + min(hours, self.tests[place].duration or 0)
        begun, over = bisect_left(starts, moment), bisect_left(ends, moment)
        run = ended[over] + (begun - over) * moment - started[begun]
        return self.end if moment >= ends[-1] else min(self.start + run, self.end)

    @cached_property
    def _edges(self) -> list[tuple[list[float], list[float]]]:
        """Its tests' starts and their ends, each in order and with their running sums."""
        ends = (begun + (test.duration or 0) for begun, test in zip(self.begun, self.tests, strict=True))
        return [(times, [0.0, *accumulate(times)]) for times in (sorted(self.begun), sorted(ends))]


class Timeline:
    def __init__(self, tests: Sequence[Test], zone: tzinfo) -> None:
        """`tests` are in the order in which they were run."""
        self.stretches: list[Stretch] = []
        for group in _overlapping(sorted(_started(in_turn(tests), zone), key=lambda pair: pair[0])):
            start = self.stretches[-1].end if self.stretches else 0.0
            self.stretches.append(Stretch([test for _, test in group], [at - group[0][0] for at, _ in group], start))
        self._places = {t.id: (n, place) for n, s in enumerate(self.stretches) for place, t in enumerate(s.tests)}

    def __contains__(self, test: str) -> bool:
        return test in self._places

    @property
    def hours(self) -> float:
        return self.stretches[-1].end if self.stretches else 0.0

    def stretch_of(self, test: str) -> int:
        return self._places[test][0]

    def at(self, test: str, hours: float) -> float:
        """The hours that all tests had run when this one had run for `hours`."""
        number, place = self._places[test]
        stretch = self.stretches[number]
        stated = dict(stretch.tests[place].shared_hours or ()).get(hours)
        if stated is None or not self._is_whole[number]:
            return stretch.at(place, hours)
        return stretch.end if math.isclose(stretch.start + stated, stretch.end) else stretch.start + stated

    @cached_property
    def _is_whole(self) -> list[bool]:
        """Whether each stretch still has all the hours that its file gave at a failure."""
        most = ([total for test in s.tests for _, total in test.shared_hours or ()] for s in self.stretches)
        return [max(m, default=0) <= (s.end - s.start) * (1 + 1e-9) for m, s in zip(most, self.stretches, strict=True)]


def in_turn(tests: Sequence[Test]) -> list[Test]:
    """An article's tests of one day, in one file, go by the numbers in their ids, and not by the order of the rows."""
    places, ordered = defaultdict(list), list(tests)
    for place, test in enumerate(tests):
        if test.article and test.source and (test.date or test.together):
            places[fold(test.article), test.date, test.source, re.sub(r"\d+", "0", test.id)].append(place)
    for alike in (alike for alike in places.values() if len(alike) > 1):
        by_number = sorted(alike, key=lambda place: [(len(n), n) for n in re.findall(r"[1-9]\d*", tests[place].id)])
        for place, other in zip(alike, by_number, strict=True):
            ordered[place] = tests[other]
    return ordered


def _started(tests: Sequence[Test], zone: tzinfo) -> Iterator[tuple[float, Test]]:
    """Each test with its start, in hours on a clock. Those with no article wait for each other, as an article's do."""
    origin = next((_seconds(test.date, zone) for test in tests if test.date), 0.0)
    free: dict[Hashable, float] = {}
    groups: dict[str, float] = {}
    latest = undated = 0.0  # when all the tests so far have ended, and when the undated ones have
    for test in tests:
        start = max((_seconds(test.date, zone) - origin) / 3600, undated or -math.inf) if test.date else latest
        if test.together:
            start = groups.setdefault(fold(test.together), start)
        line = fold(test.article) if test.article else (test.id,) if test.together else None
        start = max(start, free.get(line, start))
        free[line] = start + (test.duration or 0)
        latest, undated = max(latest, free[line]), undated if test.date else max(undated, free[line])
        yield start, test


def _seconds(date: str, zone: tzinfo) -> float:
    moment = datetime.fromisoformat(date)
    return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()


def _overlapping(started: list[tuple[float, Test]]) -> list[list[tuple[float, Test]]]:
    groups: list[list[tuple[float, Test]]] = []
    end = -math.inf
    for start, test in started:
        if start >= end - _TOUCHING:
            groups.append([])
        groups[-1].append((start, test))
        end = max(end, start + (test.duration or 0))
    return groups
