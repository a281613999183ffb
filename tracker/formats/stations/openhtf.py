"""OpenHTF's JSON records. A record is one test."""

from datetime import UTC, datetime, timedelta
from typing import Any

from tracker.domain.errors import FileError, InputError
from tracker.domain.records import Measurement, Outcome
from tracker.domain.text import listed
from tracker.formats.stations.openhtf_values import (
    Object,
    as_number,
    is_numeral,
    member,
    members,
    read_measurement,
    word,
)
from tracker.formats.stations.runs import Reading, Run, run_id, shared_names

_OUTCOMES: dict[str, Outcome] = {
    "PASS": "pass", "FAIL": "fail", "ERROR": "aborted", "TIMEOUT": "aborted", "ABORTED": "aborted", "": "aborted",
}  # fmt: skip
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FIRST_MILLIS = 31_536_000_000  # the year 1971
_LAST_MILLIS = 7_258_118_400_000  # the year 2200
_MILLIS_IN_HOUR = 3_600_000
_TRIGGER = "trigger_phase"  # it only asks for the serial number


def read_openhtf(records: list[Any], reading: Reading) -> list[Run]:
    if not any(map(_is_record, records)):
        raise InputError(
            'This JSON is neither an OpenHTF record, which has "dut_id" and "phases", nor an export of the tracker. '
            "Save the results in one of those forms, or as a table."
        )
    runs, faults = [], []
    for number, record in enumerate(records, 1):
        place = f"record {number}"
        try:
            runs.append(_run(record, place, reading))
        except InputError as error:
            faults.append((place, error.message))
        if len(faults) > FileError.SHOWN:
            break
    if faults:
        raise FileError(faults)
    return runs


def _is_record(record: Any) -> bool:
    return isinstance(record, dict) and "phases" in record and ("dut_id" in record or "station_id" in record)


def _run(record: Any, place: str, reading: Reading) -> Run:
    if not _is_record(record):
        raise InputError('it is not an OpenHTF record, which has "dut_id" and "phases".')
    phases, said = members(record, "phases"), word(record, "outcome")
    if said not in _OUTCOMES:
        raise InputError(f"the outcome {said[:40]!a} is none of PASS, FAIL, ERROR, TIMEOUT and ABORTED.")
    executed = any(word(phase, "outcome") != "SKIP" and _label(phase, "name") != _TRIGGER for phase in phases)
    start, end = _millis(record, "start_time_millis"), _millis(record, "end_time_millis")
    article, attributes = _label(record, "dut_id"), _attributes(record)
    measurements, unset = _measurements(phases, reading)
    attributes["unset"] = listed(unset, 50)
    attributes |= {f"positions of {name}": unit for name, unit in _position_units(phases).items()}
    identity = [article, attributes["station"], attributes.get("test_name"), start, end, said, *map(_content, phases)]
    if start and start < _FIRST_MILLIS:
        reading.tell("Left undated, because the time is in 1970: the clock was not set, or it counts seconds", place)
        start = None
    zone = reading.options.zone(reading.plan)
    fields = {
        "date": (_EPOCH + timedelta(milliseconds=start)).astimezone(zone).isoformat() if start else None,
        "duration": (end - start) / _MILLIS_IN_HOUR if start and end and end >= start else None,
        "article": article,
        "operator": attributes.pop("operator", None),
        "notes": _notes(record, phases),
    }
    outcome = _OUTCOMES[said] if executed else "aborted"
    return Run(run_id(article or "openhtf", identity), place, outcome, fields, attributes, measurements)


def _label(holder: Object, key: str) -> str:
    value = member(holder, key, str, int)
    return "" if value is None else str(value).strip()


def _millis(record: Object, key: str) -> float | None:
    value = float(record[key]) if is_numeral(record.get(key)) else member(record, key, int, float)
    if value is not None and not 0 <= value < _LAST_MILLIS:
        raise InputError(f'"{key}" is not a time in milliseconds since 1970.')
    return float(value) if value else None


def _attributes(record: Object) -> dict[str, str]:
    metadata = member(record, "metadata", dict) or {}
    attributes = {key: str(value) for key, value in metadata.items() if isinstance(value, str | int | float)}
    attributes |= {"station": _label(record, "station_id"), "station outcome": word(record, "outcome")}
    return attributes | ({"marginal": "yes"} if member(record, "marginal", bool) else {})


