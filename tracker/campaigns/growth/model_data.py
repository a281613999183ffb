"""Turns a campaign's series into the kind of data that a model takes."""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from tracker.campaigns.growth.series import Series
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Advice, Note
from tracker.domain.text import fold, listed
from tracker.domain.timeline import Timeline
from tracker.growth.data import Counts, Data, Stages, Times
from tracker.growth.inputs import Floats
from tracker.growth.model import Model
from tracker.growth.results import FEWEST_TESTS


@dataclass(frozen=True, slots=True)
class Prepared:
    data: Data
    notes: tuple[Note, ...] = ()
    grouped_by: str | None = None  # the label that makes its stages


def prepared(series: Series, model: Model, axis: str | None) -> Prepared:
    if axis not in (None, "test", "time"):
        raise InputError(f'An axis is test or time; "{axis}" is neither.')
    if model.events == "trials":
        if axis == "time":
            raise InputError(f"The {model.name} model counts passed and failed tests, and has no time axis.")
        return _stages(series, ("configuration", "stage") if model.name == "one-shot" else ("stage", "configuration"))
    repeats = model.events == "failures"
    counts = [first + again * repeats for first, again in zip(series.counts, series.repeats, strict=True)]
    if (axis or default_axis(series, model)) == "test":
        if Counts not in model.accepts:
            raise InputError(
                Advice(
                    "The {name} model needs the time of each failure. Use {time}.",
                    name=model.name,
                    time=Option("axis", "time"),
                )
            )
        return Prepared(Counts(np.arange(1.0, len(counts) + 1), np.array(counts, dtype=np.float64)))
    line = timeline(series)
    times = [time for time, _ in timed_sightings(series, line, repeats=repeats)]
    if None not in times and Times in model.accepts and line.stretches:
        return Prepared(Times(np.sort(np.array(times, dtype=np.float64)), line.hours), order_notes(series, line))
    if Counts not in model.accepts:
        raise InputError(
            Advice(
                "The {name} model needs the time of each failure. Give each with {link}, or in a defect list.",
                name=model.name,
                link=Command("defect link", Option("time")),
            )
        )
    notes = list(order_notes(series, line))
    if None in times and any(times):
        notes.append(Note("Some failures have no time, so all are counted by test."))
    if None in times and len(line.stretches) < len(series.run):
        notes.append(Note("Tests that overlap make one interval. Give each failure its time, and they will say more."))
    ends = np.array([stretch.end for stretch in line.stretches])
    return Prepared(Counts(ends, _by_stretch(series, line, repeats=repeats), "time"), tuple(notes))


def default_axis(series: Series, model: Model) -> str:
    """Time, where it is known, for a model that speaks of MTBF or a campaign of one or two long tests."""
    timed = bool(series.run) and all(test.duration for test in series.run)
    by_time = model.events == "failures" or (len(series.tests) < FEWEST_TESTS and model.name != "exponential")
    return "time" if (timed and by_time) or Counts not in model.accepts else "test"


def timeline(series: Series) -> Timeline:
    if untimed := [test.id for test in series.run if not test.duration]:
        raise InputError(
            Advice(
                "The time axis needs every counted test's duration, and these have none: {untimed}. Give it with "
                "{amend}, or {import_}.",
                untimed=listed(untimed),
                amend=Command("test amend", Option("duration")),
                import_=Command("import", Option("duration")),
            )
        )
    return Timeline(series.run, series.zone)


def timed_sightings(series: Series, line: Timeline, *, repeats: bool) -> list[tuple[float | None, DefectResult]]:
    """Each sighting at its accumulated time. One with no time of its own, or in an aborted test, has None."""
    found: list[tuple[float | None, DefectResult]] = []
    for defect in series.defects:
        seen = [s for s in defect.sightings if s.test in series.slots]
        times = [line.at(s.test, s.time) or None if s.test in line and s.time is not None else None for s in seen]
        if not repeats and len(seen) == len(defect.sightings) and None not in times:
            times = sorted(times, key=lambda time: time or 0)[:1]  # among tests that overlap, their order cannot tell
        elif not repeats:
            times = times[: seen[:1] == list(defect.sightings[:1])]
        found += [(time, defect) for time in times]
    return found


def order_notes(series: Series, line: Timeline) -> tuple[Note, ...]:
    if len(line.stretches) < len(series.run):
        hours = format_number(line.hours, digits=6)
        return (
            Note(
                "Tests ran side by side, so time is the sum of their hours at each moment: {hours} in all.", hours=hours
            ).aside(),
        )
    if len({fold(test.article) for test in series.run if test.article and not (test.date or test.together)}) > 1:
        return (
            Note("Tests with no date are taken to follow one another. If their articles ran side by side, give dates."),
        )
    return ()


def _by_stretch(series: Series, line: Timeline, *, repeats: bool) -> Floats:
    """An aborted test's sightings go to the next test that has hours, or else to the last."""
    stretch, places = len(line.stretches) - 1, {}
    for test in reversed(series.slots):
        stretch = places[test] = line.stretch_of(test) if test in line else stretch
    counted = (seen for defect in series.defects for seen in defect.sightings[: None if repeats else 1])
    found = Counter(places.get(seen.test) for seen in counted)
    return np.array([found[place] for place in range(len(line.stretches))], dtype=np.float64)


def _stages(series: Series, labels: tuple[str, str]) -> Prepared:
    """Each run of tests under one label is a stage. With no labels, each test is one."""
    label = next((name for name in labels if len({fold(getattr(t, name) or "") for t in series.tests}) > 1), "id")
    decided = [test for test in series.tests if not test.incomplete]
    groups = [list(tests) for _, tests in groupby(decided, lambda test: fold(getattr(test, label) or ""))]
    trials = np.array([len(tests) for tests in groups], dtype=np.float64)
    successes = np.array([sum(test.success for test in tests) for tests in groups], dtype=np.float64)
    note = {
        "stage": Note("Each run of tests in one stage is a step of the model."),
        "configuration": Note("Each run of tests on one configuration is a step of the model."),
        "id": Note("The tests have no stages or configurations to group them by, so each is a step of the model."),
    }[label]
    return Prepared(Stages(np.arange(1.0, len(groups) + 1), successes / trials, trials), (note,), label)
