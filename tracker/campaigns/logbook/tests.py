"""Logging, amending and voiding one test."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.conversion import convert_entries, refuse_derived
from tracker.campaigns.logbook.fixed_counts import settle_fixed_counts, tell_of_idle_fixes
from tracker.campaigns.logbook.label_notices import tell_of_labels
from tracker.campaigns.logbook.limit_notices import tell_of_gaps, tell_of_unproven
from tracker.campaigns.logbook.nearby import logged_detail
from tracker.campaigns.logbook.sightings import set_defect_count
from tracker.campaigns.programme.runs import as_planned
from tracker.campaigns.values.details import TestDetail
from tracker.domain.controls import Command, Option
from tracker.domain.entries import Entry, Measurements
from tracker.domain.errors import ConflictError, InputError
from tracker.domain.fields import TEST_FIELDS
from tracker.domain.notes import Advice
from tracker.domain.records import Defect, Measurement, Test
from tracker.domain.text import checked_name, counted, fold
from tracker.formats.values.arguments import Measured, count_of, read_fields, read_measurements


def log_test(
    draft: Draft,
    test_id: str | None,
    given: Mapping[str, Any],
    defects: int | None,
    titles: Sequence[str],
    measured: Measured | None,
) -> TestDetail:
    """`defects` is the whole count, of which `titles` name the first."""
    if test_id is None:
        test_id = next(f"T{n}" for n in count(draft.next_entry) if not draft.test_with_id(f"T{n}"))
    elif draft.test_with_id(checked_name(test_id, "A test's id")):
        raise ConflictError(
            Advice(
                'There is already a test "{test_id}". Choose another id, or use {amend}.',
                test_id=test_id,
                amend=Command("test amend"),
            )
        )
    fields = as_planned(draft.plan, read_fields(given, TEST_FIELDS, draft.plan.settings))
    total = None if defects is None else count_of(defects, "defects")
    fields |= {
        "date": fields.get("date") or draft.now,
        "stated_clean": True if total == 0 and not (fields.get("outcome") or measured) else None,
    }
    test = draft.add_test(test_id, **fields)
    if (test.date or "")[:10] > (datetime.fromisoformat(draft.now) + timedelta(days=1)).date().isoformat():
        draft.notify(f"{test.date} is in the future, so tests logged before then will sort ahead of {test.id}.")
    _sight_all(draft, test, titles, total)
    converted = _converted(draft, test.id, measured)
    for values in converted.values():
        draft.add_measurements(values)
    if not (test.outcome or titles or converted) and total is None:
        notice = "Nothing supports the pass of {id}: it has no outcome, count of defects or value. {amend} states one."
        draft.notify(Advice(notice, id=test.id, amend=Command("test amend", Option("outcome", "pass"))))
    tell_of_labels(draft, [test])
    tell_of_gaps(draft, [test.id] if converted else [])
    if test.fixed:
        settle_fixed_counts(draft, {test.id: ""})
    return logged_detail(draft, test, [value for values in converted.values() for value in values])


def amend_test(
    draft: Draft,
    reference: str,
    given: Mapping[str, Any],
    defects: int | None,
    measured: Measured | None,
    dropped: Iterable[str],
) -> str:
    """A measurement takes the place of all that the test had for its characteristic."""
    test = draft.test(reference)
    fields = as_planned(draft.plan, read_fields(given, TEST_FIELDS, draft.plan.settings), test)
    if "attributes" in fields:
        fields["attributes"] = {key: text for key, text in (test.attributes | fields["attributes"]).items() if text}
    if defects == 0 and not (test.outcome or draft.sightings[test.id]):
        fields["stated_clean"] = True
    was_out = bool(draft.sightings[test.id] and draft.values_of([test.id]).out_of_tolerance)
    draft.change_test(test, **fields)
    latest = max((sighting.time or 0 for sighting in draft.sightings[test.id]), default=0)
    if fields.get("duration") is not None and fields["duration"] < latest:
        raise InputError(f"A defect was seen {latest:g} h into test {test.id}, so it lasted at least that long.")
    if defects is not None:
        set_defect_count(draft, test.id, count_of(defects, "defects"))
    for name in dropped:
        refuse_derived(known := draft.plan.characteristic(name))
        draft.drop_measurements(test=test.id, characteristic=known.name)
    _remeasure(draft, test.id, measured)
    if "fixed" in fields:
        settle_fixed_counts(draft, {test.id: ""})
    draft.writer.flush()
    if not draft.writer.changed:
        raise InputError(f"Nothing about test {test.id} would change. Give the values that should stand.")
    if was_out and draft.sightings[test.id] and not draft.values_of([test.id]).out_of_tolerance:
        draft.notify(
            Advice(
                "Test {test} is now in tolerance, but keeps its defects. {defects} corrects their count.",
                test=test.id,
                defects=Option("defects"),
            )
        )
    if defects is not None or fields.keys() & {"date", "fixed"}:
        tell_of_idle_fixes(draft)
    tell_of_gaps(draft, [test.id] if measured else [])
    tell_of_labels(draft, [draft.tests[test.id]] if fields.keys() & {"configuration", "article", "planned"} else [])
    return test.id


def void_test(draft: Draft, reference: str, reason: str) -> str:
    test = draft.test(reference)
    if test.void_reason is not None:
        raise InputError(f"Test {test.id} is already void: {test.void_reason}")
    draft.change_test(test, void_reason=reason)
    tell_of_labels(draft, [])
    if test.fixed:
        draft.notify(
            Advice(
                "The fixes logged with test {test} stand. {reopen} undoes one.",
                test=test.id,
                reopen=Command("defect reopen"),
            )
        )
    return test.id


def _sight_all(draft: Draft, logged: Test, titles: Sequence[str], total: int | None) -> None:
    """A clean test reads no sightings. One that ran for hours may show a defect more than once."""
    test, distinct, times = logged.id, {fold(title): title for title in titles}, Counter(map(fold, titles))
    for name, title in distinct.items():
        defect = _sight(draft, test, checked_name(title, "A defect's title"))
        for _ in range(times[name] - 1 if logged.duration else 0):
            draft.add_sighting(defect, test)
    named = len(draft.sightings[test]) if distinct else 0
    if total is not None and total < named:
        raise InputError(f"defects is {total}, but {counted(named, 'title')} came with it. It counts them too.")
    if total:
        set_defect_count(draft, test, total)


def _sight(draft: Draft, test: str, title: str) -> Defect:
    known = draft.defect_with_id(title) or draft.defect_with_title(title)
    if known:
        draft.notify(f'"{title}" is the known defect {known.id}, so this is a repeat sighting.')
    defect = known or draft.add_defect(title=title)
    if all(sighting.defect != defect.number for sighting in draft.sightings[test]):
        draft.add_sighting(defect, test)
    return defect


def _converted(draft: Draft, test: str, measured: Measured | None) -> dict[str, list[Measurement]]:
    """By characteristic."""
    planned = [characteristic.name for characteristic in draft.plan.characteristics]
    entry = Entry(test, measurements=Measurements.of(read_measurements(test, measured or (), planned)))
    convert_entries(draft, [entry], {}, refuse_near_misses=True)
    by_name = defaultdict(list)
    for measurement in entry.measurements:
        by_name[measurement.characteristic].append(measurement)
    return by_name


def _remeasure(draft: Draft, test: str, measured: Measured | None) -> None:
    for name, values in _converted(draft, test, measured).items():
        stored = draft.values_of([test]).stored(characteristic=name)
        if len(stored) > len(values):
            draft.notify(f"{name} had {len(stored)} values in test {test}, and now has {len(values)}.")
        draft.drop_measurements(test=test, characteristic=name)
        by_position = {m.position: m for m in stored}
        corrected = [_with_limits_of(by_position.get(value.position), value) for value in values]
        draft.add_measurements(corrected)
        if any(value.text and value.own_limits.conditions() for value in corrected):
            tell_of_unproven(draft, corrected, {name: draft.plan.characteristic(name)})


def _with_limits_of(old: Measurement | None, value: Measurement) -> Measurement:
    """A corrected value is judged by the limits that came with the one it replaces."""
    return (
        value._replace(lower=old.lower, upper=old.upper, exclusive=old.exclusive, outside=old.outside) if old else value
    )
