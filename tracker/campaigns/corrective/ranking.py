"""Defects ranked by their cause or their component."""

from collections import defaultdict
from dataclasses import dataclass

from tracker.campaigns.record import Record
from tracker.domain.ledger import DefectResult
from tracker.domain.shown import Shown
from tracker.domain.text import fold
from tracker.formats.values.words import word


@dataclass(frozen=True, slots=True)
class Rank(Shown):
    name: str | None  # None for the defects that state none
    defects: int
    share: float  # of all the defects
    sightings: int
    open: int
    ids: tuple[str, ...]


def ranking(record: Record, by: str) -> list[Rank]:
    """The most defects first, and those that state none last."""
    field = word(by, {name: name for name in ("cause", "component")}, "What defects are ranked by")
    groups: dict[str, list[DefectResult]] = defaultdict(list)
    for defect in record.ledger.defects:
        groups[fold(getattr(defect, field) or "").rstrip(".")].append(defect)
    ranks = (
        Rank(
            name=getattr(defects[0], field),
            defects=len(defects),
            share=len(defects) / len(record.ledger.defects),
            sightings=sum(len(defect.sightings) for defect in defects),
            open=sum(defect.status == "open" for defect in defects),
            ids=tuple(defect.id for defect in defects),
        )
        for defects in groups.values()
    )
    return sorted(ranks, key=lambda rank: (rank.name is None, -rank.defects, -rank.sightings))
