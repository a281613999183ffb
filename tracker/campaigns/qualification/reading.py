"""One way to read the record for one requirement. Every verdict is given on one of these."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import takewhile

from tracker.campaigns.record import Record
from tracker.domain.ledger import DefectResult, TestResult, failures_last
from tracker.domain.plan import Requirement
from tracker.domain.records import Measurement, Test
from tracker.domain.text import fold
from tracker.domain.verdicts import BY_SUCCESSES, Kind


@dataclass(frozen=True, slots=True)
class Reading:
    record: Record
    requirement: Requirement
    trials: tuple[TestResult, ...]  # in order
    configuration: str | None  # the current one
    on_configuration: frozenset[str]
    in_scope: frozenset[str]
    running: tuple[TestResult, ...] = ()  # those that are no trials, since nothing has gone wrong in them
    # A strict reading sets these.
    unproven: frozenset[str] = frozenset()  # the ids of fixed defects that are taken to be open
    stand_ins: tuple[DefectResult, ...] = ()  # open defects for the failures that the record takes for passes
    current_only: bool = False  # what was reached or measured on an earlier configuration earns nothing
    one_per_article: bool = False
    sequential_only: bool = False
    successes_only: bool = False  # a value in tolerance earns nothing in a test that failed
    unreached: frozenset[str] = frozenset()  # the characteristics whose required levels are taken not to be reached
    whole_curve: bool = False  # a tolerance that changes with position must be measured from end to end
    unmeasured: bool = False  # a test that should have given a value gave none, so nothing is shown
    unfiltered: frozenset[str] = frozenset()  # the tests that a study takes, whatever its own filters say
    strays: tuple[Measurement, ...] = ()  # values under other names, which a study takes for its own
    takes_running: bool = False  # a study takes what running tests have measured

    @property
    def kind(self) -> Kind:
        return kind_of(self.requirement)

    @property
    def scoped(self) -> list[TestResult]:
        return [test for test in self.trials if test.id in self.in_scope]

    @property
    def current(self) -> list[TestResult]:
        """In scope, and on the current configuration."""
        return [test for test in self.scoped if test.id in self.on_configuration]

    def with_hours(self, *, current: bool) -> list[TestResult]:
        """The trials and the running tests that are in scope, in order: all, or those on the current configuration."""
        wanted = self.in_scope & self.on_configuration if current else self.in_scope
        tests = (test for test in (*self.trials, *self.running) if test.id in wanted)
        return sorted(tests, key=lambda test: self.record.ledger.place[test.id])

    @property
    def open_defects(self) -> list[DefectResult]:
        defects = (*self.record.ledger.defects, *self.stand_ins)
        return [d for d in defects if d.status == "open" or d.id in self.unproven]

    def mended(self, *states: str) -> set[str]:
        """The tests that have defects, all of them in one of these states."""
        defects = self.record.ledger.defects
        outstanding = [d for d in defects if d.status not in states or d.id in self.unproven]
        return {s.test for d in defects for s in d.sightings} - {s.test for d in outstanding for s in d.sightings}

    def is_older(self, test: TestResult, other: TestResult) -> bool:
        """Whether its configuration was first tested before the other's. Both must be named.

        A failure with a wrong date must not make the newer design the older, so either order is enough.
        """
        ledger, one, two = self.record.ledger, fold(test.configuration or ""), fold(other.configuration or "")
        orders = ledger.configurations_in_order, ledger.configurations_but_for_late_failures
        return any(one in first and two in first and first[one] < first[two] for first in orders)

    def without(self, tests: set[str]) -> "Reading":
        trials, running = (tuple(t for t in some if t.id not in tests) for some in (self.trials, self.running))
        return replace(self, trials=trials, running=running)

    def with_excursions(self, names: Mapping[str, Iterable[str]]) -> "Reading":
        """`names` has, by test, more characteristics that are taken to have been out of tolerance in it."""
        trials = (
            replace(test, out_of_tolerance=(*test.out_of_tolerance, *names[test.id])) if test.id in names else test
            for test in self.trials
        )
        return replace(self, trials=tuple(trials))

    def with_current(self, configuration: str | None) -> "Reading":
        tests = (*self.trials, *self.running)
        same = frozenset(t.id for t in tests if fold(t.configuration or "") == fold(configuration or ""))
        return replace(self, configuration=configuration, on_configuration=same)


def as_recorded(record: Record, requirement: Requirement) -> Reading:
    counting = kind_of(requirement) in BY_SUCCESSES  # elsewhere, what an incomplete run did measure still counts
    trials = tuple(t for t in failures_last(record.ledger.tests) if t.is_trial and not (counting and t.incomplete))
    running = tuple(test for test in record.ledger.running if not test.is_trial)
    scoped = frozenset(test.id for test in (*trials, *running) if is_in_scope(test, requirement))
    reading = Reading(record, requirement, trials, None, frozenset(), scoped, running)
    return reading.with_current(record.ledger.configuration)


def kind_of(requirement: Requirement) -> Kind:
    if requirement.study:
        return "study"
    if requirement.reliability is not None:
        return "growth" if requirement.basis == "growth" else "demonstration"
    if requirement.mtbf is not None:
        return "mtbf"
    if requirement.characteristic is not None:
        return "characteristic"
    if requirement.coverage is not None:
        return "coverage"
    return "manual" if requirement.open_defects is None else "open-defects"


def in_force_since(record: Record, requirement: Requirement) -> int:
    """The revision from which it has had its present basis, scope and length."""

    def terms(version: Requirement) -> tuple[object, ...]:
        return version.basis, version.scope, version.tests, version.hours

    versions = reversed(record.snapshot.versions(Requirement, id=requirement.id))
    return min((v.added for v in takewhile(lambda v: terms(v.record) == terms(requirement), versions)), default=1)


def fixed_in_advance(reading: Reading, tests: list[TestResult]) -> bool:
    """Whether the requirement had its number of tests, or of hours, before any of these was entered."""
    if not (reading.requirement.tests or reading.requirement.hours):
        return False
    since = in_force_since(reading.record, reading.requirement)
    return all(reading.record.logged_at[test.id] > since for test in tests)


def is_in_scope(test: TestResult | Test, requirement: Requirement) -> bool:
    """A test that does not state a label, or its duration, does not have it."""
    labelled = all(fold(getattr(test, label) or "") == fold(value) for label, value in requirement.labels.items())
    return labelled and (test.duration or 0) >= (requirement.min_duration or 0)
