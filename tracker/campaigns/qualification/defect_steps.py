"""What is still to be done about defects, naming the worst."""

from collections.abc import Iterable

from tracker.campaigns.corrective.risks import by_risk, weight
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Note
from tracker.domain.text import listed

_NAMED = 3


def defects_to_close(defects: Iterable[DefectResult]) -> list[Note]:
    """For those that a reading takes to be open, by the state that each is recorded in."""
    ranked = sorted(by_risk(defects), key=weight, reverse=True)  # here even a verified one is taken to be open
    known = [defect for defect in ranked if not defect.unexplained]
    named = len(known) if len(known) == _NAMED + 1 else _NAMED  # one more is named as briefly as it is counted
    steps = [_step(defect) for defect in known[:named]]
    if rest := [defect.id for defect in known[named:]]:
        steps.append(Note("{n} more defects must be closed too: {ids}.", n=len(rest), ids=listed(rest)))
    if failures := [str(defect.test) for defect in ranked if defect.unexplained]:
        steps.append(
            Note(
                "No defect explains what went wrong in {ids}. Link a defect to the test, or void it.",
                ids=listed(failures),
            )
        )
    return steps


def _step(defect: DefectResult) -> Note:
    if defect.status == "open":
        return Note("Fix {defect}. Then retest and verify it, or have it waived.", defect=titled(defect))
    if defect.status == "fixed":
        return Note("Retest {defect}. Then verify its fix.", defect=titled(defect))
    return Note("Repeat the test that found {defect}, now that it is fixed.", defect=titled(defect))


def titled(defect: DefectResult) -> str:
    id, title, severity = defect.id, " ".join((defect.title or "").split()), defect.severity
    if title == id:
        title = ""
    if title and severity:
        return Note('{id}, "{title}" ({severity})', id=id, title=title, severity=severity)
    if title:
        return Note('{id}, "{title}"', id=id, title=title)
    return Note("{id} ({severity})", id=id, severity=severity) if severity else id
