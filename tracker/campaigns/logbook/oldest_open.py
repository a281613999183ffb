"""Finds the oldest open defects without reading the others."""

from collections.abc import Iterable
from heapq import nsmallest

from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.nearby import MANY, ledger_around
from tracker.domain.ledger import Ledger
from tracker.store import unsettled
from tracker.store.unsettled import Seen


def ledger_with_oldest_open(draft: Draft, test: str, wanted: int) -> Ledger:
    """It holds the `wanted` oldest of those that were open at `test`. Where there are fewer, it is the whole ledger."""
    seen, each = unsettled.sightings(draft.snapshot), wanted + 2
    while each <= MANY:
        kinds = _by_kind_of_date(seen)
        first = [{sighting.defect for sighting in nsmallest(each, kind, key=_age)} for kind in kinds]
        ledger = ledger_around(draft, [test], set().union(*first), judged=False)
        if draft.has_read_all:
            break
        still_open = {
            n: since for n, d in ledger.by_number.items() if d.counted and (since := ledger.open_since(n)) is not None
        }
        closed = set().union(*first) - still_open.keys()
        unsettled.settle(draft.snapshot, closed)
        closable = {number for number, since in still_open.items() if since <= ledger.place[test]}
        if all(len(kind) <= each or len(found & closable) >= wanted for kind, found in zip(kinds, first, strict=True)):
            return ledger if len(closable) >= wanted else draft.ledger
        seen, each = [sighting for sighting in seen if sighting.defect not in closed], 4 * each
    return draft.ledger


def _by_kind_of_date(seen: Iterable[Seen]) -> list[list[Seen]]:
    """Within each kind, the lookups give the order of the tests."""
    kinds: dict[tuple[bool, ...], list[Seen]] = {}
    for sighting in seen:
        kinds.setdefault((sighting.serial is None, sighting.moment is None, sighting.day is None), []).append(sighting)
    return list(kinds.values())


def _age(seen: Seen) -> tuple[float, int, int]:
    when = seen.serial if seen.serial is not None else seen.moment or seen.day or 0
    return when, seen.entry or 0, seen.defect
