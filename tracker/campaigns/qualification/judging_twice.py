"""Judges a requirement as recorded, and again with every doubt settled against the product."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.doubts import DOUBTS
from tracker.campaigns.qualification.judging import judge
from tracker.campaigns.qualification.reading import Reading, as_recorded
from tracker.campaigns.qualification.settling import Doubt, settled
from tracker.campaigns.qualification.signatures import News, Signatures
from tracker.campaigns.record import Record
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.text import fold, listed
from tracker.domain.verdicts import Judgement


@dataclass(frozen=True, slots=True)
class Judged:
    judgement: Judgement  # as recorded, but with the way to close it that leaves no doubt
    doubts: tuple[News, ...] = ()  # those that made the difference, where it is met
    to_clear: tuple[Note, ...] = ()  # what would meet it even with them


def judge_twice(record: Record, requirement: Requirement) -> Judged:
    reading = as_recorded(record, requirement)
    recorded = judge(reading)
    strict_reading, arisen = settled(reading, DOUBTS)
    strict = judge(strict_reading) if arisen else recorded
    if recorded.verdict != "met":
        return Judged(replace(recorded, to_close=strict.to_close or recorded.to_close))
    deciding = [] if strict.verdict == "met" else _deciding(reading, list(arisen))
    doubts = [arisen[doubt] for doubt in deciding]
    if leaning := _leaning_on_failures(reading, [doubt for doubt in DOUBTS if doubt not in deciding]):
        doubts.append(leaning)
    return Judged(recorded, tuple(doubts), strict.to_close)


def _holds(reading: Reading, doubts: Sequence[Doubt] = ()) -> bool:
    return judge(settled(reading, doubts)[0]).verdict == "met"


def _deciding(reading: Reading, arisen: list[Doubt]) -> list[Doubt]:
    """Sets of doubts that are each enough to undo the verdict, with none to spare, until the rest undo nothing."""
    deciding: list[Doubt] = []
    while not _holds(reading, enough := [doubt for doubt in arisen if doubt not in deciding]):
        for doubt in reversed(enough):
            if not _holds(reading, fewer := [other for other in enough if other is not doubt]):
                enough = fewer
        deciding += enough
    return [doubt for doubt in arisen if doubt in deciding]


def _leaning_on_failures(reading: Reading, doubts: Sequence[Doubt]) -> News | None:
    """A failure that is not fixed is never what qualifies: not by its values, its count or its configuration."""
    unfixed = _unfixed_failures(reading)
    if not unfixed:
        return None
    counted = [test for test in reversed(reading.trials) if test.number]
    trailing = sum(
        1 for _ in takewhile(lambda test: test.id in unfixed or test.id in reading.record.dated_ahead, counted)
    )
    configurations = {fold(test.configuration or ""): test.configuration for test in counted[: trailing + 1]}
    for configuration in configurations.values() or [None]:
        premise = reading.with_current(configuration)
        if not all(_holds(other) and _holds(other, doubts) for other in (premise, premise.without(unfixed))):
            ids = [test.id for test in reading.trials if test.id in unfixed]
            note = Note(
                "It is met only with the help of a failure that is not fixed, among {ids}. "
                "Fix it, and show the requirement in a test that succeeds.",
                ids=listed(ids),
            )
            return News(Fact.doubt(Fact.UNFIXED_FAILURE, ids), note)
    return None


def _unfixed_failures(reading: Reading) -> set[str]:
    """Whoever closed a requirement out saw the tests until then."""
    dealt_with = reading.mended("fixed", "verified", "waived")
    seen = Signatures(reading.record).revision("close-out", reading.requirement.id) if reading.kind == "manual" else 0
    failures = (test.id for test in reading.trials if test.events and test.id not in dealt_with)
    return {test for test in failures if reading.record.logged_at[test] > seen}
