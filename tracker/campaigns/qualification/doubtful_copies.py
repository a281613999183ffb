"""The doubts on whether a pass is a test of its own, or one that was entered again."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from datetime import date, datetime
from pathlib import PurePath

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.repeated_values import repeating_others
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import bare
from tracker.domain.notes import Note
from tracker.domain.order import day_of, has_own_date
from tracker.domain.text import fold, listed

_A_TEST = re.compile(r"^t(?:est)?(?=\d)")  # T1 is test 1


def passes_entered_twice(reading: Reading) -> Settled | None:
    """One article is not in two tests at one stated time. Nor does a sheet repeat another source by chance."""
    record, groups = reading.record, defaultdict[tuple[str, str, date], list[TestResult]](list)
    dated = [test for test in reading.trials if has_own_date(record.tests[test.id])]
    for test in sorted(dated, key=lambda test: record.logged_at[test.id]):
        when, article = test.date or "", bare(test.article or "")
        if "T" in when and (article or test.source):
            groups["time", article, datetime.fromisoformat(when)].append(test)
        groups["id", _A_TEST.sub("", bare(test.id)), day_of(when, record.zone)].append(test)
        if article:
            groups["article", article, day_of(when, record.zone)].append(test)
    for test in sorted(reading.trials, key=lambda test: record.logged_at[test.id]):
        if test.article and test.date is None:  # with no date, it takes both the article and nearly the same id
            groups["id", f"{_A_TEST.sub('', bare(test.id))} {bare(test.article)}", date.min].append(test)
    copies = {test.id for key, tests in groups.items() if len(tests) > 1 for test in _copies(record, key[0], tests)}
    copies.update(_rows_of_another_file(reading))
    copies.update(_same_readings(record, [tests for key, tests in groups.items() if key[0] == "article"]))
    if not (ids := [test.id for test in reading.trials if test.id in copies and test.success]):
        return None
    note = Note(
        "The pass of {ids} may have been entered twice. A test already on record has the same article and time or id, "
        "or the same day and values. "
        "Void each copy, or amend its date.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.ENTERED_TWICE, ids), note))


def values_entered_twice(reading: Reading) -> Settled | None:
    """Nor does a run of measured values, whatever the tests are called."""
    copies = repeating_others(reading.record)
    if not (ids := [test.id for test in reading.trials if test.id in copies and test.success]):
        return None
    note = Note(
        "The values of {ids} repeat those of other tests, one for one. Void each copy, or have this accepted.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.VALUES_TWICE, ids), note))


def _same_readings(record: Record, days: list[list[TestResult]]) -> Iterator[str]:
    """Each of `days` is one article's tests of a day. A reading that no other test has does not repeat by chance."""
    alike = defaultdict(list)
    for day, tests in enumerate(days):
        for test in (test for test in tests if "T" not in (test.date or "")):
            alike[day, fold(test.kind or ""), repr(_described(test))].append(test.id)
    if not (repeated := [ids for ids in alike.values() if len(ids) > 1]):
        return
    having = defaultdict(set)
    for test_id, values in _values(record).items():
        having[values].add(test_id)
    if len(having) < 2:  # values that are all the same tell nothing
        return
    equal = set(map(frozenset, having.values()))
    judged = record.values.tests_measured([known.name for known in record.plan.characteristics if known.has_limits])
    for ids in repeated:
        if ids[0] in judged and frozenset(ids) in equal:
            yield from ids[1:]


def _values(record: Record) -> dict[str, frozenset[Hashable]]:
    """By test, the extremes of each characteristic."""
    values = defaultdict[str, set[Hashable]](set)
    for extent in record.values.extents([known.name for known in record.plan.characteristics]):
        values[extent.test].add((extent.characteristic, extent.least, extent.most))
    return {test: frozenset(found) for test, found in values.items()}


def _described(test: TestResult) -> tuple[object, ...]:
    return test.stage, test.configuration, test.duration, test.notes, test.attributes


