"""Each article's history."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields
from statistics import linear_regression

from tracker.campaigns.endurance.ages import Amounts, Failure, Spell, amounts_of, failures_in, histories, hours_of
from tracker.campaigns.record import Record
from tracker.campaigns.values.results import judged
from tracker.campaigns.values.values import Values
from tracker.domain.errors import InputError, NotFoundError, suggestion
from tracker.domain.ledger import TestResult
from tracker.domain.notes import Note
from tracker.domain.plan import CYCLES
from tracker.domain.records import Outcome, State
from tracker.domain.shown import Shown
from tracker.domain.text import fold, listed
from tracker.domain.tolerance import Verdict


@dataclass(frozen=True, slots=True)
class Article(Shown):
    article: str
    tests: int  # all but the voided
    hours: float | None
    defects: int  # a defect that it showed twice is one
    failures: int  # each sighting is one
    cycles: float | None
    configurations: tuple[str, ...]  # in order
    running: bool
    last_test: str


@dataclass(frozen=True, slots=True)
class TestOfArticle:
    test: str
    date: str | None
    configuration: str | None
    outcome: Outcome
    duration: float | None
    hours: float | None  # the article's, by the end of this test
    cycles: float | None


@dataclass(frozen=True, slots=True)
class SeenOnArticle:
    defect: str | None  # None for a value out of tolerance
    title: str | None
    status: State | None
    test: str
    hours: float | None  # the article's
    timed: bool  # otherwise those are at the end of the test


@dataclass(frozen=True, slots=True)
class Reading:
    test: str
    hours: float | None  # the article's, by the end of the test
    cycles: float | None
    value: float | None
    text: str | None
    verdict: Verdict | None


@dataclass(frozen=True, slots=True)
class Drift:
    """How one characteristic moved as the article aged."""

    name: str
    unit: str | None
    readings: tuple[Reading, ...]
    change: float | None  # from the first number to the last
    per_1000_hours: float | None  # the slope of a straight line through them


@dataclass(frozen=True, slots=True)
class ArticleDetail(Article):
    history: tuple[TestOfArticle, ...]
    sighted: tuple[SeenOnArticle, ...]
    characteristics: tuple[Drift, ...]
    notes: tuple[Note, ...]


def on_articles(record: Record) -> list[TestResult]:
    return [test for test in record.ledger.tests if test.article and not test.voided]


def articles(record: Record) -> list[Article]:
    """In the order of their first tests."""
    tests = on_articles(record)
    each, cycles = histories(record, tests, hours_of(tests)), _cycles(record)[0] if tests else {}
    return [_article(*pair, cycles) for pair in zip(each, failures_in(record, each), strict=True)]


def article(record: Record, name: str) -> ArticleDetail:
    every = on_articles(record)
    if not (tests := [test for test in every if fold(test.article or "") == fold(name)]):
        hint = suggestion(name, {test.article or "" for test in every})
        raise NotFoundError(f'No test of campaign "{record.name}" has the article "{name}".{hint}')
    (cycles, counter), (spells,) = _cycles(record), histories(record, tests, hours_of(tests))
    (failures,), (by_cycles,) = failures_in(record, [spells]), histories(record, tests, cycles)
    summary = _article(spells, failures, cycles)
    history = [
        TestOfArticle(s.test.id, s.test.date, s.test.configuration, s.test.outcome, s.test.duration,
                      None if summary.hours is None else s.end, None if summary.cycles is None else other.end)
        for s, other in zip(spells, by_cycles, strict=True)
    ]  # fmt: skip
    return ArticleDetail(
        **{field.name: getattr(summary, field.name) for field in fields(Article)},
        history=tuple(history),
        sighted=tuple(_seen(failure, aged=summary.hours is not None) for failure in failures),
        characteristics=tuple(
            d for d in _drifts(record.values_of([t.id for t in tests]), history) if d.name != counter
        ),
        notes=untimed_notes(spells) if summary.hours is not None else (),
    )


def untimed_notes(spells: Iterable[Spell]) -> tuple[Note, ...]:
    untimed = [spell.test.id for spell in spells if not spell.known]
    return (Note("The age leaves out {ids}, for which no duration is given.", ids=listed(untimed)),) if untimed else ()


def _cycles(record: Record) -> tuple[Amounts, str | None]:
    """With the name that they go by. There are none where they are not plain counts."""
    in_cycles = [c.name for c in record.plan.characteristics if c.counts_cycles]
    for name in (*CYCLES, *in_cycles[:1]):
        with suppress(InputError):
            amounts = amounts_of(record, name)[0]
            if min(amounts.values(), default=-1) >= 0:
                return amounts, next((c.name for c in record.plan.characteristics if fold(c.name) == fold(name)), name)
    return {}, None


def _article(spells: list[Spell], failures: list[Failure], cycles: Amounts) -> Article:
    tests = [spell.test for spell in spells]
    counted = [cycles[test.id] for test in tests if test.id in cycles]
    return Article(
        article=tests[0].article or "",
        tests=len(tests),
        hours=spells[-1].end if any(spell.known for spell in spells) else None,
        defects=len({failure.defect.id for failure in failures if failure.defect}),
        failures=len(failures),
        cycles=sum(counted) if counted else None,
        configurations=tuple({fold(name): name for test in tests if (name := test.configuration)}.values()),
        running=any(test.running for test in tests),
        last_test=tests[-1].id,
    )


def _seen(failure: Failure, *, aged: bool) -> SeenOnArticle:
    defect, test = failure.defect, failure.spell.test
    where = test.id, failure.age if aged else None, failure.hours is not None
    if defect is None:
        return SeenOnArticle(None, listed(test.out_of_tolerance), None, *where)
    return SeenOnArticle(defect.id, defect.title, defect.status, *where)


def _drifts(values: Values, history: list[TestOfArticle]) -> list[Drift]:
    """Curves are left out, but not what is derived from them."""
    by_test, by_name = defaultdict(list), defaultdict(list)
    for value in judged(values, (m for m in (*values.rows(position=None), *values.derived()) if not m.superseded)):
        by_test[value.test].append(value)
    for step in history:
        for v in by_test[step.test]:
            by_name[v.name, v.unit].append(Reading(step.test, step.hours, step.cycles, v.value, v.text, v.verdict))
    return [_drift(*key, readings) for key, readings in by_name.items()]


def _drift(name: str, unit: str | None, readings: list[Reading]) -> Drift:
    numbers = [(reading.hours or 0.0, reading.value) for reading in readings if reading.value is not None]
    ages, values = [age for age, _ in numbers], [value for _, value in numbers]
    fits = len(set(ages)) > 1 and max(map(abs, values)) < 1e100
    change = float(f"{values[-1] - values[0]:.12g}") if len(values) > 1 else None
    return Drift(name, unit, tuple(readings), change, 1000 * linear_regression(ages, values).slope if fits else None)
