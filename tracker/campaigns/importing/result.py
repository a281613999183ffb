"""What an import did, or would do."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from tracker.campaigns.importing.preview import Row
from tracker.campaigns.logbook.nearby import MANY, ledger_around
from tracker.campaigns.record import Record
from tracker.domain.ledger import TestResult
from tracker.domain.shown import Shown

_REASONS = {
    "stated": "stated",
    "no_defects": "with no defects",
    "in_tolerance": "in tolerance",
    "no_limit": "on values that have no limit",
    "unsupported": "with nothing to support it",
}


@dataclass(frozen=True, slots=True)
class ImportResult(Shown):
    file: str
    shape: str
    revision: int | None  # None where nothing was stored
    added: int  # tests, as are the next three
    extended: int  # they gained something, and nothing that they had changed
    amended: int
    unchanged: int
    measurements: int  # added
    defects: int  # added
    defects_described: int  # known ones that were named, seen again or moved on
    dry_run: bool
    reading: tuple[str, ...]
    changes: tuple[str, ...]  # to what was on record
    notices: tuple[str, ...]
    # The file's tests, as they stand afterwards.
    passed: int = 0
    failed: int = 0
    aborted: int = 0  # or void
    left_out: int = 0  # as not yet run
    passed_because: dict[str, int] = field(default_factory=dict)
    first_rows: tuple[str, ...] = ()  # in a dry run
    error: str | None = None  # why the file was refused
    running: int = 0
    incomplete: int = 0  # no successes, for lack of a planned measurement
    columns: dict[str, str] = field(default_factory=dict)  # what each of a table's columns was taken for
    rows: tuple[Row, ...] = field(default=(), repr=False, metadata={"json": False})  # in a dry run, for a page

    _brief = "file revision added passed failed left_out error"

    @classmethod
    def refused(cls, file: str, error: str, *, dry_run: bool) -> "ImportResult":
        return cls(file, "refused", None, 0, 0, 0, 0, 0, 0, 0, dry_run, (), (), (), error=error)

    @property
    def outcomes(self) -> str:
        """In words. Empty where the file has no tests."""
        if not (self.passed or self.failed or self.aborted or self.running or self.incomplete or self.left_out):
            return ""
        reasons = ", ".join(f"{number:,} {_REASONS[reason]}" for reason, number in self.passed_because.items())
        aborted = f", {self.aborted:,} aborted or void" if self.aborted else ""
        aborted += f", {self.running:,} still running" if self.running else ""
        aborted += f", {self.incomplete:,} lacking a planned measurement" if self.incomplete else ""
        left_out = f"{self.left_out:,} left out{' as not yet run' if self.left_out else ''}"
        return f"{self.passed:,} passed{reasons and f' ({reasons})'}, {self.failed:,} failed{aborted}, {left_out}."


def outcomes_of(record: Record, tests: Iterable[str], judged: Collection[str] = ()) -> dict[str, Any]:
    """As fields of `ImportResult`. `judged` has tests that are known to have a value with a limit."""
    own = {test for test in tests if test in record.tests}
    results = [test for test in ledger_around(record, own).tests if test.id in own]
    passes = [test for test in results if test.success]
    counted_tests = sum(test.number is not None for test in results)
    running = sum(test.running for test in results)
    reasons = Counter(_why_it_passed(record, passes, judged).values())
    return {
        "passed": len(passes),
        "failed": counted_tests - sum(test.clean for test in results),
        "incomplete": sum(test.incomplete for test in results),
        "aborted": len(results) - counted_tests - running,
        "running": running,
        "passed_because": {reason: reasons[reason] for reason in _REASONS if reasons[reason]},
    }


def _why_it_passed(record: Record, passes: list[TestResult], known: Collection[str]) -> dict[str, str]:
    reasons = {test.id: "stated" for test in passes if test.stated_outcome}
    reasons |= {
        test.id: "no_defects" for test in passes if test.id not in reasons and record.tests[test.id].stated_clean
    }
    reasons |= {test.id: "in_tolerance" for test in passes if test.id not in reasons and test.id in known}
    if rest := {test.id for test in passes} - reasons.keys():
        limited = [c.name for c in record.plan.characteristics if c.has_limits]
        values = record.values_of(rest) if len(rest) <= MANY else record.values
        judged = values.tests_measured(limited)
        judged |= values.tests_judged() if rest - judged else set()
        measured = values.tests_with_readings() if rest - judged else set()
        reasons |= {t: "in_tolerance" if t in judged else "no_limit" if t in measured else "unsupported" for t in rest}
    return reasons
