"""Doubts on which values a study should have taken."""

import math
from dataclasses import replace
from itertools import takewhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification import doubtful_failures
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.strays import Stray, strays
from tracker.campaigns.qualification.studies import (
    assessed,
    characteristics_studied,
    merit,
    names_studied,
    shared_articles,
    studies_lives,
    tests_taken,
)
from tracker.domain.bounds import Bound
from tracker.domain.notes import Note
from tracker.domain.records import Measurement
from tracker.domain.text import fold, listed


def values_filtered_out(reading: Reading) -> Settled | None:
    """A study's own filters do not leave out a value that is out of tolerance, on this configuration or with no fix."""
    if reading.kind != "study":
        return None
    studied, mended = characteristics_studied(reading.requirement), reading.mended("fixed", "verified")
    out = [test.id for test in reading.trials if test.number and studied & set(map(fold, test.out_of_tolerance))]
    doubtful = [test for test in out if test not in mended or test in reading.on_configuration & reading.in_scope]
    if not (ids := [test for test in doubtful if test not in tests_taken(reading)]):
        return None
    note = Note(
        "The study leaves out {ids}, where its characteristic was out of tolerance. "
        "Fix the cause, and measure it on the new configuration.",
        ids=listed(ids),
    )
    return Settled(replace(reading, unfiltered=frozenset(ids)), News(Fact.doubt(Fact.FILTERED_OUT, ids), note))


def values_mislabelled(reading: Reading) -> Settled | None:
    """Nor do they, or the scope, leave out a value only because a label of its test is missing or nearly the same."""
    if reading.kind != "study":
        return None
    measured = reading.record.values.tests_measured(names_studied(reading))
    unplaced = doubtful_failures.perhaps_on_the_configuration(reading) if reading.configuration else []
    unplaced += [t for t in reading.trials if t.id in reading.on_configuration and t.id not in reading.in_scope]
    left_out = measured - tests_taken(reading)
    ids = [
        t.id
        for t in unplaced
        if t.number and t.id in left_out and not doubtful_failures.is_labelled_otherwise(t, reading)
    ]
    if not ids:
        return None
    note = Note(
        "The study leaves out {ids}, where a label is missing or nearly the same. Amend the labels.", ids=listed(ids)
    )
    return Settled(
        replace(reading, unfiltered=reading.unfiltered | set(ids)), News(Fact.doubt(Fact.MISLABELLED, ids), note)
    )


def values_of_aborted_tests(reading: Reading) -> Settled | None:
    """A test is often stopped because of what it measured, so a study takes that too."""
    if reading.kind != "study":
        return None
    record, names = reading.record, names_studied(reading)
    alike = [test.id for test in doubtful_failures.unfinished_tests(reading) if not test.running]
    if not alike or not (ids := sorted(record.values.tests_measured(names) & set(alike))):
        return None
    note = Note(
        "The study leaves out what an aborted test measured: {ids}. If that is no true value, void the test.",
        ids=listed(ids),
    )
    widened = replace(reading, unfiltered=reading.unfiltered | set(ids))
    if _merit_of(widened) >= _merit_of(reading):
        return None
    return Settled(widened, News(Fact.doubt(Fact.ABORTED_VALUES, ids), note))


def values_not_taken(reading: Reading) -> Settled | None:
    """So it does a value under another name, and one of a test that is still running."""
    if reading.kind != "study" or not (names := names_studied(reading)):
        return None
    record, unfinished = reading.record, doubtful_failures.unfinished_tests(reading)
    found = tuple(_as_value(name, stray) for name in names for stray in strays(record, record.values.known[name]))
    if not found and not any(test.running for test in unfinished):
        return None
    with_strays = {value.test for value in found}
    unplaced = (
        *unfinished,
        *(doubtful_failures.perhaps_on_the_configuration(reading) if reading.configuration else ()),
    )
    aside = {test.id for test in unplaced if test.id in with_strays and not test.running}
    widened = replace(reading, strays=found, takes_running=True, unfiltered=reading.unfiltered | aside)
    if _merit_of(widened) >= _merit_of(reading):
        return None
    running = record.values.tests_measured(names) & {test.id for test in record.ledger.running}
    ids = sorted((with_strays | running) & (tests_taken(widened) or with_strays | running))
    note = Note(
        "The study leaves out a value of {ids}, which has another name or is of a test that is still running. "
        "Amend the name, or finish the test.",
        ids=listed(ids),
    )
    return Settled(widened, News(Fact.doubt(Fact.FILTERED_OUT, ids), note))


def _as_value(name: str, stray: Stray) -> Measurement:
    if isinstance(stray.value, Bound):
        return Measurement(stray.test, name, math.nan, text=str(stray.value))
    return Measurement(stray.test, name, math.nan if stray.value is None else stray.value)


def specimens_of_one_article(reading: Reading) -> Settled | None:
    """Results of a study that share an article are one specimen, the worst."""
    if reading.kind != "study" or not (names := shared_articles(reading)):
        return None
    note = Note(
        "The study counts repeat measurements as separate specimens. They come from {names}. Measure more articles.",
        names=listed(names, len(names)),
    )
    return Settled(replace(reading, one_per_article=True), News(Fact.doubt(Fact.SHARED_ARTICLE, names), note))


def _merit_of(reading: Reading) -> tuple[bool, float, float]:
    return merit(assessed(reading))


def failures_with_no_value(reading: Reading) -> Settled | None:
    """A study of the survivors shows nothing of a unit that failed before it could be measured."""
    if reading.kind != "study" or studies_lives(reading.requirement) or not (taken := tests_taken(reading)):
        return None
    kinds = {fold(test.kind or "") for test in reading.trials if test.id in taken}
    since = takewhile(lambda test: test.id not in taken, reversed(reading.current))
    failures = {
        test.id for test in since if test.events and not test.out_of_tolerance and fold(test.kind or "") in kinds
    }
    names = names_studied(reading)
    failures.update(test for name in names for test in doubtful_failures.failures_against(reading, name, kinds))
    if not failures or not (ids := sorted(failures - reading.record.values.tests_measured(names))):
        return None
    note = Note(
        "The study has no value from {ids}, which failed. Fix the cause, and measure it again.", ids=listed(ids)
    )
    return Settled(replace(reading, unmeasured=True), News(Fact.doubt(Fact.SURVIVORS, ids), note))
