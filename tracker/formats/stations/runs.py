"""What the station formats share: a run, its id and outcome, and the batch that runs make."""

import hashlib
import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from tracker.domain.bounds import Bound
from tracker.domain.controls import Option
from tracker.domain.entries import Batch, Entry, Finding, Measurements, OtherReading, Shape
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.records import Measurement, Outcome
from tracker.domain.text import MAX_NAME, checked_name, counted, fold, listed
from tracker.domain.tolerance import Tolerance, Verdict
from tracker.domain.unit_prefixes import meant_unit
from tracker.domain.units import convertible
from tracker.formats.size_limits import CELL_CHARACTERS, EXPANDED
from tracker.formats.source import ReadOptions
from tracker.formats.values.bounds import read_typed_bound
from tracker.formats.values.dates import checked_order, read_date

NO_LIMITS = Tolerance()
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


@dataclass(slots=True)
class Run:
    id: str
    place: str
    outcome: Outcome  # the station's word
    fields: dict[str, Any]
    attributes: dict[str, str]
    measurements: list[Measurement] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


@dataclass
class Reading:
    """One file being read, with what there is to tell of it."""

    stem: str
    plan: Plan
    options: ReadOptions
    by_place: bool = False
    other_reading: OtherReading | None = None
    position_units: dict[str, str] = field(default_factory=dict)
    remarks: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    def tell(self, sentence: str, name: str) -> None:
        """One notice lists all the names that its sentence is true of."""
        self.remarks[sentence][short(name, 120)] = None

    def planned(self, name: str) -> Characteristic | None:
        exact, folded = self._characteristics
        return exact.get(name) or folded.get(fold(name))

    @cached_property
    def _characteristics(self) -> tuple[dict[str, Characteristic], dict[str, Characteristic]]:
        planned = self.plan.characteristics
        return {c.name: c for c in planned}, {fold(c.name): c for c in reversed(planned)}

    def judges(self, name: str) -> bool:
        """The plan sets limits on it. Its values must keep that name, or they would slip past them."""
        c = self.planned(name)
        return c is not None and any(limit is not None for limit in (c.lower, c.upper, c.profile, c.norm))

    def date(self, text: str | None) -> str | None:
        if not text:
            return None
        zone, order = self.options.zone(self.plan), checked_order(self.options.date_order)
        try:
            return read_date(text[:100], zone, order)
        except InputError as error:
            self.tell("A time was left out", str(error).removesuffix("."))
            return None

    def moment(self, date: str) -> datetime:
        moment = datetime.fromisoformat(date)
        return moment if moment.tzinfo else moment.replace(tzinfo=self.options.zone(self.plan))


def clean(text: str) -> str:
    """An instrument's reply may hold a NUL, which a database cannot."""
    if len(text) > CELL_CHARACTERS:
        raise InputError(f"The text {text[:30]!a}… has {len(text):,} characters; the limit is {CELL_CHARACTERS:,}.")
    return _UNSTORABLE.sub("\ufffd", text).strip()


def short(name: str, most: int = MAX_NAME) -> str:
    """Two long names that start alike stay two."""
    name = " ".join(clean(name).split())
    return name if len(name) <= most else f"{name[: most - 12]}… {fingerprint(name)}"


def fingerprint(content: Any) -> str:
    text = unicodedata.normalize("NFKC", json.dumps(content, sort_keys=True, ensure_ascii=False))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]


def run_id(label: str, content: Any) -> str:
    return f"{'-'.join(clean(label[:60]).split())}-{fingerprint(content)}"


