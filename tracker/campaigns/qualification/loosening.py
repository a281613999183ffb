"""Limits and requirements that were made easier after the evidence against them was logged."""

import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from tracker.campaigns.coverage import coverage
from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.judging_twice import judge_twice
from tracker.campaigns.qualification.reading import as_recorded, kind_of
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import characteristics_studied
from tracker.campaigns.qualification.waivers import standing_waiver
from tracker.campaigns.record import Record
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic, Plan, Requirement, Settings
from tracker.domain.records import SEVERITY_RANK
from tracker.domain.text import fold, listed
from tracker.domain.units import SAME, Conversion, conversion

_MORE_IS_HARDER = ("reliability", "coverage", "tests", "mtbf", "hours")


def loosened(record: Record) -> Iterator[tuple[str, News]]:
    """Compares the plan before each change with today's, so that a change that was undone is no concern."""
    kinds: tuple[type[object], ...] = (Settings, Characteristic, Requirement)
    changes = {version.retired for kind in kinds for version in record.snapshot.versions(kind) if version.retired}
    for revision in sorted(changes):
        before, after = record.at(revision - 1), record.at(revision)
        yield from _limits(before, after, record)
        yield from _limits_dropped(before, after, record)
        yield from _requirements(before, after, record)


def _limits(before: Record, after: Record, now: Record) -> Iterator[tuple[str, News]]:
    if not any(c.has_limits and c not in after.plan.characteristics for c in before.plan.characteristics):
        return
    was, became, is_now = (
        Counter({(fold(name), test): n for (test, name), n in r.values.out_of_tolerance.items()})
        for r in (before, after, now)
    )
    cleared = defaultdict(list)
    for name, test in (was - became).keys() & (was - is_now).keys():
        cleared[name].append(test)
    for characteristic in before.plan.characteristics:
        if tests := sorted(cleared.get(fold(characteristic.name), ()), key=now.ledger.place.__getitem__):
            note = Note(
                "The limits of {name} were loosened at revision {revision}, after {ids} had broken them.",
                name=characteristic.name,
                revision=after.revision,
                ids=listed(tests),
            )
            yield f"limit:{characteristic.name}", News(Fact.limit_loosened(after.revision, tests), note)


def _limits_dropped(before: Record, after: Record, now: Record) -> Iterator[tuple[str, News]]:
    """A tolerance that is left out of the plan still judges what is measured afterwards."""
    for old in (c for c in before.plan.characteristics if c.has_limits and not c.profile):
        (then, _), (new, back) = _counterpart(old, after.plan), _counterpart(old, now.plan)
        if new is None or new.has_limits or (then and then.has_limits) or not before.ledger.counted:
            continue
        later = (e for e in now.values.extents([new.name]) if now.logged_at[e.test] > before.revision)
        broken = {e.test for e in later if not all(old.tolerance().holds(back(x)) for x in (e.least, e.most))}
        if tests := [test.id for test in now.ledger.counted if test.id in broken and test.success]:
            note = Note(
                "The limits of {name} were taken out of the plan at revision {revision}, and are broken in {ids}.",
                name=old.name,
                revision=after.revision,
                ids=listed(tests),
            )
            yield f"limit:{old.name}", News(Fact.limit_dropped(after.revision), note)


def _requirements(before: Record, after: Record, now: Record) -> Iterator[tuple[str, News]]:
    for old in before.plan.requirements:
        if not (_is_easier(old, before, after) and _is_easier(old, before, now)) or standing_waiver(before, old):
            continue
        if _gives_way_to_a_demonstration(old, before, now) or not _was_wanting(before, old):
            continue
        values = {"id": old.id, "n": after.revision}
        if any(requirement.id == old.id for requirement in after.plan.requirements):
            note = Note("Requirement {id} was loosened at revision {n}, while it was not met.", **values)
        else:
            note = Note("Requirement {id} was removed at revision {n}, while it was not met.", **values)
        yield f"requirement:{old.id}", News(Fact.requirement_loosened(after.revision), note)


def _was_wanting(record: Record, requirement: Requirement) -> bool:
    """Before any test, there is no evidence to get round."""
    judged = judge_twice(record, requirement)
    if judged.judgement.verdict == "not-shown":
        return bool(record.ledger.counted or record.ledger.running)
    return judged.judgement.verdict != "met" or bool(judged.doubts)


def _gives_way_to_a_demonstration(old: Requirement, before: Record, now: Record) -> bool:
    """One of as high a reliability, all of whose tests were entered after the growth basis was given up."""
    if kind_of(old) != "growth" or now.plan.settings.confidence < before.plan.settings.confidence:
        return False
    return any(
        kind_of(new) == "demonstration"
        and (new.reliability or 0) >= (old.reliability or 0)
        and all(now.logged_at[test.id] > before.revision for test in as_recorded(now, new).current)
        for new in now.plan.requirements
    )


