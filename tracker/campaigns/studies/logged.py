"""A study's numbers from a campaign's measurements."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tracker.campaigns.record import Record
from tracker.campaigns.studies.study import Study
from tracker.campaigns.values.details import measurements
from tracker.campaigns.values.results import MeasurementResult, judged
from tracker.campaigns.values.values import notes_on_gaps
from tracker.campaigns.views import select_tests
from tracker.domain.errors import InputError
from tracker.domain.fields import LABELS
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import bare
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.text import fold, listed
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.toml.sections import Section, as_list, as_text

Floats = NDArray[np.float64]

# `kind` is the study's own key, so the kind of test is `test_kind`.
_FILTERS = {"test_kind" if label == "kind" else label: label for label in LABELS}
LOGGED_KEYS = ("campaign", "characteristic", *_FILTERS, "tests", "attributes")


@dataclass(frozen=True, slots=True)
class Logged:
    """The counted values of one characteristic, in its unit and in the order of their tests."""

    characteristic: Characteristic
    values: Floats
    positions: list[float | None]
    tests: list[str]
    articles: list[str | None]
    lower: list[float | None]  # each value's tightest limits, the plan's and its own
    upper: list[float | None]
    out_of_tolerance: int | None  # None where no value has a limit
    results: list[TestResult]
    exceeded: list[bool]  # the reading was one such as >150

    def only(self, places: list[int]) -> "Logged":
        names = ("positions", "tests", "articles", "lower", "upper", "results", "exceeded")
        lists = {name: getattr(self, name) for name in names}
        kept: dict[str, Any] = {name: [items[place] for place in places] for name, items in lists.items()}
        return replace(self, values=self.values[places], **kept)


@dataclass(frozen=True, slots=True)
class Curves:
    characteristic: Characteristic
    positions: Floats  # rising
    values: Floats  # a row for each test
    tests: list[str]
    articles: list[str | None]
    lower: list[float | None]  # at each position
    upper: list[float | None]
    out_of_tolerance: int | None  # None where no value has a limit


def chosen_tests(
    study: Study, section: Section, record: Record, among: Sequence[TestResult], *, unlabelled_failures: bool = False
) -> list[TestResult]:
    """In order. `section` may have its own filters, or take the study's."""
    labels = {label: section.text(key) or study.keys.text(key) for key, label in _FILTERS.items()}
    tests = select_tests(among, **labels)
    if unlabelled_failures:  # a label that is missing hides none
        wanted = {label: fold(value) for label, value in labels.items() if value}
        tests += [t for t in among if t.events and all(fold(getattr(t, k) or v) == v for k, v in wanted.items())]
    if named := section.checked("tests", lambda ids: {record.test(as_text(test)).id for test in as_list(ids)}):
        tests = [test for test in tests if test.id in named]
    wanted = section.section("attributes").values
    tests = [
        t for t in tests if all(t.attributes.get(k, "").casefold() == str(v).casefold() for k, v in wanted.items())
    ]
    chosen = {test.id for test in tests if study.intake.tests is None or test.id in study.intake.tests}
    return [test for test in record.ledger.tests if test.id in chosen or test.id in study.intake.unfiltered]


def note_configurations(study: Study, used: Sequence[TestResult]) -> None:
    if len(configurations := list(dict.fromkeys(test.configuration or "–" for test in used))) > 1:
        study.notes.append(Note("The values pool configurations: {names}.", names=listed(configurations)))


def _source(record: Record, name: str, values: int, tests: set[str]) -> Note:
    said = {"name": name, "revision": record.revision}
    if len(tests) == 1:
        return Note("The study takes {name} from test {id} alone, as of revision {revision}.", id=min(tests), **said)
    return Note(
        "The study takes {values:,} values of {name} from {tests:,} tests, as of revision {revision}.",
        values=values,
        tests=len(tests),
        **said,
    )


def _with_strays(
    study: Study, record: Record, found: list[MeasurementResult], tests: Collection[str]
) -> list[MeasurementResult]:
    """They have no positions, so a curve takes none."""
    if not study.intake.strays or not found or any(value.position is not None for value in found):
        return found
    strays = (m for m in study.intake.strays if m.characteristic == found[0].name and m.test in tests)
    return sorted([*found, *judged(record.values, strays)], key=lambda value: record.ledger.place[value.test])


