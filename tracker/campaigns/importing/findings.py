"""Takes the defects that a file names into the record."""

from collections import Counter, defaultdict
from typing import Any

from tracker.campaigns import digests
from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.defects import last_test_by
from tracker.campaigns.logbook.nearby import ledger_around
from tracker.campaigns.logbook.sightings import known_component, sight_again, sight_new
from tracker.domain.controls import Option
from tracker.domain.entries import Entry, Finding
from tracker.domain.fields import ACTION_FIELDS, names
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Advice
from tracker.domain.records import Defect, State
from tracker.domain.text import fold, listed, spelt_out

_NO_TEST = ""
_WORDED = names(ACTION_FIELDS, "text", "lines")  # what each sighting says of these is kept
_PROGRESS = ("open", "waived", "fixed", "verified")

Fault = tuple[str, str]
_Seen = list[tuple[str, Finding]]  # one defect's sightings, each with its test


def take_findings(
    draft: Draft, entries: list[Entry], unlinked: list[Finding], changes: list[str], *, update: bool
) -> list[Fault]:
    groups: dict[tuple[str, str], _Seen] = defaultdict(list)
    found = [(entry.id, finding) for entry in entries for finding in entry.findings]
    for test, finding in (*found, *((_NO_TEST, finding) for finding in unlinked)):
        key = ("id", finding.id) if finding.id else ("title", finding.title or "")
        groups[key[0], fold(key[1])].append((test, finding))
    if not groups:
        return []
    tests = {test for test, _ in found}
    place = {**ledger_around(draft, tests, judged=False).place, _NO_TEST: -1}
    ordered = sorted(
        (sorted(seen, key=lambda pair: (place[pair[0]], pair[1].time or 0)) for seen in groups.values()),
        key=lambda seen: (place[seen[0][0]], seen[0][1].time or 0),
    )
    _make_way_for_ids(draft, ordered)
    faults: list[Fault] = []
    listed_before = {known.number for seen in ordered if (known := _known(draft, seen[0][1])) and known.origin}
    taken = [(_take(draft, seen, changes, faults, update), seen) for seen in ordered]
    ledger = ledger_around(draft, defects=[defect.number for defect, _ in taken if defect], judged=False)
    for defect, seen in taken:
        stated = next((finding.status for _, finding in reversed(seen) if finding.status), None)
        if defect is None or stated is None or stated == (result := ledger.by_number[defect.number]).status:
            continue
        # A first list may take a defect further than a count did, but not back.
        settled = defect.number in listed_before or _PROGRESS.index(stated) < _PROGRESS.index(result.status)
        if settled and defect.number not in draft.new_defects:
            if not update:
                fault = Advice(
                    "defect {defect} is on record as {status}, not {stated}. {update} amends it.",
                    defect=defect.id,
                    status=result.status,
                    stated=stated,
                    update=Option("update", True),
                )
                faults.append((seen[-1][1].place, fault))
                continue
            changes.append(f"defect {defect.id}: {result.status} → {stated}")
        _move(draft, defect, result, stated, seen[-1][1].closed)
    return faults


def _make_way_for_ids(draft: Draft, groups: list[_Seen]) -> None:
    """An untitled defect that a count made gives up its id where the file means another defect by it."""
    wanted = {fold(seen[0][1].id): seen for seen in groups if seen[0][1].id}
    draft.spoken_for = set(wanted)
    for defect_id, seen in wanted.items():
        holder = draft.defect_with_id(defect_id)
        if not holder or holder != Defect(holder.number, holder.id):
            continue
        if all(sighting.defect != holder.number for sighting in draft.sightings.get(seen[0][0], ())):
            free = draft.free_defect_id(len(draft.defects) + 1)
            while fold(free) in wanted:
                free = draft.free_defect_id(int(free[1:]) + 1)
            draft.change_defect(holder, id=free)


def _known(draft: Draft, finding: Finding) -> Defect | None:
    return draft.defect_with_id(finding.id) if finding.id else draft.defect_with_title(finding.title or "")


