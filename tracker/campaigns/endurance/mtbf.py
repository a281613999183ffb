"""The hours that a campaign has run, and the MTBF that they show."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tracker.campaigns.record import Record
from tracker.domain.estimate import Estimate
from tracker.domain.ledger import TestResult
from tracker.domain.text import fold


@dataclass(frozen=True, slots=True)
class Exposure:
    hours: float
    failures: int

    @classmethod
    def of(cls, tests: Iterable[TestResult]) -> "Exposure":
        """A test with no duration adds its failures and no hours."""
        earning = [test for test in tests if test.earns_hours]
        return cls(math.fsum(test.duration or 0 for test in earning), sum(test.events for test in earning))

    def mtbf(self, confidence: float) -> Estimate:
        """For a steady rate of failures."""
        if not self.hours:
            return Estimate()
        from tracker.planning.demonstration import shown_mtbf

        return shown_mtbf(self.hours, self.failures, confidence)


def on_current_configuration(record: Record) -> Exposure:
    current = fold(record.ledger.configuration or "")
    return Exposure.of(test for test in record.ledger.tests if fold(test.configuration or "") == current)
