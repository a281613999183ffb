"""ATML test results (IEEE 1636.1), versions 2.02, 5.00 and 6.01. One unit's run is one test."""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from tracker.domain.bounds import Bound
from tracker.domain.errors import InputError
from tracker.domain.records import Measurement, Outcome
from tracker.domain.text import listed
from tracker.domain.tolerance import Verdict
from tracker.formats.stations.atml_limits import datum_text, datum_unit, datum_value, may_be_number, read_limits
from tracker.formats.stations.documents import content
from tracker.formats.stations.runs import (
    NO_LIMITS,
    Reading,
    Run,
    as_bound,
    measured,
    run_id,
    shared_names,
    short,
    tally,
)

_VERDICTS: dict[str, Verdict] = {"passed": "pass", "failed": "fail"}
_STEPS = ("Test", "TestGroup", "SessionAction")
_MAIN_RESULTS = ("Numeric", "String")  # TestStand's names for the one value of a step
_CALLER = re.compile(r"SequenceCallStepName = '(.*)'")

_Step = tuple[tuple[str, ...], Element]  # with the names of the groups that it is in


def is_atml(root: Element) -> bool:
    return bool(_units(root))


def read_atml(root: Element, reading: Reading) -> list[Run]:
    return [_run(unit, f"run {number}", reading) for number, unit in enumerate(_units(root), 1)]


def _units(root: Element) -> list[Element]:
    units = list(root.iter("TestResults"))
    return units if any(unit.find("ResultSet") is not None for unit in units) else []


def _run(unit: Element, place: str, reading: Reading) -> Run:
    if len(sets := unit.findall("ResultSet")) != 1:
        raise InputError(f"ATML has one <ResultSet> for each run, but {place} has {len(sets)}.")
    results = sets[0]
    steps = list(_steps(results, ()))
    tests = [step for _, step in steps if step.tag == "Test"]
    serial, started = _text(unit, "UUT/SerialNumber"), results.get("startDateTime")
    start, end = reading.date(started), reading.date(results.get("endDateTime"))
    seconds = reading.moment(end).timestamp() - reading.moment(start).timestamp() if start and end else -1
    failed = list(dict.fromkeys(_name(test) for test in tests if _said(test) == "failed"))
    fields = {
        "date": start,
        "duration": round(seconds, 6) / 3600 if seconds >= 0 else None,
        "article": serial,
        "operator": _attribute(unit, "Personnel/SystemOperator", "name", "ID"),
        "notes": f"Failed steps: {listed(failed, 50)}" if failed else None,
    }
    attributes = {
        "station": _text(unit, "TestStation/SerialNumber"),
        "station outcome": _said(results),
        "part_number": _attribute(unit, "UUT//IdentificationNumber", "number"),
        "program": _name(results, whole=True),
        "steps": tally(Counter(_said(test) or "unknown" for test in tests)) or "none",
    }
    identity = [unit.get("uuid", "").lower(), serial, started] if unit.get("uuid") and started else content(unit)
    values = _measurements([((), results), *steps], reading)
    outcome = _outcome(results, tests, measured_any=bool(values))
    return Run(run_id(serial or "atml", identity), place, outcome, fields, attributes, values)


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _attribute(element: Element, path: str, *names: str) -> str:
    return next((found.attrib[name] for found in element.iterfind(path) for name in names if found.get(name)), "")


def _steps(group: Element, path: tuple[str, ...]) -> Iterator[_Step]:
    for step in group:
        if step.tag in _STEPS:
            yield path, step
            # Version 2.02 wraps the whole run in a group, where later ones do not.
            wrapper = group.tag == "ResultSet" and step.get("ID") == group.get("ID") and step.get("ID")
            yield from _steps(step, path if wrapper else (*path, _name(step)))


def _name(step: Element, *, whole: bool = False) -> str:
    """TestStand names a group by the path of its file, and says elsewhere what the operator calls it."""
    name = step.get("name") or step.get("ID") or step.tag
    if whole or step.tag == "Test":
        return short(name)
    caller = _CALLER.fullmatch(step.get("userDefinedType", ""))
    return short(step.get("callerName") or (caller and caller[1]) or name.rpartition(".seq#")[2])


