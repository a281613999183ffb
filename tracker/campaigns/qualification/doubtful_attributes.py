"""Doubts on what was logged as an attribute, under a name that in a file would be a field's."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from weakref import WeakKeyDictionary

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification import doubtful_values
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled, settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.strays import quantities
from tracker.campaigns.qualification.studies import tests_taken
from tracker.campaigns.record import Record
from tracker.domain.bounds import Bound
from tracker.domain.ledger import TestResult, standing_in_for
from tracker.domain.near_misses import bare
from tracker.domain.notes import Note
from tracker.domain.plan import Plan
from tracker.domain.text import listed, words_of
from tracker.domain.units import convertible
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.values.verdicts import is_running, says_no_failure, tells_of_failure, verdicts_in
from tracker.formats.values.words import OUTCOMES, SEVERITIES, YES_OR_NO, meaning

_FLAGS = {"failed": "yes", "fail": "yes", "passed": "no", "pass": "no", "ok": "no"}  # the answer that is a failure
_COUNT_OF_FAILURES = re.compile(
    r"(?:(?!(?:max|maximum|allowed|permitted|expected|injected|between|to)\b)\w+ )*"
    r"(?:(?:breakdown|failure|fault|defect|malfunction)(?:s| count)|fails|поломки|поломок|отказы|отказов)"
)
# Under these a failing word is no verdict: NG is natural gas, and KO may be initials.
_NO_VERDICT = {"expected", "fuel", "gas", "medium", "currency", "operator", "inspector", "initials", "by"}
_OF_THE_TEST = {"test", "run", "execution", "испытания", "теста"}
_CONFIGURATION = {"config", "configuration", "конфигурация"}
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


def passes_not_run(reading: Reading) -> Settled | None:
    """A pass with `status = planned`, `aborted` or `running` is no success."""
    tests = (*reading.trials, *reading.running)
    if not (ids := without_bad_news(reading, [test.id for test in tests if _is_said_to_be_unfinished(test)])):
        return None
    note = Note(
        "An attribute says that {ids} was not run, or did not finish. Amend the outcome, or the attribute.",
        ids=listed(ids),
    )
    strict = reading.without(set(ids))
    was, last = (next((t for t in reversed(some.trials) if t.number), None) for some in (reading, strict))
    if was and last and was.id in reading.on_configuration and reading.is_older(was, last):
        strict = strict.with_current(last.configuration)
    return Settled(strict, News(Fact.doubt(Fact.UNFINISHED_IN_AN_ATTRIBUTE, ids), note))


def articles_in_attributes(reading: Reading) -> Settled | None:
    """A study shows nothing while specimens that it takes for separate ones share a `serial`."""
    if reading.kind != "study":
        return None
    unnamed = (test for test in (*reading.trials, *reading.running) if not test.article)
    serials = {
        t.id: bare(text) for t in unnamed for name, text in t.attributes.items() if field_meant_by(name) == "article"
    }
    taken = {test: serials[test] for test in sorted(tests_taken(reading)) if serials.get(test)} if serials else {}
    counts = Counter(taken.values())
    if not (ids := [test for test, serial in taken.items() if counts[serial] > 1]):
        return None
    note = Note(
        "By an attribute, {ids} measured the same article more than once. Amend the tests with their articles.",
        ids=listed(ids),
    )
    return Settled(replace(reading, unmeasured=True), News(Fact.doubt(Fact.ARTICLE_IN_AN_ATTRIBUTE, ids), note))


def configurations_contradicted(reading: Reading) -> Settled | None:
    """A pass whose `config` is not its configuration earns nothing for that. A `version` may be the software's."""
    contradicted = [
        test.id
        for test in (*reading.trials, *reading.running)
        if test.configuration and test.id in reading.on_configuration
        if any(
            bare(name) in _CONFIGURATION and bare(text) not in ("", bare(test.configuration))
            for name, text in test.attributes.items()
        )
    ]
    if not (ids := without_bad_news(reading, contradicted)):
        return None
    note = Note("An attribute gives {ids} another configuration. Amend the label, or the attribute.", ids=listed(ids))
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.TWO_CONFIGURATIONS, ids), note))


def hours_in_attributes(attributes: Mapping[str, str]) -> float:
    """The most that `hours` or `duration` says."""
    stated = (
        pair for name, text in attributes.items() if field_meant_by(name) == "duration" for pair in quantities(text)
    )
    amounts = ((n.number if isinstance(n, Bound) else n, convertible(unit or "h", "h")) for n, unit in stated)
    return max((convert(amount) for amount, convert in amounts if convert), default=0.0)


def configurations_in_attributes(reading: Reading) -> Settled | None:
    """A pass that names its configuration only in an attribute earns nothing for a later one."""
    labels = {
        test.id: bare(text)
        for test in (*reading.trials, *reading.running)
        for name, text in test.attributes.items()
        if not test.configuration and text.strip() and field_meant_by(name) == "configuration"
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
        for test, name, _ in (entry for entry in texts if is_bad_news(*entry[1:])):
            found[test].append(name)
        _FOUND[record] = dict(found)
    return _FOUND[record]


def may_tell_of_failure(name: str) -> bool:
    return field_meant_by(name) in ("outcome", "status", "defects", "defect", "severity", *_FLAGS)


def is_bad_news(name: str, text: str) -> bool:
    if says_no_failure(text):
        return False
    if not may_tell_of_failure(name):
        return _is_a_failing_verdict(text) and _NO_VERDICT.isdisjoint(words_of(name))
    field, answer, said = field_meant_by(name), meaning(text, YES_OR_NO), verdicts_in([text]).get(text)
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
def _is_a_failing_verdict(text: str) -> bool:
    """And nothing else. A lone letter or mark may be anything."""
    return len(text.strip()) > 1 and meaning(text, OUTCOMES) == "fail"


def _is_said_to_be_unfinished(test: TestResult) -> bool:
    for name, text in test.attributes.items():
        if field_meant_by(" ".join(w for w in words_of(name) if w not in _OF_THE_TEST)) in ("outcome", "status"):
            agrees = test.running and is_running(text)
            if not agrees and verdicts_in([text]).get(text) in ("not run", "aborted", "running"):
                return True
    return False


def without_bad_news(reading: Reading, ids: list[str]) -> list[str]:
    """To leave out a test must not hide a failure, nor one that a later doubt would find in it."""
    if not ids:
        return []
    later = (
        doubtful_values.values_without_their_limits,
        doubtful_values.values_without_their_positions,
        doubtful_values.readings_that_give_no_value,
    )
    failed = {test.id for test in settled(reading, later)[0].trials if test.events}
    return [test for test in ids if test not in failed]


@lru_cache(maxsize=4096)
def field_meant_by(name: str) -> str | None:
    words = " ".join(words_of(name))
    if words == "mode":  # alone, it is more often how the test was run
        return None
    field = words if words in _FLAGS else Vocabulary(Plan(""), {}).field_of(name)
    return field or ("defects" if _COUNT_OF_FAILURES.fullmatch(words) else None)