def _notes(record: Object, phases: list[Object]) -> str:
    failed = [_label(p, "name") for p, _, later in _attempts(phases) if not later and word(p, "outcome") == "FAIL"]
    details = [
        f"{_label(detail, 'code')}: {' '.join(_label(detail, 'description').split())[:300]}"
        for detail in members(record, "outcome_details")[:10]
    ]
    return "\n".join([f"Failed phases: {listed(failed, 20)}", *details] if failed else details)


def _attempts(phases: list[Object]) -> list[tuple[Object, int | None, bool]]:
    """Each phase with its number among repeats, and whether a later one decides."""
    groups: list[list[Object]] = []
    for phase in phases:
        if groups and _repeats(groups[-1][-1], phase):
            groups[-1].append(phase)
        else:
            groups.append([phase])
    return [
        (phase, number if len(group) > 1 else None, number < len(group))
        for group in groups
        for number, phase in enumerate(group, 1)
    ]


def _repeats(before: Object, phase: Object) -> bool:
    """Only what OpenHTF itself retried. A phase that is listed twice, or forced to repeat, gives a second reading."""
    if any(_label(before, key) != _label(phase, key) for key in ("name", "subtest_name")):
        return False
    options, outcome, result = member(before, "options", dict) or {}, word(before, "outcome"), before.get("result")
    returned = result.get("phase_result") if isinstance(result, dict) else result
    timed_out = returned is None and outcome == "ERROR" and bool(options.get("repeat_on_timeout"))
    # Where the record has no result, SKIP is how OpenHTF marks an attempt that asked to be repeated.
    asked = outcome == "SKIP" if returned is None else str(returned).upper().endswith("REPEAT")
    return asked or timed_out or (outcome == "FAIL" and bool(options.get("repeat_on_measurement_fail")))


def _declared(phase: Object) -> dict[str, Object]:
    """The 2016 layout keeps the values apart from the measurements."""
    declared, apart = member(phase, "measurements", dict) or {}, member(phase, "measured_values", dict) or {}
    return {
        name: ({"measured_value": apart[name]} if name in apart else {}) | (member(declared, name, dict) or {})
        for name in sorted({*declared, *apart})
    }


def _named(phases: list[Object]) -> list[dict[str, Object]]:
    """Each phase's measurements, under the names that they have in the record."""
    declared = [(_label(phase, "name"), _declared(phase)) for phase in phases]
    shared = shared_names((name, phase) for phase, found in declared for name in found)
    return [{f"{phase}.{n}" if n in shared else n: m for n, m in found.items()} for phase, found in declared]


def _measurements(phases: list[Object], reading: Reading) -> tuple[list[Measurement], list[str]]:
    values: list[Measurement] = []
    unset = []
    for (phase, attempt, superseded), named in zip(_attempts(phases), _named(phases), strict=True):
        for name, measurement in named.items():
            try:
                found = read_measurement(name, measurement, reading)
            except InputError as error:
                raise InputError(f"measurement {name[:60]!a}: {error}") from None
            values += [m._replace(attempt=attempt, superseded=superseded or None) for m in found]
            unset += [] if found or superseded else [name]
        for name in (name for name in _declared(phase) if name not in named and reading.judges(name)):
            reading.tell("Measured in several phases, so named phase.name and not held to the plan's limits", name)
        for name in member(phase, "attachments", dict) or {}:
            reading.tell("Attachments stay in the file, and are not imported", name)
    return values, unset


def _position_units(phases: list[Object]) -> dict[str, str]:
    """The units of the series' coordinates, as the station gave them."""
    return {
        name: ", ".join(str(d.get("suffix") or d.get("uom_suffix") or d.get("name") or "-") for d in dimensions)
        for named in _named(phases)
        for name, measurement in named.items()
        if (dimensions := members(measurement, "dimensions"))
    }


def _content(phase: Object) -> list[Any]:
    values = {name: [word(m, "outcome"), _plain(m.get("measured_value"))] for name, m in _declared(phase).items()}
    return [_label(phase, "name"), word(phase, "outcome"), values]


def _plain(value: Any) -> Any:
    """One tool saves 5.0 as 5, and another "nan" as NaN."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    number = float(value) if is_numeral(value) else as_number(value)
    return value if number is None else repr(number + 0.0)
