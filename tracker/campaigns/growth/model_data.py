"""Turns a campaign's series into the kind of data that a model takes."""

from dataclasses import dataclass
from itertools import accumulate, groupby

import numpy as np

from tracker.campaigns.growth.series import Series
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Advice, Note
from tracker.domain.text import fold, listed
from tracker.growth.data import Counts, Data, Stages, Times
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
    ends = running_hours(series)
    times = [time for time, _ in timed_sightings(series, ends, repeats=repeats)]
    if None not in times and Times in model.accepts and ends:
        return Prepared(Times(np.sort(np.array(times, dtype=np.float64)), ends[-1]))
    if Counts not in model.accepts:
        raise InputError(
            Advice(
                "The {name} model needs the time of each failure. Give each with {link}, or in a defect list.",
                name=model.name,
                link=Command("defect link", Option("time")),
            )
        )
    some_timed = any(time is not None for time in times)
    notes = (Note("Some failures have no time, so all are counted by test."),) if some_timed else ()
    return Prepared(Counts(np.array(ends), np.array(counts, dtype=np.float64), "time"), notes)


def default_axis(series: Series, model: Model) -> str:
    """Time, where it is known, for a model that speaks of MTBF or a campaign of one or two long tests."""
    timed = bool(series.tests) and all(test.duration for test in series.tests)
    by_time = model.events == "failures" or (len(series.tests) < FEWEST_TESTS and model.name != "exponential")
    return "time" if (timed and by_time) or Counts not in model.accepts else "test"


def running_hours(series: Series) -> list[float]:
    """The accumulated test time at the end of each counted test."""
    if untimed := [test.id for test in series.tests if not test.duration]:
        raise InputError(
            Advice(
                "The time axis needs every counted test's duration, and these have none: {untimed}. Give it with "
                "{amend}, or {import_}.",
                untimed=listed(untimed),
                amend=Command("test amend", Option("duration")),
                import_=Command("import", Option("duration")),
            )
        )
    return list(accumulate(test.duration or 0.0 for test in series.tests))


def timed_sightings(series: Series, ends: list[float], *, repeats: bool) -> list[tuple[float | None, DefectResult]]:
    """Each sighting at its accumulated time. One with no time of its own, or in an aborted test, has None."""
    starts = {test.id: start for test, start in zip(series.tests, [0.0, *ends], strict=False)}
    found: list[tuple[float | None, DefectResult]] = []
    for defect in series.defects:
        for seen in (seen for seen in defect.sightings[: None if repeats else 1] if seen.test in series.slots):
            time = starts[seen.test] + seen.time if seen.test in starts and seen.time is not None else None
            found.append((min(time, ends[series.slots[seen.test]]) if time else None, defect))
    return found


def _stages(series: Series, labels: tuple[str, str]) -> Prepared:
    """Each run of tests under one label is a stage. With no labels, each test is one."""
    label = next((name for name in labels if len({fold(getattr(t, name) or "") for t in series.tests}) > 1), "id")
    groups = [list(tests) for _, tests in groupby(series.tests, lambda test: fold(getattr(test, label) or ""))]
    trials = np.array([len(tests) for tests in groups], dtype=np.float64)
    successes = np.array([sum(test.success for test in tests) for tests in groups], dtype=np.float64)
    note = {
        "stage": Note("Each run of tests in one stage is a step of the model."),
        "configuration": Note("Each run of tests on one configuration is a step of the model."),
        "id": Note("The tests have no stages or configurations to group them by, so each is a step of the model."),
    }[label]
    return Prepared(Stages(np.arange(1.0, len(groups) + 1), successes / trials, trials), (note,), label)
