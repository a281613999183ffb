"""JUnit XML. The file is one test, or else each of its cases is. The counts in its headers are not believed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from tracker.domain.bounds import Bound
from tracker.domain.entries import Finding, OtherReading
from tracker.domain.errors import InputError
from tracker.domain.records import Measurement, Outcome
from tracker.domain.text import fold, listed
from tracker.domain.units import is_known
from tracker.formats.stations.documents import content
from tracker.formats.stations.runs import (
    Reading,
    Run,
    as_bound,
    fingerprint,
    measured,
    run_id,
    shared_names,
    short,
    tally,
)
from tracker.formats.values.numbers import read_quantity

_SUITES = ("testsuites", "testsuite")
_FAILING = ("error", "failed")
_STATUS = {
    "error": "error", "errored": "error", "fail": "failed", "failed": "failed", "failure": "failed",
    **dict.fromkeys(("notrun", "disabled", "skipped", "skip", "suppressed", "ignored", "pending"), "skipped"),
}  # fmt: skip
_RERUNS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")
_SETUP = ("configuration", "config", "hostname", "device", "platform", "target", "browser")
_LABELS = {
    **dict.fromkeys(("article", "serial", "serial_number", "serialnumber", "dut_id", "sn"), "article"),
    "configuration": "configuration", "config": "configuration", "operator": "operator",
}  # fmt: skip
_LONGEST_SECONDS = 1e9

_Path = tuple[Element, ...]  # suites, the outermost first
_Owner = tuple[str, list[Element], bool]  # its name and elements, and whether the last one's values decide


@dataclass(slots=True, eq=False)
class _Case:
    title: str
    suites: _Path
    setup: str
    attempts: list[Element] = field(default_factory=list)

    @property
    def deciding(self) -> Element:
        """The last element, unless one before it failed: two cases may share a name, and only a rerun undoes that."""
        failed = [attempt for attempt in self.attempts if _result(attempt) in _FAILING]
        return failed[-1] if failed and not self.marked else self.attempts[-1]

    @property
    def result(self) -> str:
        return _result(self.deciding)

    @property
    def marked(self) -> bool:
        """The file says that it was run again."""
        return any(child.tag in _RERUNS for child in self.attempts[-1])

    @property
    def split(self) -> bool:
        """A failure followed by an error is one attempt and its teardown."""
        return [_result(attempt) for attempt in self.attempts] == ["failed", "error"]

    @property
    def last_values_decide(self) -> bool:
        """pytest's names are unique, and it writes an attempt that it ran again as a bare pass."""
        by_pytest = any(suite.get("name") in ("pytest", "pytest tests") for suite in self.suites)
        return self.marked or self.split or (by_pytest and self.deciding is self.attempts[-1])

    @property
    def rerun(self) -> bool:
        return (len(self.attempts) > 1 and not self.split) or self.marked


def is_junit(root: Element) -> bool:
    return root.tag in _SUITES


def read_junit(root: Element, reading: Reading, *, per_case: bool) -> list[Run]:
    paths = list(_suites((root,)))
    cases = [case for path in paths for case in _cases(path)]
    if sum(len(case.attempts) for case in cases) != len(list(root.iter("testcase"))):
        raise InputError("A <testcase> stands outside any <testsuite>, so this is not JUnit XML as tools write it.")
    mark = fingerprint(content(root))
    # With no time in it, a file cannot show whether it is a copy or a second run that went the same way.
    reading.by_place = not any(element.get("timestamp") or element.get("uuid") for element in root.iter())
    file_id = _file_id(paths, mark, reading)
    case_ids = [_case_id(case, number, mark, reading) for number, case in enumerate(cases, 1)]
    stem = f"{reading.stem}:" if reading.by_place else ""
    if per_case and cases:
        runs = [_case_run(stem + test, case, reading) for test, case in zip(case_ids, cases, strict=True)]
        reading.other_reading = OtherReading("file", frozenset([file_id]))
    else:
        runs = [_file_run(stem + file_id, paths, cases, reading)]
        reading.other_reading = OtherReading("case", frozenset(case_ids))
    for run in runs if reading.by_place else ():
        run.attributes["fingerprint"] = mark
    for suite in (path[-1] for path in paths if _result(path[-1]) in _FAILING and _message(path[-1])):
        reading.tell("A suite has an error outside its cases, which is not counted as a defect", suite.get("name", ""))
    return runs


