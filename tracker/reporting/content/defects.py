"""A campaign's defects by component and by age."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date

from tracker.campaigns.corrective.risks import by_risk, is_serious
from tracker.campaigns.record import Record
from tracker.campaigns.views import DefectCounts, count_defects
from tracker.domain.ledger import DefectResult
from tracker.domain.order import day_of
from tracker.domain.records import SEVERITY_RANK
from tracker.domain.text import fold

_AGE_BANDS = ((0, 7), (8, 30), (31, 90), (91, None))


@dataclass(frozen=True, slots=True)
class OpenDefect:
    defect: DefectResult
    age: int | None  # days since it was first seen


@dataclass(frozen=True, slots=True)
class DefectSummary:
    components: list[tuple[str | None, DefectCounts]]  # those with most open first
    open: list[OpenDefect]  # the most severe first, then the oldest
    ages: list[tuple[int, int | None, int]]  # from, to, and how many are open
    undated: int  # among the open
    unverified: list[str]
    by_risk: list[DefectResult]  # all of them
    serious: list[DefectResult]  # these two are those that are open, or fixed and not verified
    lesser: list[DefectResult]


def defect_summary(record: Record, today: date) -> DefectSummary:
    defects = record.ledger.defects
    by_component = defaultdict(list)
    for defect in defects:
        by_component[defect.component].append(defect)
    components = [(name, count_defects(group)) for name, group in by_component.items()]
    still_open = [
        OpenDefect(defect, max((today - day_of(defect.date, record.zone)).days, 0) if defect.date else None)
        for defect in sorted(defects, key=lambda defect: -SEVERITY_RANK.get(fold(defect.severity or ""), 0))
        if defect.status == "open"
    ]
    bands = Counter(_band(item.age) for item in still_open if item.age is not None)
    ranked = by_risk(defects)
    unclosed = [defect for defect in ranked if defect.status in ("open", "fixed")]
    return DefectSummary(
        components=sorted(components, key=lambda pair: (-pair[1].open, -pair[1].found)),
        open=still_open,
        ages=[(first, last, bands[first, last]) for first, last in _AGE_BANDS],
        undated=len(still_open) - bands.total(),
        unverified=[defect.id for defect in defects if defect.status == "fixed"],
        by_risk=ranked,
        serious=[defect for defect in unclosed if is_serious(defect)],
        lesser=[defect for defect in unclosed if not is_serious(defect)],
    )


def _band(age: int) -> tuple[int, int | None]:
    return next((first, last) for first, last in _AGE_BANDS if last is None or age <= last)
