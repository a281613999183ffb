"""What a report shows of reliability growth."""

from collections.abc import Sequence
from dataclasses import dataclass

from tracker.campaigns.growth import fits as campaign_growth
from tracker.campaigns.growth.series import series
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.domain.ledger import changes_of_build
from tracker.growth import GrowthFit


@dataclass(frozen=True, slots=True)
class Growth:
    fit: GrowthFit
    counts: Sequence[int]
    history: Sequence[GrowthFit]
    goal: float | None
    builds: Sequence[tuple[int, str]] = ()

    @property
    def stalls(self) -> bool:
        """One or two defects show no trend either way."""
        return self.fit.status == "no-growth" and sum(self.counts) > 2

    @property
    def reaches_goal(self) -> bool:
        return self.goal is not None and (self.fit.present.lower or 0) >= self.goal


def growth_of(
    record: Record, selection: Selection = EVERYTHING, method: str = "mle", confidence: float | None = None
) -> Growth:
    curve = campaign_growth.Curve(method=method)
    history = campaign_growth.history(record, selection, curve, confidence)
    fit = history[-1] if history else campaign_growth.fit(record, selection, curve, confidence)
    # The goal is the whole product's, and one component's curve would flatter it.
    goal = None if selection.component else record.plan.goal
    found = series(record, selection)
    return Growth(fit, found.counts, history, goal, changes_of_build(found.tests))
