"""The required levels, as a verdict sees them: only a success earns credit for a level."""

from dataclasses import dataclass

from tracker.campaigns.coverage import Coverage, coverage, extents_of
from tracker.campaigns.record import Record


@dataclass(frozen=True, slots=True)
class Span:
    """A required interval in the characteristic's own unit, which says more than its width."""

    unit: str | None
    reached: tuple[float, float] | None
    required: tuple[float, float]


@dataclass(frozen=True, slots=True)
class Levels:
    coverage: Coverage
    spans: dict[str, Span]  # by characteristic
    inherited: list[str]  # reached only by counting the tests of other configurations


def levels_earned(record: Record) -> Levels:
    successes = [test for test in record.ledger.counted if test.success]
    found = extents_of(record, successes)
    spans = {
        c.name: Span(c.unit, found[c.name].span(), c.required_range)
        for c in record.plan.characteristics
        if c.required_range
    }
    current = [test for test in record.ledger.on_current_configuration() if test.success]
    earned = coverage(record, successes)
    now = earned if len(current) == len(successes) else coverage(record, current)
    return Levels(earned, spans, [name for name in _gaps(now) if name not in _gaps(earned)])


def _gaps(found: Coverage) -> tuple[str, ...]:
    return *found.programme.missing, *found.programme.short
