"""Doubts on whether a pass is one, and on which configuration the passes make the current one."""

from collections import defaultdict
from dataclasses import replace
from itertools import takewhile

from tracker.campaigns.digests import Fact
from tracker.campaigns.endurance.counted_twice import counted_twice_note, hours_in_doubt
from tracker.campaigns.qualification.doubtful_values import out_of_tolerance
from tracker.campaigns.qualification.positions import judged_by_position
from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.settling import Settled
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.qualification.studies import characteristics_studied, studies_lives
from tracker.domain.ledger import TestResult
from tracker.domain.near_misses import bare
from tracker.domain.notes import Note
from tracker.domain.order import has_own_date
from tracker.domain.text import fold, in_natural_order, listed
from tracker.domain.verdicts import BY_SUCCESSES


def unsupported_passes(reading: Reading) -> Settled | None:
    """A test with no stated outcome, no stated count of defects and no value is no success, and no failure."""
    if not (ids := reading.record.unsupported):
        return None
    note = Note(
        "Nothing supports the pass of {ids}. No outcome, count of defects or value was given. "
        "Amend each with its outcome.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.UNSUPPORTED, ids), note))


def future_passes(reading: Reading) -> Settled | None:
    """Nor is one that is dated after it was entered. It does not set the current configuration either."""
    passes = (*(test for test in reading.trials if test.success), *reading.running)
    ids = [test.id for test in passes if test.id in reading.record.dated_ahead]
    if not ids:
        return None
    rest = reading.without(set(ids))
    last = next((test for test in reversed(rest.trials) if test.number), None)
    if last and reading.configuration == reading.record.ledger.configuration:
        rest = rest.with_current(last.configuration)
    note = Note("The pass of {ids} is dated in the future. Amend each date, or void any not yet run.", ids=listed(ids))
    return Settled(rest, News(Fact.doubt(Fact.IN_THE_FUTURE, ids), note))


def hours_logged_again(reading: Reading) -> Settled | None:
    """Hours that may be among those of the article's next test earn nothing."""
    by_the_hour = reading.kind == "mtbf" or studies_lives(reading.requirement)
    if not by_the_hour or not (ids := hours_in_doubt(reading.record)):
        return None
    note = counted_twice_note(ids)
    trials = tuple(replace(test, duration=None) if test.id in ids else test for test in reading.trials)
    strict = replace(reading, trials=trials).without(
        {test.id for test in (*trials, *reading.running) if test.id in ids and not test.events}
    )
    return Settled(strict, News(Fact.doubt(Fact.HOURS_TWICE, ids), note))


def retried_values(reading: Reading) -> Settled | None:
    """A value that came into tolerance only at a later attempt was out of it, unless a defect explains that."""
    explained = reading.mended("fixed", "verified", "waived")
    failed: dict[str, dict[str, None]] = defaultdict(dict)
    for value in reading.record.values.failed_attempts:
        failed[value.test][value.characteristic] = None
    ids = [test.id for test in reading.trials if test.id in failed and test.id not in explained]
    if not ids:
        return None
    note = Note(
        "In {ids}, a value was out of tolerance until it was measured again. Record the cause as a defect, and fix it.",
        ids=listed(ids),
    )
    strict = out_of_tolerance(reading, {test: failed[test] for test in ids})
    return Settled(strict, News(Fact.doubt(Fact.RETRIED, ids), note))


def curves_that_give_no_value(reading: Reading) -> Settled | None:
    """A burn that ended early does not pass by missing the window in which it was to be judged."""
    record, requirement = reading.record, reading.requirement
    concerned = {fold(requirement.characteristic or ""), *characteristics_studied(requirement)}
    limited = reading.kind in (*BY_SUCCESSES, "coverage")
    names = [c.name for c in record.plan.characteristics if fold(c.name) in concerned or (limited and c.has_limits)]
    unstated = {
        test.id for test in (reading.scoped if limited else reading.current) if test.success and not test.stated_outcome
    }
    if not (gaps := [gap for gap in record.values.gaps(names) if gap.test in unstated]):
        return None
    ids = list(dict.fromkeys(gap.test for gap in gaps))
    note = Note(
        "In {ids}, the curve gives no value of {names}, and no outcome was stated. Amend each test with its outcome.",
        ids=listed(ids),
        names=listed(list(dict.fromkeys(gap.characteristic for gap in gaps))),
    )
    strict = reading.without(set(ids)) if limited else replace(reading, unmeasured=True)
    return Settled(strict, News(Fact.doubt(Fact.NO_VALUE, ids), note))


def unjudged_passes(reading: Reading) -> Settled | None:
    """For reliability, nor is one that has only factors; or, in a plan with limits, only values that it lacks."""
    record, characteristics = reading.record, reading.record.plan.characteristics
    unstated = [t.id for t in reading.trials if t.success and not (t.stated_outcome or record.tests[t.id].stated_clean)]
    if reading.kind not in BY_SUCCESSES or not unstated:
        return None
    any_limits = any(characteristic.has_limits for characteristic in characteristics)
    mute = {c.name for c in characteristics if (c.factor and not c.has_limits) or (any_limits and c.is_only_a_name)}
    by_position = [c for c in characteristics if c.profile]
    if not mute and not by_position:
        return None
    anywhere = {c.name for c in characteristics if not c.profile} - mute
    telling = record.values.tests_measured(anywhere) | record.values.tests_judged()
    telling.update(test for known in by_position for test in judged_by_position(record, known))
    if not (ids := [test for test in unstated if test not in telling]):
        return None
    note = Note(
        "The pass of {ids} rests only on values that nothing judges. If a name is misspelt, amend the values; "
        "otherwise amend each test with its outcome.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.UNJUDGED, ids), note))


def outcomes_left_blank(reading: Reading) -> Settled | None:
    """In a file that states its passes, nor is a row that states none and has only values with no limit."""
    record = reading.record
    stating = {test.source for test in reading.trials if test.source and test.stated_outcome == "pass"}
    blank = [t.id for t in reading.trials if t.source in stating and t.success and not t.stated_outcome]
    if not (blank := [test for test in blank if not record.tests[test].stated_clean]):
        return None
    limited = [characteristic.name for characteristic in record.plan.characteristics if characteristic.has_limits]
    judged = record.values.tests_measured(limited) | record.values.tests_judged()
    if not (ids := [test for test in blank if test not in judged]):
        return None
    note = Note(
        "The outcome of {ids} was left blank. Its file states the others, and no limit judges its values. "
        "Amend each with its outcome, or void any not yet run.",
        ids=listed(ids),
    )
    return Settled(reading.without(set(ids)), News(Fact.doubt(Fact.LEFT_BLANK, ids), note))


def undated_return(reading: Reading) -> Settled | None:
    """Passes that were given no date do not take a dated campaign back to an earlier configuration."""
    counted = [test for test in reading.trials if test.number]
    tail = list(takewhile(lambda test: test.id in reading.on_configuration, reversed(counted)))
    before = counted[: len(counted) - len(tail)]
    if not (tail and before and before[-1].configuration) or not reading.is_older(tail[0], before[-1]):
        return None
    dated = {test.id for test in (*tail, before[-1]) if has_own_date(reading.record.tests[test.id])}
    if dated != {before[-1].id}:
        return None
    ids = [test.id for test in reversed(tail)]
    note = Note(
        'The current configuration may be wrong. The campaign went back from "{name}" only because no date was given '
        "for {ids}. "
        "Amend each with its date.",
        name=before[-1].configuration,
        ids=listed(ids),
    )
    return Settled(reading.with_current(before[-1].configuration), News(Fact.doubt(Fact.UNDATED_RETURN, ids), note))


def same_day_return(reading: Reading) -> Settled | None:
    """Nor does the order of one day's rows, which may be newest first."""
    counted = [test for test in reading.trials if test.number]
    last = counted[-1] if counted else None
    if not (last and last.date and last.configuration and last.source and last.id in reading.on_configuration):
        return None
    that_day = [test for test in counted if (test.date, test.source) == (last.date, last.source) and test.configuration]
    earlier = {fold(test.configuration or "") for test in counted if test.date != last.date}

    def is_newer(test: TestResult) -> bool:
        if earlier & {fold(test.configuration or ""), fold(last.configuration or "")}:
            return reading.is_older(last, test)
        return in_natural_order(last.configuration or "") < in_natural_order(test.configuration or "")

    if (newer := next(filter(is_newer, that_day), None)) is None:
        return None
    note = Note(
        'The current configuration may be wrong. "{name}" was tested on the last day too, and only the order of the '
        "rows makes it the earlier. "
        "Amend those tests with their times.",
        name=newer.configuration,
    )
    fact = Fact.doubt(Fact.UNDATED_RETURN, [test.id for test in that_day])
    return Settled(reading.with_current(newer.configuration), News(fact, note))


def aborted_redesign(reading: Reading) -> Settled | None:
    """A new configuration that has begun in an aborted test is the current one, as it was while that test ran."""
    tests = [test for test in reading.record.ledger.tests if not test.voided]
    since = takewhile(lambda test: not test.number, reversed(tests))
    known = {bare(test.configuration or "") for test in tests if test.number or test.running}
    begun = next((test for test in since if test.configuration and bare(test.configuration) not in known), None)
    if begun is None:
        return None
    note = Note(
        'The newer configuration "{name}" has only an aborted test, {id}. Test it again, or amend its label.',
        name=begun.configuration,
        id=begun.id,
    )
    return Settled(reading.with_current(begun.configuration), News(Fact.doubt(Fact.CONFIGURATION, [begun.id]), note))


def unnamed_last(reading: Reading) -> Settled | None:
    """Tests that name no configuration, after some that did, are on the last that was named."""
    counted = [test for test in reading.trials if test.number]
    tail = list(takewhile(lambda test: not test.configuration, reversed(counted)))
    if reading.configuration or not 0 < len(tail) < len(counted) or reading.kind == "manual":
        return None
    name, ids = counted[-len(tail) - 1].configuration, [test.id for test in reversed(tail)]
    named = reading.with_current(name)
    note = Note(
        'No configuration is named in {ids}. So earlier tests that name none are counted, and not those on "{name}". '
        "Amend the tests with their configurations.",
        ids=listed(ids),
        name=name,
    )
    failures = {test.id for test in reading.trials if test.events} & reading.on_configuration
    strict = replace(named, on_configuration=named.on_configuration | set(ids) | failures)
    return Settled(strict, News(Fact.doubt(Fact.UNNAMED_LAST, [fold(name or "")]), note))
