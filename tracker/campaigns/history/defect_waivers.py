"""A defect's waiver covers the defect as its approver saw it."""

from collections import Counter
from collections.abc import Iterable, Mapping

from tracker.domain.records import SEVERITY_RANK, Defect, Sighting, Step, Test, assumed_rank
from tracker.domain.text import fold
from tracker.store import Snapshot


def lapsed_waivers(
    snapshot: Snapshot, defects: Mapping[int, Defect], sightings: Iterable[Sighting], tests: Mapping[str, Test]
) -> set[int]:
    """The defects that have a new sighting, a higher severity or another title since they were last waived."""
    waived_at = {v.record.defect: v.added for v in snapshot.versions(Step, state="waived") if not v.retired}
    standing = Counter((s.defect, s.test) for s in sightings if tests[s.test].void_reason is None)
    lapsed = set()
    for revision in set(waived_at.values()):
        then = snapshot.at(revision)
        seen_since = {number for number, _ in standing - Counter((s.defect, s.test) for s in then.all(Sighting))}
        for was in then.all(Defect):
            waived_then = waived_at.get(was.number) == revision
            if waived_then and (was.number in seen_since or _is_another(was, defects[was.number])):
                lapsed.add(was.number)
    return lapsed


def _is_another(was: Defect, now: Defect) -> bool:
    worse = now.severity != was.severity and assumed_rank(now.severity) > SEVERITY_RANK[was.severity or "minor"]
    return worse or fold(now.title or "") != fold(was.title or "")
