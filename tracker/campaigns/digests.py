"""Digests that are stored, and later compared with new ones.

Every word, name and bracket that goes into one is part of the stored format. Change any, and imported files count as
changed, or approvals lapse. tests/campaigns/test_digests.py holds their values.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from tracker.domain.entries import Entry, Finding, Measurements
from tracker.domain.plan import Requirement
from tracker.domain.records import Measurement
from tracker.domain.text import fold

_folded = lru_cache(maxsize=4096)(fold)


def of_row(entry: Entry) -> str:
    """What a file's row says of a test, apart from its id and from how it was saved."""
    fields = sorted((name, comparable(value)) for name, value in entry.fields.items() if value not in (None, {}))
    findings = [(fold(f.id or ""), fold(f.title or ""), f.time) for f in entry.findings]
    return _short(repr((fields, entry.defects, findings, sorted(map(repr, value_keys(entry.measurements))))))


def of_listed_defect(seen: Iterable[tuple[str, Finding]], fields: Mapping[str, Any]) -> str:
    """What a file says of a defect: each test with its sighting there, and its description."""
    sightings = [(fold(test), finding.time, finding.status) for test, finding in seen]
    return _short(repr((sightings, fold(repr(sorted(fields.items()))))))


def of_request(value: Any) -> str:
    """An idempotency key, or the arguments that came with it."""

    def text(item: Any) -> Any:
        return item.tolist() if hasattr(item, "tolist") else str(item)

    return hashlib.sha256(json.dumps(json.loads(json.dumps(value, default=text)), sort_keys=True).encode()).hexdigest()


def of_waiver(requirement: Requirement) -> str:
    return _short("\0".join(_stated(requirement)))


def of_close_out(requirement: Requirement, configuration: str | None) -> str:
    return _short("\0".join([*_stated(requirement), fold(configuration or "")]))


def of_concern(facts: Iterable[str]) -> str:
    return _short("\0".join(sorted(facts)))


class Fact:
    """What identifies each piece of bad news in a concern, whatever words the user is shown."""

    VOIDED = "voided"
    AMENDED_TO_PASS = "passed"
    AMENDED_TO_ABORTED = "now aborted"
    AMENDED_TO_RUNNING = "now running"
    WAIVED_BY_NOBODY = "waived"
    # The kinds of doubt.
    UNSUPPORTED = "unsupported"
    IN_THE_FUTURE = "future"
    ENTERED_LATE = "late"
    CONFIGURATION = "configuration"
    SCOPE = "scope"
    UNPROVEN_FIX = "unproven"
    EARLIER_CONFIGURATION = "earlier"
    SHARED_ARTICLE = "article"
    STOPPING = "stopping"
    MODEL = "model"
    RETRIED = "retried"
    PART_OF_A_CURVE = "part"
    FILTERED_OUT = "filtered"
    UNFIXED_FAILURE = "unfixed"
    UNNAMED_LAST = "unnamed"
    FALLEN = "fallen"
    NO_LIMITS = "no limits"
    MISLABELLED = "mislabelled"
    UNJUDGED = "unjudged"
    ENTERED_TWICE = "twice"
    UNDATED_RETURN = "return"
    FAILED_SINCE = "failed since"
    NOT_AS_COLD = "cold"
    ONLY_IN_FAILURES = "in failures"
    ABORTED_VALUES = "aborted values"
    NO_VALUE = "no value"
    SURVIVORS = "survivors"
    NO_READING = "no reading"
    HOURS_TWICE = "hours twice"
    VALUES_TWICE = "values twice"
    NOT_YET_RUN = "not yet run"
    LEFT_BLANK = "left blank"
    NO_POSITION = "no position"
    UNLINKED = "unlinked"
    OTHER_NAME = "other name"
    BEYOND_WITH_NO_VALUE = "beyond"
    FAILURE_IN_AN_ATTRIBUTE = "attribute failure"
    UNIT_IN_AN_ATTRIBUTE = "attribute unit"
    CONFIGURATION_IN_AN_ATTRIBUTE = "attribute configuration"
    UNFINISHED_IN_AN_ATTRIBUTE = "attribute unfinished"
    LEVEL_UNIT_IN_AN_ATTRIBUTE = "attribute level unit"
    HOURS_UNIT_IN_AN_ATTRIBUTE = "attribute hours unit"
    ARTICLE_IN_AN_ATTRIBUTE = "attribute article"
    TWO_CONFIGURATIONS = "two configurations"

    @staticmethod
    def doubt(kind: str, subjects: Iterable[str]) -> str:
        return f"doubt {kind} {json.dumps(sorted(subjects))}"

    @staticmethod
    def aborted_out_of_tolerance(characteristics: Iterable[str]) -> str:
        return f"aborted {sorted(characteristics)}"

    @staticmethod
    def values_corrected(characteristics: Iterable[str]) -> str:
        return f"corrected {sorted(characteristics)}"

    @staticmethod
    def defects_cut(before: int, now: int) -> str:
        return f"cut {before} {now}"

    @staticmethod
    def defects_lost(numbers: Iterable[int]) -> str:
        return f"lost {sorted(numbers)}"

    @staticmethod
    def failure_moved(revision: int) -> str:
        return f"moved {revision}"

    @staticmethod
    def left_scope(requirements: Iterable[str]) -> str:
        return f"left {json.dumps(sorted(requirements))}"

    @staticmethod
    def result_removed(revision: int) -> str:
        return f"removed {revision}"

    @staticmethod
    def severity_lowered(severity: str | None) -> str:
        return f"lowered {severity}"

    @staticmethod
    def limit_loosened(revision: int, tests: Iterable[str]) -> str:
        return f"{revision} {sorted(tests)}"

    @staticmethod
    def limit_dropped(revision: int) -> str:
        return f"dropped {revision}"

    @staticmethod
    def measurement_excused(characteristic: str, tests: Iterable[str]) -> str:
        return f"excused {json.dumps([characteristic, *sorted(tests)])}"

    @staticmethod
    def requirement_loosened(revision: int) -> str:
        return str(revision)


def comparable(value: Any) -> Any:
    """A field's value, less its letter case, spacing and last digits."""
    if isinstance(value, dict):
        return sorted((fold(key), fold(text)) for key, text in value.items())
    return fold(value) if isinstance(value, str) else f"{value:.12g}" if isinstance(value, float) else value


def value_keys(measurements: Iterable[Measurement]) -> Iterator[tuple[Any, ...]]:
    """A spreadsheet keeps 15 digits, so a re-saved value may differ beyond them."""
    column = Measurements.of(measurements).column
    numbers = (
        [None if x is None else f"{x:.12g}" for x in column(name)] for name in ("value", "position", "lower", "upper")
    )
    return zip(map(_folded, column("characteristic")), *numbers, column("text"), column("recorded"), strict=True)


def _stated(requirement: Requirement) -> list[str]:
    """Unset fields are left out, so that a field added in a later release lapses nothing."""
    return sorted(f"{name}={value!r}" for name, value in asdict(requirement).items() if value is not None)


def _short(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
