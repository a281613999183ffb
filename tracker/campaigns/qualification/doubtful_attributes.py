"""Doubts on what was logged as an attribute, under a name that in a file would be a field's."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from weakref import WeakKeyDictionary

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.doubtful_values import concerned_in, out_of_tolerance
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.strays import quantities
from tracker.campaigns.record import Record
from tracker.domain.bounds import Bound
from tracker.domain.ledger import TestResult, standing_in_for
from tracker.domain.near_misses import bare
from tracker.domain.notes import Note
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.text import listed, words_of
from tracker.domain.units import convertible, is_unit
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.values.verdicts import says_no_failure, tells_of_failure, verdicts_in
from tracker.formats.values.words import SEVERITIES, YES_OR_NO, meaning

_FLAGS = {"failed": "yes", "fail": "yes", "passed": "no", "pass": "no", "ok": "no"}  # the answer that is a failure
_FOUND = WeakKeyDictionary[Record, dict[str, list[str]]]()  # each reading of one record asks again


def failures_in_attributes(reading: Reading) -> Settled | None:
    """A test with `result = FAIL`, or `defects = 2`, failed and has an open defect."""
    told = names_telling_of_failure(reading.record)
    tests = [t for t in reading.record.ledger.tests if t.id in told and not (t.voided or t.events)] if told else []
    if not (ids := [test.id for test in tests]):
        return None
    note = Note(
        "A failure may be logged in {ids} as {names}, which nothing judges. Record it as a defect, and fix it.",
        ids=listed(ids),
        names=listed(sorted({name for test in ids for name in told[test]})),
    )
    trials = tuple(replace(test, outcome="fail", defects=1) if test.id in ids else test for test in reading.trials)
    strict = replace(reading, trials=trials, stand_ins=(*reading.stand_ins, *map(standing_in_for, tests)))
    running = {test.id for test in reading.running if test.id in told}
    return Settled(strict.without(running), News(Fact.doubt(Fact.FAILURE_IN_AN_ATTRIBUTE, ids), note))


def units_in_attributes(reading: Reading) -> Settled | None:
    """A value that was given no unit is in that of its test's `unit`, or `leak unit`."""
    broken = defaultdict(list)
    limited = [c for c in concerned_in(reading, defects_too=True) if c.has_limits]
    for test in (test for test in reading.trials if test.attributes):
        for known in (c for c in limited if _is_out_in_its_stated_unit(reading.record, test, c)):
            broken[test.id].append(known.name)
    if not (ids := sorted(broken)):
        return None
    note = Note(
        "In {ids}, an attribute gives a unit in which a value is out of tolerance. Amend the value with its unit.",
        ids=listed(ids),
    )
    return Settled(out_of_tolerance(reading, broken), News(Fact.doubt(Fact.UNIT_IN_AN_ATTRIBUTE, ids), note))


def configurations_in_attributes(reading: Reading) -> Settled | None:
    """A pass that names its configuration only in an attribute earns nothing for a later one."""
    labels = {
        test.id: bare(text)
        for test in (*reading.trials, *reading.running)
        for name, text in test.attributes.items()
        if not test.configuration and text.strip() and _field(name) == "configuration"
    }
    last = labels[max(labels, key=reading.record.ledger.place.__getitem__)] if labels else None
    if not (ids := [t.id for t in reading.with_hours(current=True) if labels.get(t.id, last) != last and not t.events]):
        return None
    note = Note(
        "An attribute puts {ids} on an earlier configuration. Amend the tests with their configurations.",
        ids=listed(ids),
    )
    strict = replace(reading, on_configuration=reading.on_configuration - set(ids))
    return Settled(strict, News(Fact.doubt(Fact.CONFIGURATION_IN_AN_ATTRIBUTE, ids), note))


def names_telling_of_failure(record: Record) -> dict[str, list[str]]:
    """By test: its attributes, and its values that nothing judges."""
    if record not in _FOUND:
        texts = [(test.id, name, text) for test in record.ledger.tests for name, text in test.attributes.items()]
        for known in (c for c in record.plan.characteristics if c.is_only_a_name and may_tell_of_failure(c.name)):
            rows = (m for m in record.values.single(known.name) if not m.verdict(known))
            texts += [(m.test, known.name, m.text or f"{m.value:g}") for m in rows]
        found = defaultdict(list)
        for test, name, _ in (entry for entry in texts if _is_bad_news(*entry[1:])):
            found[test].append(name)
        _FOUND[record] = dict(found)
    return _FOUND[record]


def may_tell_of_failure(name: str) -> bool:
    return _field(name) in ("outcome", "status", "defects", "defect", "severity", *_FLAGS)


def _is_bad_news(name: str, text: str) -> bool:
    if not may_tell_of_failure(name) or says_no_failure(text):
        return False
    field, answer, said = _field(name), meaning(text, YES_OR_NO), verdicts_in([text]).get(text)
    if field in _FLAGS and answer:
        return answer == _FLAGS[field]
    if field == "severity":
        return meaning(text, SEVERITIES) is not None
    if field == "defects" and (counts := quantities(text)):
        return any(isinstance(count, Bound) or count > 0 for count, _ in counts)
    if field in ("defect", "defects"):
        return answer != "no" and said != "pass" and words_of(text)[:1] not in (["no"], ["none"], ["нет"], ["без"], [])
    return said == "fail" or tells_of_failure(text)


@lru_cache(maxsize=4096)
def _field(name: str) -> str | None:
    words = " ".join(words_of(name))
    if words == "mode":  # alone, it is more often how the test was run
        return None
    return words if words in _FLAGS else Vocabulary(Plan(""), {}).field_of(name)


def _is_out_in_its_stated_unit(record: Record, test: TestResult, known: Characteristic) -> bool:
    for name, unit in test.attributes.items():
        rest = " ".join(word for word in words_of(name) if word not in words_of(known.name))
        if _field(rest) == "unit" and known.unit and is_unit(unit) and (convert := convertible(unit, known.unit)):
            rows = record.values.rows(test=test.id, characteristic=known.name)
            bare_numbers = (m for m in rows if not (m.unit or m.text or m.superseded))
            if any(known.tolerance(m.position).verdict(convert(m.value)) == "fail" for m in bare_numbers):
                return True
    return False
