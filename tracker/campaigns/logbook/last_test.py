"""The answer to `log`, without reading the whole campaign where the new test is simply the last."""

import hashlib
import json
from dataclasses import fields
from datetime import date, timedelta
from typing import Any

from tracker.campaigns.draft import Draft
from tracker.campaigns.views import TestDetail, judged, test_detail
from tracker.domain.errors import ConflictError
from tracker.domain.ledger import Ledger, TestResult
from tracker.domain.records import Defect, Measurement, Sighting, Test
from tracker.domain.text import checked_name
from tracker.store import receipts

_ZONES = timedelta(days=2)  # further apart than any two time zones


def logged_detail(draft: Draft, test: Test) -> TestDetail:
    snapshot = draft.snapshot
    sightings = draft.sightings[test.id] if draft.has_read("sightings") else []
    since = (date.fromisoformat((test.date or "")[:10]) - _ZONES).isoformat()
    counted, maybe_later = snapshot.tally_around(test, since)
    if maybe_later or test.fixed or any(sighting.defect not in draft.new_defects for sighting in sightings):
        return test_detail(draft, test.id)
    values = tuple(judged(draft, snapshot.all(Measurement, test=test.id)))
    out = tuple(dict.fromkeys(value.name for value in values if value.verdict == "fail"))
    alone = _ledger_of(test, [draft.defects[sighting.defect] for sighting in sightings], sightings, out)
    result = {field.name: getattr(alone.tests[0], field.name) for field in fields(TestResult)}
    result["number"] = counted if alone.counted else None
    return TestDetail(**result, measurements=values, sighted=tuple(alone.all_defects), revision=draft.revision)


def _ledger_of(test: Test, defects: list[Defect], sightings: list[Sighting], out: tuple[str, ...]) -> Ledger:
    return Ledger([test], defects, sightings, (), {test.id: out})


class Request:
    """A request to log a test under a key, which may be sent again. Each author has keys of their own."""

    def __init__(self, draft: Draft, key: str, arguments: dict[str, Any]) -> None:
        self.draft = draft
        self.key = _digest([draft.writer.stamp.author, checked_name(key, "An idempotency key")])
        self.digest = _digest({name: value for name, value in arguments.items() if value is not None})

    def answered(self) -> TestDetail | None:
        """The first answer, where there was one."""
        receipt = receipts.find(self.draft.writer, self.key)
        if receipt and receipt.request != self.digest:
            raise ConflictError(f"That idempotency key logged test {receipt.test}, with other values. Use a new key.")
        return None if receipt is None else test_detail(self.draft.at(receipt.revision), receipt.test)

    def answer(self, test: Test) -> None:
        receipts.keep(self.draft.writer, self.key, receipts.Receipt(self.digest, test.id, self.draft.revision))


def _digest(value: Any) -> str:
    def text(item: Any) -> Any:
        return item.tolist() if hasattr(item, "tolist") else str(item)

    return hashlib.sha256(json.dumps(json.loads(json.dumps(value, default=text)), sort_keys=True).encode()).hexdigest()