def _suites(path: _Path) -> Iterator[_Path]:
    yield path
    for child in path[-1]:
        if child.tag in _SUITES:
            yield from _suites((*path, child))


def _cases(path: _Path) -> list[_Case]:
    """Elements are one case only within one suite and one configuration."""
    cases: dict[tuple[str, str, str], _Case] = {}
    for element in path[-1].findall("testcase"):
        owner = element.get("classname") or path[-1].get("name")
        name = element.get("name") or element.get("id")
        if not name and not element.get("classname"):
            raise InputError(f'A <testcase> of the suite "{(owner or "")[:60]}" has no name. Give it one.')
        title = short(".".join(part for part in (owner, name) if part))
        said = element.attrib | dict(_properties(element))
        setup = ", ".join(dict.fromkeys(said[key] for key in _SETUP if said.get(key)))
        cases.setdefault((title, setup, element.get("file", "")), _Case(title, path, setup)).attempts.append(element)
    return list(cases.values())


def _result(element: Element) -> str:
    said = {_STATUS.get(child.tag) for child in element}
    said |= {_STATUS.get(element.get(key, "").lower()) for key in ("status", "result")}
    return next((result for result in (*_FAILING, "skipped") if result in said), "passed")


def _message(element: Element) -> str:
    faults = (child for child in element if child.tag in ("error", "failure"))
    return next((" ".join((f.get("message") or f.text or "").split())[:300] or f.tag for f in faults), "")


def _properties(element: Element) -> list[tuple[str, str]]:
    found = [(p.get("name", ""), p.get("value", p.text or "").strip()) for p in element.iterfind("properties/property")]
    # Java's runners list the whole environment of their virtual machine.
    of_java = any(name.startswith(("java.vm.", "java.version")) for name, _ in found)
    return [(name, text) for name, text in found if name and text and (not of_java or fold(name) in _LABELS)]


def _quantity(name: str, text: str) -> tuple[float | Bound, str | None] | None:
    """A serial number, or any with leading zeros, is a label."""
    if fold(name) in _LABELS or name in _SETUP or len(text) > 100 or (text[:1] == "0" and text[1:2].isdigit()):
        return None
    try:
        value, unit = as_bound(text, None) or read_quantity(text, None if "," in text else ".")
    except InputError:
        return None
    return (value, unit) if unit is None or is_known(unit) or " " in text.removesuffix(unit) else None


def _take_properties(run: Run, owners: list[_Owner], reading: Reading) -> None:
    """Numbers become measurements, and the rest attributes. An owner is a suite, or a case with its attempts."""
    listings = [(owner, list(map(_properties, attempts)), retried) for owner, attempts, retried in owners]
    shared = shared_names((name, owner) for owner, attempts, _ in listings for found in attempts for name, _ in found)
    texts: dict[str, dict[str, None]] = {}
    for owner, attempts, retried in listings:
        for number, found in enumerate(attempts, 1):
            for name, text in found:
                if quantity := _quantity(name, text):
                    own = name not in shared or reading.judges(name)
                    value = measured(name if own else f"{owner}.{name}", *quantity)
                    run.measurements.append(_as_attempt(value, number, len(attempts)) if retried else value)
                else:
                    texts.setdefault(name, {})[short(text)] = None
    for name, said in texts.items():
        if fold(name) in _LABELS and len(said) == 1:
            run.fields[_LABELS[fold(name)]] = next(iter(said))
            continue
        run.attributes.setdefault(name, listed(list(said), 20))
        if reading.judges(name):
            reading.tell("Not a plain number, so kept as an attribute and not judged", name)


def _as_attempt(value: Measurement, number: int, attempts: int) -> Measurement:
    return value._replace(attempt=number, superseded=number < attempts or None) if attempts > 1 else value


