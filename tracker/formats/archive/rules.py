"""What a history must satisfy to be a campaign: rules on single values, and on how its rows refer to each other."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from typing import Any, NamedTuple, NoReturn

from tracker.domain.errors import FileError
from tracker.domain.estimate import checked_confidence
from tracker.domain.growth_plan import growth_plan
from tracker.domain.levels import level_fault
from tracker.domain.plan import (
    CROSSINGS,
    Analog,
    Characteristic,
    Component,
    Configuration,
    PlannedTest,
    Requirement,
    Settings,
)
from tracker.domain.records import SEVERITY_RANK, Defect, Measurement, PackedCurve, Revision, Sighting, Step, Test
from tracker.domain.signoff import Approval, Content, Evidence, IssuedReport
from tracker.domain.text import checked_name
from tracker.formats import size_limits
from tracker.formats.values.arguments import hours, share_of_one, time_zone
from tracker.formats.values.dates import checked_order
from tracker.formats.values.numbers import whole_count

Columns = dict[str, Sequence[Any]]  # one table, by column
History = dict[type, Columns]  # by record type


class Field(NamedTuple):
    type: type  # `object` for a nested value
    nullable: bool


class Form(NamedTuple):
    """What the store holds of one record type."""

    name: str
    key: str | None
    fields: dict[str, Field]


def refuse(place: str, cause: str) -> NoReturn:
    raise FileError([(place, f"{cause.rstrip('.')}. The export is damaged or was edited; export it again.")])


def shown(value: Any) -> str:
    return "a nested value" if isinstance(value, list | dict) else json.dumps(value)[:60]


def require(condition: bool) -> None:
    if not condition:
        raise ValueError


def _stamp(text: str) -> None:
    """Stored times are compared as text, so they have one form."""
    _date(text)
    require(datetime.fromisoformat(text).astimezone(UTC).isoformat(timespec="microseconds") == text)


def _date(text: str) -> None:
    moment = datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    zoned = not isinstance(moment, datetime) or moment.tzinfo is not None
    require(zoned and 1800 < moment.year < 9000 and text[:10] == moment.isoformat()[:10])


def _day(text: str) -> None:
    require(date.fromisoformat(text).isoformat() == text)


def _name(text: str) -> None:
    checked_name(text, "A name")


def _share(value: float) -> None:
    share_of_one(value, "A share")


RULES: dict[type, dict[str, Callable[[Any], Any]]] = {
    Revision: {"time": _stamp},
    Settings: {
        "confidence": checked_confidence,
        "timezone": time_zone,
        "date_order": checked_order,
        "growth_plan": growth_plan,
        "signatories": lambda signing: require(all(each.get("role") for each in signing)),
    },
    Component: {"name": _name},
    Characteristic: {
        "name": _name,
        **dict.fromkeys(("required_range", "over"), lambda ends: require(ends[0] < ends[1])),
    },
    Analog: {"name": _name, "ranges": lambda ranges: require(all(low <= high for low, high in ranges.values()))},
    Requirement: {
        "id": _name,
        "reliability": lambda value: require(0 < value < 1),
        "coverage": _share,
        "min_duration": hours,
        **dict.fromkeys(("mtbf", "hours"), lambda value: require(0 < value < math.inf)),
    },
    PlannedTest: {"id": _name, "count": lambda count: require(count > 0), "due": _day},
    Configuration: {"name": _name},
    Test: {"id": _name, "entered": _stamp, "date": _date, "duration": hours, "fixed": lambda n: whole_count(n, "It")},
    Measurement: {"position": lambda value: require(math.isfinite(value))},
    PackedCurve: {"points": lambda points: require(0 < points <= size_limits.CURVE_POINTS)},
    Defect: {
        "id": _name,
        "reported": _date,
        "due": _day,
        "effectiveness": _share,
        "severity": lambda word: require(word in SEVERITY_RANK),
    },
    Sighting: {"time": hours},
    Step: {"date": _date, "entered": _stamp},
    Approval: {"time": _stamp},
    IssuedReport: {"time": _stamp},
}
_REFERENCES: dict[type, dict[str, type]] = {
    Measurement: {"test": Test, "characteristic": Characteristic},
    PackedCurve: {"test": Test, "characteristic": Characteristic}
    | dict.fromkeys(("positions_hash", "values_hash", "entered_hash"), Content),
    Characteristic: {"derived_from": Characteristic},
    Sighting: {"test": Test, "defect": Defect},
    Step: {"defect": Defect, "test": Test, "after": Test},
    Requirement: {"characteristic": Characteristic},
    Settings: {"logo_hash": Content},
    Evidence: {"hash": Content},
    IssuedReport: {"hash": Content},
}


def check_revisions(history: History, forms: Mapping[type, Form]) -> None:
    numbers = history[Revision]["number"]
    if not numbers or list(numbers) != list(range(1, len(numbers) + 1)):
        refuse("table revision", "revisions should run from 1 with no gap")
    for kind, columns in history.items():
        if kind is Revision:
            continue
        before = 1
        for row, (added, retired) in enumerate(zip(columns["added"], columns["retired"], strict=True), 1):
            if not before <= added <= (added if retired is None else retired) <= len(numbers):
                refuse(f"table {forms[kind].name}, row {row}", "its revisions are unknown or out of order")
            before = added


def _spans(columns: Columns, name: str | None) -> Iterator[tuple[Any, int, float]]:
    """Each distinct value of a column, with the revision from which it stood and the one at which it ceased to."""
    values = columns[name] if name else ("",) * len(columns["added"])
    rows = zip(values, columns["added"], columns["retired"], strict=True)
    return ((value, added, retired or math.inf) for value, added, retired in rows if added != retired)


def _lifetimes(columns: Columns, form: Form) -> dict[Any, list[tuple[int, float]]]:
    lives: dict[Any, list[tuple[int, float]]] = defaultdict(list)
    for key, start, end in _spans(columns, form.key):
        earlier = lives[key]
        if earlier and start < earlier[-1][1]:
            refuse(f"table {form.name}", f"{shown(key or form.name)} is there twice at revision {start}")
        earlier.append((earlier.pop()[0] if earlier and earlier[-1][1] == start else start, end))
    return lives


def check_references(history: History, forms: Mapping[type, Form]) -> None:
    """At every revision, since any of them can be read."""
    lives = {kind: _lifetimes(history[kind], form) for kind, form in forms.items() if form.key or kind is Settings}
    if lives[Settings][""] != [(1, math.inf)]:
        refuse("table settings", "the campaign's settings are missing")
    for kind, references in _REFERENCES.items():
        for name, target in references.items():
            for key, start, end in dict.fromkeys(_spans(history[kind], name)):
                if key is not None and not any(born <= start and end <= gone for born, gone in lives[target][key]):
                    cause = f"it names the {forms[target].name} {shown(key)}, which is not on record throughout"
                    refuse(f'table {forms[kind].name}, column "{name}"', cause)
    if any(len(spans) > 1 or spans[0][1] < math.inf for spans in lives[Test].values()):
        refuse("table test", "a test has been removed, where it can only be voided")


def check_plan(history: History) -> None:
    names = ("name", "unit", "basis", "norm", "required")
    for name, unit, basis, norm, required in zip(*(history[Characteristic][n] for n in names), strict=True):
        if level_fault(unit, basis, norm, required):
            refuse("table characteristic", f"{shown(name)} needs a norm, and levels above zero")
    for name, source, take, at, level in zip(
        *(history[Characteristic][n] for n in ("name", "derived_from", "take", "at", "level")), strict=True
    ):
        if (
            (source is None) != (take is None)
            or (at is None) == (take == "at")
            or (level is None) == (take in CROSSINGS)
        ):
            refuse("table characteristic", f"{shown(name)} does not say how it is derived")