def _rows_of_another_file(reading: Reading) -> Iterator[str]:
    """A log saved again with another column: one file has no ids, and the later has every row of the earlier."""
    record, files = reading.record, defaultdict[str, list[TestResult]](list)
    for test in sorted((t for t in reading.trials if t.source), key=lambda test: record.logged_at[test.id]):
        files[test.source or ""].append(test)
    logs = {name: tests for name, tests in files.items() if len(tests) > 1}
    unnamed = {name for name, tests in logs.items() if tests[0].id.startswith(f"{PurePath(name).stem}:")}
    if not unnamed or len(logs) < 2:
        return
    values = _values(record)

    def facts(test: TestResult) -> Hashable:
        return has_own_date(record.tests[test.id]) and test.date, bare(test.article or ""), values.get(test.id)

    earlier: dict[Hashable, list[tuple[str, Counter[Hashable]]]] = defaultdict(list)  # by the facts of its first row
    for name, tests in logs.items():
        rows = Counter(map(facts, tests))
        repeated: Counter[Hashable] = Counter()
        for other, its_rows in (file for row in rows for file in earlier.get(row, ())):
            if {name, other} & unnamed and its_rows <= rows and _is_alike(tests[0], logs[other][0]):
                repeated |= its_rows
        for test in tests:
            repeated[facts(test)] -= 1
            if repeated[facts(test)] >= 0:
                yield test.id
        if len(rows) > 1:  # rows that are all the same tell nothing
            earlier[facts(tests[0])].append((name, rows))


def _is_alike(one: TestResult, other: TestResult) -> bool:
    pairs = ((getattr(one, label), getattr(other, label)) for label in ("kind", "stage", "configuration"))
    return not any(a and b and fold(a) != fold(b) for a, b in pairs)


def _copies(record: Record, shared: str, tests: list[TestResult]) -> Iterator[TestResult]:
    """Among tests that share a time, or a day with an id or an article, in the order of their entry."""
    one_source = len({t.source for t in tests}) == 1 and not (shared == "id" and tests[0].article)
    if shared != "time" and (one_source or all("T" in (t.date or "") for t in tests)):
        return
    first: dict[Hashable, dict[Hashable, TestResult]] = defaultdict(dict)  # of each sort, by their values
    for test in tests:
        rows = record.values.rows(test=test.id) if shared != "time" else []
        values = frozenset((m.characteristic, m.position, m.value) for m in rows)
        if any(_may_be_one(record, shared, earlier, test, bool(values)) for earlier in first[values].values()):
            yield test
        else:
            sort = bool(test.source), fold(test.kind or ""), "T" in (test.date or "")
            first[values].setdefault(
                (*sort, test.id) if shared == "time" and test.article and len(tests) < 50 else sort, test
            )


def _may_be_one(record: Record, shared: str, earlier: TestResult, test: TestResult, measured: bool) -> bool:
    labels = (
        (fold(earlier.kind or ""), fold(test.kind or "")),
        (bare(earlier.article or ""), bare(test.article or "")),
    )
    if any(one and other and one != other for one, other in labels):
        return False
    if shared == "time":
        return record.logged_at[earlier.id] < record.logged_at[test.id] or _is_pasted_again(record, earlier, test)
    if all("T" in (t.date or "") for t in (earlier, test)):
        return False
    if earlier.source == test.source:
        return shared == "id" and bool(earlier.article and test.article)
    return measured or shared == "id" or bool(earlier.source) != bool(test.source)


def _is_pasted_again(record: Record, earlier: TestResult, test: TestResult) -> bool:
    """Rows of one file may share the time at which their session began, so all else must be the same too."""

    def said(one: TestResult) -> tuple[object, ...]:
        values = [(m.characteristic, m.position, m.text or m.value) for m in record.values.rows(test=one.id)]
        return *_described(one), values

    return bool(test.article) and "T00:00:00" not in (test.date or "") and said(earlier) == said(test)
