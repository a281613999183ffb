"""Where a record is open to two readings. All the doubts in order, and those that concern one kind of requirement."""

import math
from dataclasses import replace
from itertools import takewhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification import (
    doubtful_attributes,
    doubtful_failures,
    doubtful_fixes,
    doubtful_passes,
    doubtful_studies,
    doubtful_units,
    doubtful_values,
)
from tracker.campaigns.qualification.conditions import SAME_LEVEL
from tracker.campaigns.qualification.doubtful_copies import passes_entered_twice, values_entered_twice
from tracker.campaigns.qualification.doubtful_hours import hours_not_yet_run
from tracker.campaigns.qualification.reading import Reading, fixed_in_advance
from tracker.campaigns.qualification.reliability import first_fall
from tracker.campaigns.qualification.settling import Doubt, Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.strays import stray_levels
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic
from tracker.domain.records import is_rated_major
from tracker.domain.text import fold, listed
from tracker.domain.units import to_kelvin
from tracker.store.stored_values import Extent

_FREEZING = 273.15  # K


def _earlier_configurations(reading: Reading) -> Settled | None:
    """A level reached only on an earlier configuration was not reached. Nor was a study's value measured."""
    if reading.kind not in ("coverage", "study") or reading.with_hours(current=True) == reading.with_hours(
        current=False
    ):
        return None
    note = Note("It rests on what only earlier configurations reached. Repeat those tests on the current one.")
    fact = Fact.doubt(Fact.EARLIER_CONFIGURATION, [fold(reading.configuration or "")])
    return Settled(replace(reading, current_only=True), News(fact, note))


def _levels_failed_since(reading: Reading) -> Settled | None:
    """A success reached no level if the product later failed there, or lower with an unfixed or major defect."""
    if reading.kind != "coverage":
        return None
    required = {c.name: c for c in reading.record.plan.characteristics if c.required is not None}
    grave = (d for d in reading.record.ledger.defects if is_rated_major(d.severity))
    redesigned = {seen.test for defect in grave if defect.status != "waived" for seen in defect.sightings}
    dealt_with, ids = reading.mended("fixed", "verified", "waived") - redesigned, []
    reached = {
        test.id: {e.characteristic: e for e in reading.record.extents.get(test.id, ()) if e.characteristic in required}
        for test in reading.current
    }
    for test in (test for test in reading.current if test.events):  # a burst at <20 is one at 20 or less
        for name, bound in (pair for pair in reading.record.bounds.get(test.id, ()) if pair[0] in required):
            reached[test.id].setdefault(name, Extent(test.id, name, bound.number, bound.number, 0, 0))
    failed = {test.id for test in reading.current if test.events}
    for name, known in required.items() if failed else ():
        for level in (e for e in stray_levels(reading.record, known).values() if e.test in failed):
            reached[level.test].setdefault(name, level)
    mended = reading.mended("fixed", "verified", "waived")  # with no fix, testing until it passes shows nothing
    failures = [(reached[test.id], True) for test in reading.current if test.events and test.id not in mended]
    for test in reversed(reading.current):
        levels = reached[test.id]
        if levels and test.events:
            failures.append((levels, test.id not in dealt_with))
        elif levels and any(
            all(name in at and _undoes(at[name], level, required[name], unfixed) for name, level in levels.items())
            for at, unfixed in failures
        ):
            ids.append(test.id)
    if not ids:
        return None
    note = Note(
        "The product has also failed at the levels of {ids}. Fix that, and reach them again.", ids=listed(ids[::-1])
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.FAILED_SINCE, ids), note))


def _undoes(failure: Extent, success: Extent, characteristic: Characteristic, unfixed: bool) -> bool:
    ends = ((failure.least, success.least), (failure.most, success.most))
    if any(math.isclose(one, other, rel_tol=SAME_LEVEL) for one, other in ends):
        return True
    if span := characteristic.required_range:
        return unfixed and span[0] <= failure.least and failure.most <= span[1]
    milder = failure.least > success.least if characteristic.basis == "min" else failure.most < success.most
    return unfixed and milder and characteristic.basis != "range"


def _cold_taken_for_warm(reading: Reading) -> Settled | None:
    """77 K is not reached at room temperature, though that is the greater number."""
    if reading.kind != "coverage":
        return None
    extents = [e for test in reading.scoped if test.success for e in reading.record.extents.get(test.id, ())]
    names = [
        c.name
        for c in reading.record.plan.characteristics
        if c.basis == "max" and not c.basis_stated and c.required is not None
        if (kelvin := to_kelvin(c.unit)) and kelvin(c.required) <= _FREEZING
        if all(e.least > c.required for e in extents if e.characteristic == c.name)
    ]
    if not names:
        return None
    note = Note(
        'No test was as cold as the required level of {names}. If colder is harsher, give it basis = "min".',
        names=listed(names),
    )
    return Settled(replace(reading, unreached=frozenset(names)), News(Fact.doubt(Fact.NOT_AS_COLD, names), note))