def _take(draft: Draft, seen: _Seen, changes: list[str], faults: list[Fault], update: bool) -> Defect | None:
    """Returns the defect where the file says something new of it."""
    (test, first), fields = seen[0], _description(draft, seen, faults)
    origin = digests.of_listed_defect(seen, fields)
    defect = _known(draft, first)
    if defect is None and test == _NO_TEST:
        defect = draft.add_defect(first.id, origin=origin, **fields)
    elif defect is None:
        defect = sight_new(draft, test, first.time, first.id, origin=origin, **fields)
    elif defect.origin == origin:
        return None
    else:
        differing = {n: v for n, v in fields.items() if fold(spelt_out(getattr(defect, n))) != fold(spelt_out(v))}
        conflicts = [
            f"{n} {spelt_out(getattr(defect, n))} → {spelt_out(v)}" for n, v in differing.items() if getattr(defect, n)
        ]
        conflicts += _moved_sightings(draft, defect, seen)
        if conflicts and not update:
            fault = Advice(
                "defect {defect} is on record with other values ({conflicts}). {update} amends it.",
                defect=defect.id,
                conflicts=listed(conflicts, 3),
                update=Option("update", True),
            )
            faults.append((first.place, fault))
            return None
        changes += [f"defect {defect.id}: {conflict}" for conflict in conflicts]
        if differing:
            defect = draft.change_defect(defect, origin=origin, **differing)
    _add_sightings(draft, defect, seen)
    return defect


def _description(draft: Draft, seen: _Seen, faults: list[Fault]) -> dict[str, Any]:
    """The first sighting that gives a field decides it. A repeat may be worded anew, but not classed anew."""
    fields: dict[str, Any] = {}
    for _, finding in seen:
        for name, value in {"title": finding.title, **finding.details}.items():
            if value is None or fold(spelt_out(fields.setdefault(name, value))) == fold(spelt_out(value)):
                continue
            if name in _WORDED:
                fields[name] = fields[name] if value in fields[name].split("; ") else f"{fields[name]}; {value}"
            if name in ("title", "due", *_WORDED):
                continue
            fault = f"this defect's {name} is {spelt_out(value)} here and {spelt_out(fields[name])} in another row."
            faults.append((finding.place, fault))
    if "component" in fields:
        fields["component"] = known_component(draft, fields["component"])
    return fields


def _times(draft: Draft, defect: Defect, test: str) -> Counter[float | None]:
    return Counter(sighting.time for sighting in draft.sightings[test] if sighting.defect == defect.number)


def _times_given(seen: _Seen) -> dict[str, Counter[float | None]]:
    given: dict[str, Counter[float | None]] = defaultdict(Counter)
    for test, finding in (pair for pair in seen if pair[0] != _NO_TEST):
        given[test][finding.time] += 1
    return given


def _moved_sightings(draft: Draft, defect: Defect, seen: _Seen) -> list[str]:
    return [
        f"its time in test {test}"
        for test, given in _times_given(seen).items()
        if set(_times(draft, defect, test) - given) - {None} and set(given - _times(draft, defect, test)) - {None}
    ]


def _add_sightings(draft: Draft, defect: Defect, seen: _Seen) -> None:
    for test, given in _times_given(seen).items():
        stored = _times(draft, defect, test)
        if given.keys() == {None} and stored.total() >= given.total():  # the record knows the times, too
            continue
        if stored - given and given - stored:
            draft.drop_sightings(defect, test)
            for time in given.elements():
                draft.add_sighting(defect, test, time)
            continue
        for time in (given - stored).elements():
            sight_again(draft, defect, test, time)


def _move(draft: Draft, defect: Defect, result: DefectResult, state: State, date: str | None) -> None:
    """A fix with no date is taken to follow the last sighting; or with none, every test so far."""
    after = result.sightings[-1].test if result.sightings else None
    by_date = last_test_by(draft, date) if date or not after else None
    if by_date and (after is None or draft.ledger.place[by_date] > draft.ledger.place[after]):
        after = by_date
    if state == "verified" and result.status != "fixed":
        draft.add_step(defect, state="fixed", after=after, date=date)
    draft.add_step(defect, state=state, after=after, date=date if state == "fixed" else None)
