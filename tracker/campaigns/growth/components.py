"""A campaign's growth and fix rates by component."""

from collections import defaultdict
from dataclasses import replace

from tracker.campaigns.growth.fits import caveats, confidence_of
from tracker.campaigns.growth.series import series
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.domain.ledger import DefectResult
from tracker.growth import components
from tracker.growth.components import Components, Part


def by_component(record: Record, selection: Selection = EVERYTHING, confidence: float | None = None) -> Components:
    """Each defect counts once, under the component that it names and not under that one's parents."""
    data = series(record, selection)
    groups: dict[str | None, list[DefectResult]] = defaultdict(list)
    for defect in data.defects:
        if defect.test in data.slots and data.tests:
            groups[defect.component].append(defect)
    run_by = _tests_run_by(record, {test.id for test in data.tests})
    fixed_at = record.ledger.fix_places()
    parts = []
    for name, defects in groups.items():
        counts = [0] * len(data.tests)
        for defect in defects:
            counts[data.slots[defect.test or ""]] += 1
        fixes = [run_by[fixed_at[defect.id] + 1] for defect in defects if defect.id in fixed_at]
        parts.append(Part(name, counts, fixes, sum(defect.status == "open" for defect in defects)))
    result = components.by_component(parts, confidence_of(record, confidence))
    return replace(result, notes=(*result.notes, *caveats(data)))


def _tests_run_by(record: Record, selected: set[str]) -> list[int]:
    """How many of the selected tests lie before each place in the whole campaign."""
    before = [0]
    for test in record.ledger.tests:
        before.append(before[-1] + (test.id in selected))
    return before