def _seconds(element: Element) -> float | None:
    try:
        seconds, unit = read_quantity(element.get("time", "")[:40], ".")
    except InputError:
        return None
    return seconds if 0 <= seconds < _LONGEST_SECONDS and unit in (None, "s") else None


def _total_seconds(elements: list[Element]) -> float | None:
    times = []
    for element in elements:
        own = _seconds(element)
        times.append(own or _total_seconds([e for e in element if e.tag in (*_SUITES, "testcase")]) or own)
    known = [time for time in times if time is not None]
    return sum(known) if known else None


def _hours(elements: list[Element]) -> float | None:
    seconds = _total_seconds(elements)
    return None if seconds is None else seconds / 3600


def _dates(elements: list[Element], reading: Reading) -> list[str]:
    """gtest dates what it did not run to 1970."""
    dates = (reading.date(element.get("timestamp")) for element in elements)
    return [date for date in dates if date and date > "1971"]


def _outcome(cases: list[_Case]) -> Outcome:
    results = {case.result for case in cases}
    return "fail" if results & set(_FAILING) else "pass" if "passed" in results else "aborted"


def _new_run(test: str, place: str, cases: list[_Case], suites: list[Element]) -> Run:
    failing = [case for case in cases if case.result in _FAILING]
    faults = [(case.title, _message(case.deciding) or case.result) for case in failing]
    faults += [(f"suite {short(suite.get('name', ''))}", _message(suite)) for suite in suites if _message(suite)]
    attributes = {
        "cases": tally(Counter(case.result for case in cases)) or "none",
        "passed on a rerun": listed([case.title for case in cases if case.rerun and case.result == "passed"], 20),
        "station": listed(list(dict.fromkeys(s.attrib["hostname"] for s in suites if s.get("hostname")))),
    }
    notes = "\n".join(f"{title}: {message}" for title, message in faults[:20])
    findings = [Finding(title=case.title, place=place) for case in failing]
    return Run(test, place, _outcome(cases), {"notes": notes}, attributes, findings=findings)


def _file_id(paths: list[_Path], mark: str, reading: Reading) -> str:
    label = next((path[-1].attrib["name"] for path in paths if path[-1].get("name")), "junit")
    return f"{mark}:1" if reading.by_place else run_id(label, mark)


def _case_id(case: _Case, number: int, mark: str, reading: Reading) -> str:
    name = short(case.title.replace(":", "."), 200)
    return f"{mark}:{name}-{number}" if reading.by_place else f"{name}-{fingerprint([mark, number])}"


def _file_run(test: str, paths: list[_Path], cases: list[_Case], reading: Reading) -> Run:
    suites = [path[-1] for path in paths]
    root = suites[0]
    run = _new_run(test, "", cases, suites)
    dates = _dates([root], reading) or _dates(suites, reading) or _dates(list(root.iter("testcase")), reading)
    # A bare day must not come before the times of that day.
    first = min([date for date in dates if "T" in date] or dates, key=reading.moment, default=None)
    run.fields |= {"date": first, "duration": _hours([root])}
    owners = [(suite.get("name", "suite"), [suite], False) for suite in suites]
    owners += [(case.title, case.attempts, case.last_values_decide) for case in cases]
    _take_properties(run, owners, reading)
    return run


def _case_run(test: str, case: _Case, reading: Reading) -> Run:
    run = _new_run(test, f'case "{case.title}"', [case], list(case.suites))
    dates = _dates([case.attempts[0], *reversed(case.suites)], reading)
    run.fields |= {"date": dates[0] if dates else None, "duration": _hours(case.attempts), "configuration": case.setup}
    run.attributes["suite"] = " / ".join(suite.attrib["name"] for suite in case.suites if suite.get("name"))
    _take_properties(run, [(case.title, case.attempts, case.last_values_decide)], reading)
    # A suite's number was measured once, so it must not count again with every case.
    for key, text in (pair for suite in reversed(case.suites) for pair in _properties(suite)):
        if label := _LABELS.get(fold(key)):
            run.fields[label] = run.fields.get(label) or short(text)
        else:
            run.attributes.setdefault(key, short(text))
    return run