def _values_of_failures(reading: Reading) -> Settled | None:
    """A good value shows nothing in a test that failed: a pump that never ran does not leak."""
    if reading.kind != "characteristic" or not (ids := [test.id for test in reading.current if test.events]):
        return None
    note = Note("It was measured only in tests that failed: {ids}. Measure it in one that succeeds.", ids=listed(ids))
    return Settled(replace(reading, successes_only=True), News(Fact.doubt(Fact.ONLY_IN_FAILURES, ids), note))


def _part_of_a_curve(reading: Reading) -> Settled | None:
    """A tolerance that changes with position is not shown where nothing was measured."""
    if reading.kind != "characteristic":
        return None
    if not reading.record.plan.characteristic(reading.requirement.characteristic or "").profile:
        return None
    note = Note("Its tolerance covers positions that no test reached. Measure it from end to end.")
    fact = Fact.doubt(Fact.PART_OF_A_CURVE, [fold(reading.configuration or "")])
    return Settled(replace(reading, whole_curve=True), News(fact, note))


def _stopping_at_a_good_moment(reading: Reading) -> Settled | None:
    """With a failure in it and no length fixed in advance, a demonstration stands only on sequential evidence."""
    ids = [test.id for test in reading.current if test.events]
    tests = reading.with_hours(current=True) if reading.kind == "mtbf" else reading.current
    if reading.kind not in ("demonstration", "mtbf") or not ids or fixed_in_advance(reading, tests):
        return None
    note = Note(
        "Testing may have stopped at a good moment. The demonstration has a failure ({ids}), and its length was not "
        "fixed in advance. Test on, or have this accepted.",
        ids=listed(ids),
    )
    return Settled(replace(reading, sequential_only=True), News(Fact.doubt(Fact.STOPPING, ids), note))


def _fallen_since(reading: Reading) -> Settled | None:
    """Sequential evidence holds if reliability never falls. Where it seems to have, the tests count from the fall."""
    if reading.kind != "growth" or (fall := first_fall(reading)) is None:
        return None
    note = Note(
        "Reliability seems to have fallen at test {id}. Only earlier tests make up for that. Test on, or have this "
        "accepted.",
        id=fall.id,
    )
    earlier = {test.id for test in takewhile(lambda test: test != fall, reading.trials)}
    return Settled(reading.without(earlier), News(Fact.doubt(Fact.FALLEN, [fall.id]), note))


def _resting_on_a_model(reading: Reading) -> Settled | None:
    """So does the growth basis."""
    if reading.kind != "growth":
        return None
    note = Note(
        "It is shown only if defects follow the growth curve. Real campaigns often do not. Test on, or have this "
        "accepted."
    )
    fact = Fact.doubt(Fact.MODEL, [test.id for test in reading.scoped if test.events])
    return Settled(replace(reading, sequential_only=True), News(fact, note))


# In the order in which they are settled: where a failure stands decides which tests it follows.
DOUBTS: tuple[Doubt, ...] = (
    doubtful_attributes.failures_in_attributes,
    doubtful_passes.unsupported_passes,
    doubtful_passes.unjudged_passes,
    doubtful_passes.outcomes_left_blank,
    passes_entered_twice,
    values_entered_twice,
    doubtful_passes.future_passes,
    doubtful_passes.hours_logged_again,
    hours_not_yet_run,
    doubtful_passes.undated_return,
    doubtful_passes.same_day_return,
    doubtful_passes.retried_values,
    doubtful_passes.curves_that_give_no_value,
    doubtful_values.values_under_other_names,
    doubtful_units.units_in_attributes,
    doubtful_attributes.passes_not_run,
    doubtful_units.levels_in_other_units,
    doubtful_units.hours_in_other_units,
    doubtful_failures.late_failures,
    doubtful_failures.failures_off_the_configuration,
    doubtful_passes.unnamed_last,
    doubtful_passes.aborted_redesign,
    doubtful_attributes.configurations_in_attributes,
    doubtful_attributes.configurations_contradicted,
    doubtful_fixes.unproven_fixes,
    doubtful_failures.failures_out_of_scope,
    doubtful_values.values_without_their_limits,
    doubtful_values.values_without_their_positions,
    doubtful_values.readings_that_give_no_value,
    doubtful_fixes.passes_out_of_tolerance,
    _earlier_configurations,
    _levels_failed_since,
    _cold_taken_for_warm,
    _values_of_failures,
    doubtful_failures.failures_with_no_reading,
    doubtful_failures.defects_with_no_test,
    _part_of_a_curve,
    doubtful_studies.values_filtered_out,
    doubtful_studies.values_mislabelled,
    doubtful_studies.values_of_aborted_tests,
    doubtful_studies.failures_with_no_value,
    doubtful_studies.values_not_taken,
    doubtful_studies.specimens_of_one_article,
    doubtful_attributes.articles_in_attributes,
    _stopping_at_a_good_moment,
    _fallen_since,
    _resting_on_a_model,
)