def _said(element: Element) -> str:
    """Skipped is Aborted with a qualifier in 2.02, UserDefined with one in 5.00, and NotStarted in 6.01."""
    value, qualifier = (_attribute(element, "Outcome", name).lower() for name in ("value", "qualifier"))
    return "skipped" if value in ("notstarted", "skipped") or (qualifier == "skipped" and value != "failed") else value


def _outcome(results: Element, tests: list[Element], *, measured_any: bool) -> Outcome:
    said, of_tests = _said(results), {_said(test) for test in tests}
    if said == "failed":
        return "fail" if measured_any or of_tests - {"skipped"} or _acted(results) else "aborted"
    if said == "passed":
        return "pass" if measured_any or of_tests - {"skipped"} else "aborted"
    if "failed" in of_tests:
        return "fail"
    return "pass" if not said and of_tests - {"skipped"} == {"passed"} else "aborted"


def _acted(results: Element) -> bool:
    return any(action.get("value", "").lower() in ("done", "failed") for action in results.iter("ActionOutcome"))


def _measurements(steps: list[_Step], reading: Reading) -> list[Measurement]:
    found = [
        (path, value)
        for path, step in steps
        if _said(step) != "skipped"
        for result in step.findall("TestResult")
        if _said(result) != "skipped"
        for value in _values(step, result, reading)
    ]
    shared = shared_names((value.characteristic, path) for path, value in found)
    return [
        value._replace(characteristic=short(".".join((*path, value.characteristic))))
        if value.characteristic in shared and not reading.judges(value.characteristic)
        else value
        for path, value in found
    ]


def _label(result: Element) -> str:
    return result.get("name") or result.get("ID") or ""


def _is_judged(result: Element) -> bool:
    return _label(result) in _MAIN_RESULTS or any(child.tag in ("TestLimits", "Outcome") for child in result)


def _recorded(step: Element, result: Element) -> Verdict | None:
    """A step's failure is not that of each of its results."""
    if _said(result) or not _is_judged(result):
        return _VERDICTS.get(_said(result))
    verdict = _VERDICTS.get(_said(step))
    others = (other for other in step.iterfind("TestResult") if other is not result and _is_judged(other))
    return None if verdict == "fail" and next(others, None) is not None else verdict


def _reading(
    datum: Element, holder: Element | None, unit: str | None, takes_bounds: bool
) -> tuple[float | str | Bound, str | None]:
    bound = as_bound(datum_text(datum), unit) if takes_bounds else None
    return bound or (datum_value(datum, holder), unit)


def _values(step: Element, result: Element, reading: Reading) -> list[Measurement]:
    label = _label(result)
    name = _name(step) if label in (*_MAIN_RESULTS, "", _name(step)) else f"{_name(step)}.{label}"
    datum, array = result.find("TestData/Datum"), result.find("TestData/IndexedArray")
    holder = array if datum is None else datum
    recorded = _recorded(step, result)
    data = [] if holder is None else holder.findall("Element") if datum is None else [datum]
    unit = None if holder is None else datum_unit(holder)
    unit = unit or next(filter(None, map(datum_unit, result.iterfind("TestLimits//Datum"))), None)
    takes_bounds = holder is not None and bool(may_be_number(holder) or unit or reading.judges(name))
    values = [_reading(item, holder, unit, takes_bounds) for item in data]
    numeric = any(not isinstance(value, str) for value, _ in values)
    if holder is None or not (numeric or _is_judged(result)):
        reading.tell("Neither a number nor a judged text, so not imported", label or name)
        return [measured(name, "Failed", None, recorded="fail")] if recorded == "fail" else []
    limits = read_limits(result, unit) if numeric else NO_LIMITS
    if limits is None:
        reading.tell("A limit could not be read, so the station's verdict stands", name)
    if datum is not None:
        return [measured(name, *values[0], limits or NO_LIMITS, recorded)]
    points = [
        measured(name, *value, limits or NO_LIMITS)._replace(position=float(number))
        for number, value in enumerate(values)
    ]
    return (
        [*points, measured(f"{name} (as a whole)", "Failed", None, recorded="fail")] if recorded == "fail" else points
    )
