"""What a reader must hear of first: the defects that are not yet closed, the worst first."""

from collections.abc import Iterable

from tracker.domain.ledger import DefectResult
from tracker.domain.records import SEVERITY_RANK

_MAJOR = SEVERITY_RANK["major"]
_STATES = ("open", "fixed", "waived", "verified")


def by_risk(defects: Iterable[DefectResult]) -> list[DefectResult]:
    """Those that are not verified come first, by severity; then the open before the fixed, and the oldest first."""
    return sorted(defects, key=lambda d: (d.status in ("waived", "verified"), -weight(d), _STATES.index(d.status)))


def weight(defect: DefectResult) -> float:
    """One with no severity may be of any while it is open, and is taken for a minor one once it is fixed."""
    return SEVERITY_RANK.get(defect.severity or "", _MAJOR + 0.5 if defect.status in ("open", "waived") else 1)


def is_serious(defect: DefectResult) -> bool:
    return weight(defect) >= _MAJOR