def _is_easier(old: Requirement, before: Record, later: Record) -> bool:
    """Whether no requirement of the later plan asks all that `old` did. A new id or wording alone changes nothing."""
    plan = later.plan
    if kind_of(old) == "manual":  # its words are all that it asks, and a new wording needs a new close-out
        return not any(
            kind_of(new) == "manual" and (new.id == old.id or new.text == old.text) for new in plan.requirements
        )
    if (old.reliability or old.mtbf) and plan.settings.confidence < before.plan.settings.confidence:
        return True
    if old.coverage is not None and _score_rises(before, plan):
        return True
    if kind_of(old) in ("characteristic", "coverage") and _is_derived_otherwise(old.characteristic, before, later):
        return True
    studied = characteristics_studied(old)
    if any(fold(c.name) in studied and _is_widened(c, plan) for c in before.plan.characteristics):
        return True
    return not any(_asks_as_much(new, old, later) for new in plan.requirements)


def _asks_as_much(new: Requirement, old: Requirement, later: Record) -> bool:
    return (
        (kind_of(new), new.basis, new.scope, fold(new.characteristic or ""))
        == (kind_of(old), old.basis, old.scope, fold(old.characteristic or ""))
        and _is_the_same_study(new, old, later)
        and all((getattr(new, name) or 0) >= (getattr(old, name) or 0) for name in _MORE_IS_HARDER)
        and (new.open_defects or 0) <= (old.open_defects or 0)
        and SEVERITY_RANK[new.severity or "minor"] <= SEVERITY_RANK[old.severity or "minor"]
    )


def _is_the_same_study(new: Requirement, old: Requirement, later: Record) -> bool:
    """Less its comments and layout. Keeping it to the newest design, where that is the current one, is no change."""
    try:
        keys, old_keys = (tomllib.loads(requirement.study_text or "") for requirement in (new, old))
    except tomllib.TOMLDecodeError:
        return (new.study_text, new.study_files) == (old.study_text, old.study_files)
    newest = next(reversed(later.ledger.configurations_in_order), None)
    if fold(str(keys.get("configuration", ""))) == newest == fold(later.ledger.configuration or ""):
        old_keys["configuration"] = keys["configuration"]
    return (keys, new.study_files) == (old_keys, old.study_files)


def _counterpart(old: Characteristic, plan: Plan) -> tuple[Characteristic | None, Conversion]:
    """The same characteristic in a later plan, with the way from its unit there back to the old one."""
    try:
        new = plan.characteristic(old.name)
        return new, conversion(new.unit, old.unit or new.unit)
    except InputError:
        return None, SAME


def _is_widened(old: Characteristic, plan: Plan) -> bool:
    new, back = _counterpart(old, plan)
    if new and _derivation(new) != _derivation(old):
        return True
    if new is None or old.profile:
        return old.has_limits and (new is None or new.profile != old.profile)
    lowered = old.lower is not None and (new.lower is None or back(new.lower) < old.lower)
    return lowered or (old.upper is not None and (new.upper is None or back(new.upper) > old.upper))


def _derivation(characteristic: Characteristic) -> tuple[object, ...]:
    c = characteristic
    return fold(c.derived_from or ""), c.take, c.over, c.at, c.level


def _is_derived_otherwise(name: str | None, before: Record, later: Record) -> bool:
    """Another window, say, may give the value that was wanted."""
    old = [c for c in before.plan.characteristics if c.derived_from and name in (None, c.name)]
    return any(
        (new := _counterpart(c, later.plan)[0]) and _derivation(new) != _derivation(c)
        for c in old
        if name or c.required is not None
    )


def _score_rises(before: Record, plan: Plan) -> bool:
    """Whether the later plan's norms and required levels would have scored the same tests higher."""
    restated = []
    for new in plan.characteristics:
        old = next((c for c in before.plan.characteristics if _counterpart(c, plan)[0] == new), None)
        back = _counterpart(old, plan)[1] if old else SAME
        convert = back.difference if new.basis == "range" else back
        norm, required = (None if level is None else convert(level) for level in (new.norm, new.required))
        span = (back(new.required_range[0]), back(new.required_range[1])) if new.required_range else None
        name, unit = (old.name, old.unit or new.unit) if old else (new.name, new.unit)
        restated.append(
            replace(new, name=name, unit=unit, norm=norm, required=required, required_range=span, basis_stated=True)
        )
    successes = [test for test in before.ledger.counted if test.success]
    rescored = before.at(before.revision)
    rescored.plan = replace(before.plan, characteristics=tuple(restated))
    was, would_be = (coverage(record, successes).programme.kc_capped or 0 for record in (before, rescored))
    return would_be > was + 1e-9
