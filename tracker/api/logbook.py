"""A campaign's tests."""

from collections.abc import Iterable
from typing import Unpack

from tracker.api.session import Handle
from tracker.campaigns.logbook import tests
from tracker.campaigns.logbook.nearby import written_detail
from tracker.campaigns.record import AsOf
from tracker.campaigns.selection import checked_labels
from tracker.campaigns.values import details
from tracker.campaigns.values.details import TestDetail, Tests
from tracker.campaigns.values.results import Curve, CurveSummary, MeasurementResult
from tracker.domain.fields import LABELS, Labels, TestFields
from tracker.domain.ledger import TestResult
from tracker.domain.signatures import spelling_out
from tracker.formats.frames import is_missing
from tracker.formats.frames.series import without_pandas
from tracker.formats.values.arguments import Measured, required_reason
from tracker.formats.values.words import OUTCOMES, word


class Logbook(Handle):
    def log(
        self,
        *,
        id: str | int | None = None,
        defects: int | None = None,
        defect: str | Iterable[str] = (),
        measurements: Measured | None = None,
        idempotency_key: str | None = None,
        **fields: Unpack[TestFields],
    ) -> TestDetail:
        """Logs one test. `defects` counts all that it showed, and `defect` gives the titles of some or all.

        The same call again, with the same `idempotency_key`, logs nothing and returns the first answer.
        """
        titles = [str(defect)] if isinstance(defect, str | int) else [str(title) for title in defect]
        with self._writing("log") as draft:
            request, measurements = None, without_pandas(measurements, draft.plan, draft.notify)
            if idempotency_key is not None:
                from tracker.campaigns.logbook import idempotency

                asked = {"id": id, "defects": defects, "defect": titles, "measurements": measurements, **fields}
                request = idempotency.Request(draft, idempotency_key, asked)
                if answer := request.answered():
                    return answer
            test = tests.log_test(draft, None if is_missing(id) else str(id), fields, defects, titles, measurements)
            if request:
                request.answer(test.id)
            return test

    def amend(
        self,
        id: str | int,
        *,
        reason: str | None = None,
        defects: int | None = None,
        measurements: Measured | None = None,
        drop: Iterable[str] = (),
        points: bool = True,
        **fields: Unpack[TestFields],
    ) -> TestDetail:
        """Corrects a test. An empty text clears a field; `drop` names characteristics whose values should go.

        It needs a reason, unless the test is running.
        """
        dropped = [drop] if isinstance(drop, str) else drop
        with self._writing(
            "test amend", None if reason is None else required_reason(reason), [("test", str(id))]
        ) as draft:
            if reason is None and draft.test(str(id)).outcome != "running":
                required_reason("")
            measurements = without_pandas(measurements, draft.plan, draft.notify)
            test = tests.amend_test(draft, str(id), fields, defects, measurements, dropped)
            return written_detail(draft, test, points=points)

    def void(self, id: str | int, *, reason: str, points: bool = True) -> TestDetail:
        """The test stays on record, and no longer counts."""
        with self._writing("test void", required_reason(reason), [("test", str(id))]) as draft:
            return written_detail(draft, tests.void_test(draft, str(id), reason.strip()), points=points)

    @spelling_out(dict.fromkeys(LABELS, str | None))
    def tests(
        self, *, outcome: str | None = None, search: str | None = None, as_of: AsOf = None, **labels: Unpack[Labels]
    ) -> list[TestResult]:
        """In the order in which they were run, aborted and voided ones too. `search` gives words to look for."""
        from tracker.campaigns import views  # logging a test needs none of it

        wanted = checked_labels(**labels)
        outcome = None if outcome is None else word(outcome, OUTCOMES, "An outcome")
        with self._reading(as_of) as record:
            chosen = views.select_tests(record.ledger.tests, **wanted, outcome=outcome)
            return views.search_tests(chosen, search)

    def test(self, id: str | int, *, points: bool = True, as_of: AsOf = None) -> TestDetail:
        """Without `points`, a long curve is only summed up, in `curves`."""
        with self._reading(as_of) as record:
            return details.test_detail(record, str(id), points=points)

    def measurements(self, characteristic: str, *, points: bool = True, as_of: AsOf = None) -> list[MeasurementResult]:
        """The values of one characteristic in the counted tests. Without `points`, long curves are left out."""
        with self._reading(as_of) as record:
            return details.measurements(record, characteristic, points=points)

    def curve(self, test: str | int, name: str, *, as_of: AsOf = None) -> Curve:
        """Its `positions` and `values` are numpy arrays, in the characteristic's units."""
        with self._reading(as_of) as record:
            return details.curve(record, str(test), name)

    @spelling_out(dict.fromkeys(LABELS, str | None))
    def curves(
        self, name: str, *, tests: Tests = None, as_of: AsOf = None, **labels: Unpack[Labels]
    ) -> list[CurveSummary]:
        """One characteristic's curves, each summed up: in these tests, or else in those that count."""
        with self._reading(as_of) as record:
            return details.curves(record, name, details.chosen_curves(record, name, tests, checked_labels(**labels)))
