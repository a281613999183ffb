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


def levels_earned(record: Record) -> Levels:
    successes = [test for test in record.ledger.counted if test.success]
    found = extents_of(record, successes)
    spans = {
        c.name: Span(c.unit, found[c.name].span(), c.required_range)
        for c in record.plan.characteristics
        if c.required_range
    }
    return Levels(coverage(record, successes), spans)