def logged(study: Study, section: Section, *, censored: bool = False) -> Logged:
    """What `section` selects. A `censored` study also takes readings such as >150."""
    record = study.record(section.text("campaign") or study.campaign)
    name = section.needed("characteristic", section.text("characteristic"))
    running = study.intake.running or section.text("survivors") == "pass"
    among = [*record.ledger.counted, *(record.ledger.running if running else ())]
    chosen = {test.id: test for test in chosen_tests(study, section, record, among)}
    found = _with_strays(study, record, measurements(record, name, tests=chosen), chosen)
    if not found:
        section.refuse(f'no counted test of this selection has a value of "{name}".')
    if bounds := [
        f"{value.text} in {value.test}" for value in found if value.bound and (value.bound.below or not censored)
    ]:
        section.refuse(
            f'"{name}" has readings that are only bounds: {listed(bounds)}. A study cannot take them as exact, and '
            "leaving them out would bias it. Measure them on a range that holds them, or judge the characteristic "
            "by its tolerance."
        )
    if unusable := list(dict.fromkeys(value.test for value in found if value.value is None and not value.bound)):
        # Leaving them out would drop the very values that may have failed.
        section.refuse(f'"{name}" is not a finite number in {listed(unusable)}. Amend or void each such test.')
    gaps = record.values.gaps([found[0].name])
    study.notes.extend(notes_on_gaps(gap for gap in gaps if gap.test in chosen))
    used = [chosen[value.test] for value in found]
    study.intake.taken.update(test.id for test in used)
    study.notes.append(_source(record, found[0].name, len(found), {test.id for test in used}))
    note_configurations(study, used)
    return Logged(
        _with_the_unit_in_its_name(record.plan.characteristic(name)),
        np.array([value.bound.number if value.bound else value.value for value in found], dtype=np.float64),
        [value.position for value in found],
        [test.id for test in used],
        [test.article for test in used],
        [value.lower for value in found],
        [value.upper for value in found],
        sum(v.verdict == "fail" for v in found) if any(v.verdict for v in found) else None,
        used,
        [value.bound is not None for value in found],
    )


def specimens_kept(study: Study, tests: Sequence[str], articles: Sequence[str | None], margins: Floats) -> list[int]:
    """The places of the results to use: all, or where a requirement asks for it, each article's least margin."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for place, (test, article) in enumerate(zip(tests, articles, strict=True)):
        groups[bare(article) if article else (test,)].append(place)  # a test is of one article, named or not
    study.intake.shared.update(articles[places[0]] or tests[places[0]] for places in groups.values() if len(places) > 1)
    if not study.intake.one_per_article:
        return list(range(len(articles)))
    return sorted(min(places, key=lambda place: margins[place]) for places in groups.values())


def margins_of(rows: Floats, lower: ArrayLike | None, upper: ArrayLike | None) -> Floats:
    """Each row's least distance inside the limits. With no limit, the further from the mean, the less."""
    low, high = (np.asarray(limit, dtype=np.float64) for limit in (lower, upper))  # None is NaN
    inside = np.fmin(rows - low, high - rows)
    return np.asarray(np.nanmin(-np.abs(rows - rows.mean(axis=0)) if np.isnan(inside).all() else inside, axis=1))


def _with_the_unit_in_its_name(known: Characteristic) -> Characteristic:
    return replace(known, unit=known.unit or name_and_unit(known.name)[1])


def logged_curves(study: Study, section: Section) -> Curves:
    """One curve a test, all on one grid."""
    data = logged(study, section)
    name = data.characteristic.name
    places: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for place, (test, position) in enumerate(zip(data.tests, data.positions, strict=True)):
        if position is None:
            raise InputError(f'"{name}" has a value with no position in test {test}, so it is not a curve.')
        places[test].append((position, place))
    (first, grid), *_ = rows = [(test, sorted(points)) for test, points in places.items()]
    positions = [position for position, _ in grid]
    if len(set(positions)) < len(positions):
        raise InputError(f'"{name}" has two values at one position in test {first}.')
    span = positions[-1] - positions[0]
    for test, points in rows:
        same = len(points) == len(grid) and all(
            math.isclose(a, b, rel_tol=0, abs_tol=1e-9 * span) for a, (b, _) in zip(positions, points, strict=True)
        )
        if not same:
            raise InputError(f'The curves of "{name}" in tests {first} and {test} are on different grids of positions.')
    order = [[place for _, place in points] for _, points in rows]
    lower, upper = (
        [
            tightest((limits[place] for place in column if limits[place] is not None), default=None)
            for column in zip(*order, strict=True)
        ]
        for limits, tightest in ((data.lower, max), (data.upper, min))
    )
    articles = [data.articles[row[0]] for row in order]
    return Curves(
        data.characteristic,
        np.array(positions),
        data.values[order],
        list(places),
        articles,
        lower,
        upper,
        data.out_of_tolerance,
    )
