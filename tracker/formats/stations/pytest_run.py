"""The file that the pytest plugin writes: JSON lines, with a heading, a line for each phase of a case, and an end."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from tracker.domain.entries import Finding
from tracker.domain.errors import InputError
from tracker.domain.fields import LABELS
from tracker.domain.records import Measurement, Outcome
from tracker.domain.text import listed
from tracker.formats.stations.runs import Reading, Run, clean, run_id, short, tally
from tracker.formats.values.arguments import hours

FORMAT, VERSION = "campaign-tracker pytest run", 1
RUN_LABELS = (*LABELS, "planned", "operator")
_NUMBERS = ("position", "lower", "upper")


@dataclass(slots=True)
class _Case:
    title: str
    attempts: list[list[dict[str, Any]]] = field(default_factory=lambda: [[]])  # each with its phases

    @property
    def is_over(self) -> bool:
        return any(phase["phase"] == "teardown" for phase in self.attempts[-1])

    @property
    def undecided(self) -> bool:
        """Its last attempt was skipped or cut short, which does not undo the failure before it."""
        return not self.is_over or _result(self.attempts[-1]) == "skipped"

    @property
    def deciding(self) -> list[dict[str, Any]]:
        return [phase for attempt in self.attempts[-2 if self.undecided else -1 :] for phase in attempt]

    @property
    def result(self) -> str:
        result = _result(self.deciding)
        return result if self.is_over or result == "failed" else "unfinished"

    @property
    def message(self) -> str:
        return next((phase["message"] for phase in self.deciding if phase.get("message")), "failed")

    def add(self, phase: dict[str, Any]) -> None:
        if phase["phase"] == "setup" and self.attempts[-1]:
            self.attempts.append([])
        self.attempts[-1].append(phase)

    def is_to_be_rerun(self) -> bool:
        return any(phase["result"] == "rerun" for phase in self.attempts[-1])

    def values(self) -> list[Measurement]:
        found = []
        for number, attempt in enumerate(self.attempts, 1):
            again = {"attempt": number, "superseded": (not self.undecided and number < len(self.attempts)) or None}
            for value in (value for phase in attempt for value in phase.get("values", ())):
                found.append(_measurement(value)._replace(**again if len(self.attempts) > 1 else {}))  # type: ignore[arg-type]
        return found


def _result(phases: list[dict[str, Any]]) -> str:
    """Subtests are calls before the case's own. Where it measured nothing and all were skipped, it showed nothing."""
    if not {phase["result"] for phase in phases} <= {"passed", "skipped"}:
        return "failed"
    calls = [phase for phase in phases if phase["phase"] == "call"]
    if not calls or calls[-1]["result"] == "skipped":
        return "skipped"
    hollow = {call["result"] for call in calls[:-1]} == {"skipped"} and not any(call.get("values") for call in calls)
    return "skipped" if hollow else "passed"


def is_pytest_run(documents: list[Any]) -> bool:
    return bool(documents) and isinstance(documents[0], dict) and documents[0].get("format") == FORMAT


def read_pytest_run(documents: list[Any], reading: Reading) -> list[Run]:
    if documents[0].get("version") != VERSION:
        raise InputError("A newer tracker's pytest plugin wrote it. Update the tracker here.")
    try:
        return _runs(documents[0], documents[1:], reading)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"It is not as the pytest plugin wrote it ({error!r}). Use the station's own copy.") from None


def _runs(heading: dict[str, Any], lines: list[Any], reading: Reading) -> list[Run]:
    if any("format" in line for line in lines):
        raise InputError("It holds several runs of pytest, end to end. Import each run's own file.")
    end: dict[str, Any] = next((line for line in lines if "end" in line), {})
    cases = _cases([line for line in lines if "end" not in line])
    if reading.options.per not in (None, {"run": "file", "case": "case"}[heading["per"]]):
        reading.tell("The station has said what one test is, which stands", f"each {heading['per']}")
    ran = [(number, case) for number, case in enumerate(cases) if case.result != "skipped"]
    if heading["per"] == "case" and ran:
        return [
            _run(run_id(case.title.replace(":", ".")[-60:], [heading["id"], number]), heading, [case], True, reading)
            for number, case in ran
        ]
    test = run_id(heading["labels"].get("article", "pytest"), heading["id"])
    run = _run(test, heading, cases, end.get("end") == "finished", reading)
    run.fields["date"] = reading.date(heading["started"])
    if end:
        run.fields["duration"] = hours(end["seconds"] / 3600)
        run.attributes |= {"deselected": str(end["deselected"])} if end.get("deselected") else {}
    return [run]


def _cases(phases: list[dict[str, Any]]) -> list[_Case]:
    """A case that runs twice, other than as a rerun, is two."""
    cases: list[_Case] = []
    latest: dict[tuple[str, str | None], _Case] = {}
    for phase in phases:
        key = phase["case"], phase.get("worker")
        if key not in latest or (phase["phase"] == "setup" and not latest[key].is_to_be_rerun()):
            latest[key] = _Case(short(phase["case"]))
            cases.append(latest[key])
        latest[key].add(phase)
    return cases


def _run(test: str, heading: dict[str, Any], cases: list[_Case], finished: bool, reading: Reading) -> Run:
    failed = [case for case in cases if case.result == "failed"]
    ran = [case for case in cases if case.result != "skipped"]
    phases = [phase for case in ran for attempt in case.attempts for phase in attempt]
    fields = {name: short(heading["labels"][name]) for name in RUN_LABELS if name in heading["labels"]}
    attributes = {
        "cases": tally(Counter(case.result for case in cases)) or "none",
        "passed on a rerun": listed([c.title for c in cases if len(c.attempts) > 1 and c.result == "passed"], 20),
        "station": heading["station"],
        "interrupted": "" if finished else "yes",
    }
    timing = {
        "date": reading.date(phases[0]["started"] if phases else None),
        "duration": hours(sum(phase["seconds"] for phase in phases) / 3600),
        "notes": "\n".join(f"{case.title}: {case.message}" for case in failed[:20]),
    }
    values = [value for case in ran for value in case.values()]
    findings = [Finding(title=title) for title in dict.fromkeys(case.title for case in failed)]
    return Run(test, "", _outcome(cases, finished), fields | timing, attributes, values, findings)


def _outcome(cases: list[_Case], finished: bool) -> Outcome:
    results = {case.result for case in cases}
    if "failed" in results:
        return "fail"
    return "pass" if finished and "passed" in results and "unfinished" not in results else "aborted"


def as_written(value: Measurement) -> dict[str, Any]:
    """The value is a text, since JSON has no NaN."""
    rest = {name: given for name in ("unit", "text", *_NUMBERS) if (given := getattr(value, name)) is not None}
    return {"name": value.characteristic, "value": repr(value.value), **rest}


def _measurement(written: dict[str, Any]) -> Measurement:
    given: dict[str, Any] = {name: float(written[name]) for name in _NUMBERS if name in written}
    given |= {name: clean(written[name]) for name in ("unit", "text") if name in written}
    return Measurement("", short(written["name"]), float(written["value"]), **given)