def tally(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {word}" for word, count in sorted(counts.items()))


def as_bound(value: object, unit: str | None) -> tuple[Bound, str | None] | None:
    """A text such as "<0.02" or ">2 GΩ", with its unit. That is the station's, if any, since its limits are in it."""
    try:
        found = read_typed_bound(value) if isinstance(value, str) and len(value) <= 100 else None
    except InputError:
        return None
    if found is None or not unit:
        return found
    convert = convertible(found[1], unit)
    return (found[0].converted(convert), unit) if convert else None


def measured(
    name: str,
    value: float | str | Bound,
    unit: str | None,
    limits: Tolerance = NO_LIMITS,
    recorded: Verdict | None = None,
) -> Measurement:
    name, unit = short(name), short(unit or "", 200) or None
    if isinstance(value, str):
        return Measurement("", name, float("nan"), unit, recorded=recorded, text=clean(value) or "(empty)")
    lower, upper, outside = limits.lower, limits.upper, limits.outside or None
    number, text = (float("nan"), str(value)) if isinstance(value, Bound) else (value, None)
    return Measurement("", name, number, unit, None, lower, upper, limits.exclusive, outside, recorded, text)


def shared_names(pairs: Iterable[tuple[str, Any]]) -> set[str]:
    """The names that more than one owner, such as a phase, uses."""
    owners = defaultdict(set)
    for name, owner in pairs:
        owners[name].add(owner)
    return {name for name, found in owners.items() if len(found) > 1}


def to_batch(shape: Shape, runs: list[Run], reading: Reading) -> Batch:
    runs = _distinct(runs, reading)
    if len(runs) > EXPANDED:
        raise InputError(f"It holds {len(runs):,} runs; the limit is {EXPANDED:,}. Split it.")
    if reading.options.test is not None:
        if len(runs) > 1:
            raise InputError(
                Advice(
                    "{test} names one test, but this file holds {runs:,} runs. Leave it out.",
                    runs=len(runs),
                    test=Option("test"),
                )
            )
        runs[0].id, reading.by_place = checked_name(reading.options.test, "A test's id"), False
    _part_by_unit(runs, reading)
    entries = [_entry(run, reading) for run in runs]
    values = sum(len(entry.measurements) for entry in entries)
    return Batch(
        shape,
        entries,
        position_units=reading.position_units,
        by_place=reading.by_place,
        other_reading=reading.other_reading,
        reading=[f"{shape}: {counted(len(entries), 'run')}, {counted(values, 'measurement')}"],
        notices=[f"{sentence}: {listed(list(names))}." for sentence, names in reading.remarks.items()],
    )


def _distinct(runs: list[Run], reading: Reading) -> list[Run]:
    kept: dict[str, Run] = {}
    for run in runs:
        first = kept.setdefault(run.id, run)
        if first is run:
            continue
        if repr((first.outcome, first.measurements)) != repr((run.outcome, run.measurements)):
            raise InputError(f"{first.place} and {run.place} are one run with different results. Remove the wrong one.")
        reading.tell("Written more than once, and taken once", run.id)
    return list(kept.values())


def _part_by_unit(runs: list[Run], reading: Reading) -> None:
    """Stations reuse a name for different quantities. Each then has its unit in its name."""
    units: dict[str, dict[str, None]] = defaultdict(dict)
    for run in runs:
        for m in run.measurements:
            if m.unit:
                units[m.characteristic][m.unit] = None
    renamed = {}
    for name, used in units.items():
        planned = reading.planned(name)
        target = planned.unit if planned else next(iter(used))
        apart = [unit for unit in used if not convertible(unit, target)]
        if len(apart) == len(used) and reading.judges(name):
            continue  # the import refuses the unit
        for unit in apart:
            renamed[name, unit] = short(f"{name} [{unit}]")
            reading.tell("Kept apart, because the name is also used with another kind of unit", renamed[name, unit])
    for run in runs if renamed else ():
        run.measurements = [
            m._replace(characteristic=renamed.get((m.characteristic, m.unit or ""), m.characteristic))
            for m in run.measurements
        ]


def _entry(run: Run, reading: Reading) -> Entry:
    outcome = run.outcome
    if outcome == "aborted" and _a_value_failed(run, reading):
        outcome = "fail"
    if outcome == "aborted":
        reading.tell("Stopped early or executed nothing, so kept as aborted and not counted", run.id)
    fields = {name: clean(value) or None if isinstance(value, str) else value for name, value in run.fields.items()}
    if fields.get("duration") is None:
        fields["duration"] = reading.options.duration
    fields = {name: value for name, value in fields.items() if value is not None}
    attributes = {short(name): clean(text) for name, text in run.attributes.items() if clean(name) and clean(text)}
    return Entry(
        run.id,
        fields | {"outcome": outcome, "attributes": attributes},
        findings=run.findings,
        measurements=Measurements.of(run.measurements).in_test(run.id),
        place=run.place,
    )


def _a_value_failed(run: Run, reading: Reading) -> bool:
    plan = {name: reading.planned(name) for name in {m.characteristic for m in run.measurements}}
    return any(_fails(m, plan[m.characteristic]) for m in run.measurements if not m.superseded)


def _fails(m: Measurement, planned: Characteristic | None) -> bool:
    if m.verdict(Characteristic(m.characteristic, m.unit)) == "fail":
        return True
    if not (planned and (convert := convertible(meant_unit(m.unit, planned.unit), planned.unit))):
        return False
    bound = m.stated_bound
    return planned.tolerance(m.position).verdict(bound.converted(convert) if bound else convert(m.value)) == "fail"
