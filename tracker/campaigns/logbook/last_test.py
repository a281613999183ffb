"""The answer to `log`, without reading the whole campaign where the new test is simply the last."""

from dataclasses import fields
from datetime import date

from tracker.campaigns.draft import Draft
from tracker.campaigns.views import TestDetail, judged, test_detail
from tracker.domain.ledger import Ledger, TestResult
from tracker.domain.records import Defect, Measurement, Sighting, Test
from tracker.store.snapshot import ZONES


def logged_detail(draft: Draft, test: Test) -> TestDetail:
    snapshot = draft.snapshot
    sightings = snapshot.all(Sighting, test=test.id)
    since = (date.fromisoformat((test.date or "")[:10]) - ZONES).isoformat()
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
