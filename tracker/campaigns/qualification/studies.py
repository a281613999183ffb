"""A requirement that rests on a study."""

from dataclasses import replace

from tracker.assess.results import Assessment
from tracker.campaigns.qualification import figures
from tracker.campaigns.qualification.reading import Reading, fixed_in_advance
from tracker.campaigns.qualification.reliability import NOT_IN_ADVANCE, not_yet_due
from tracker.campaigns.studies.study import Intake, Study, assess, stated_confidence
from tracker.domain.controls import in_terminal
from tracker.domain.errors import InputError
from tracker.domain.notes import Note, worded
from tracker.domain.plan import Requirement
from tracker.domain.text import fold
from tracker.domain.verdicts import Compliance, Judgement
from tracker.formats.source import Source
from tracker.formats.toml.sections import read_toml
from tracker.formats.toml.studies import logged_characteristics, takes_lives


def assessed(reading: Reading) -> Assessment | InputError:
    """From the text kept with the plan, on this campaign's own record, and at no less than its confidence."""
    intake = _intake(reading)
    result, took = _assessment(reading, intake)
    if not intake.one_per_article:
        return result
    for name in sorted(took.variables):  # which end of a variable is the worse shows only in the result
        flipped = replace(_intake(reading), high_is_worse=intake.high_is_worse | {name})
        if merit(other := _assessment(reading, flipped)[0]) < merit(result):
            result, intake = other, flipped
    return result


def tests_taken(reading: Reading) -> set[str]:
    return _assessment(reading, _intake(reading))[1].taken


def shared_articles(reading: Reading) -> list[str]:
    return sorted(_assessment(reading, _intake(reading))[1].shared)


def _intake(reading: Reading) -> Intake:
    """Coupons have no configuration, and so are of no earlier one."""
    names = names_studied(reading)
    measured = reading.record.values.tests_measured(names) if names else set()
    measured = measured | {value.test for value in reading.strays}
    every = studies_lives(reading.requirement)
    tests = [test for test in reading.with_hours(current=False) if every or test.id in measured]
    if reading.current_only:
        tests = [test for test in tests if test.id in reading.on_configuration or not test.configuration]
    ids = frozenset(test.id for test in tests)
    return Intake(
        ids, reading.unfiltered, reading.one_per_article, strays=reading.strays, running=reading.takes_running
    )


def _assessment(reading: Reading, intake: Intake) -> tuple[Assessment | InputError, Intake]:
    record, requirement = reading.record, reading.requirement
    key = requirement.id, intake
    if key not in record.studies:
        try:
            keys = read_toml(Source(requirement.study or "", (requirement.study_text or "").encode()))
            confidence = max(stated_confidence(keys) or 0, record.plan.settings.confidence)
            study = Study(keys, requirement.study_files or {}, lambda _: record, confidence, intake=intake)
            record.studies[key] = assess(study), intake
        except InputError as error:
            record.studies[key] = error, intake
    found: tuple[Assessment | InputError, Intake] = record.studies[key]
    return found


def merit(result: Assessment | InputError) -> tuple[bool, float, float]:
    if isinstance(result, InputError):
        return False, 0, 0
    return result.sound, result.reliability.lower or 0, result.reliability.value or 0


def characteristics_studied(requirement: Requirement) -> set[str]:
    """The folded names of those that its study takes from the record."""
    return set(map(fold, logged_characteristics(requirement.study_text or "", requirement.study_files or {})))


def names_studied(reading: Reading) -> list[str]:
    """The same, as the plan spells them."""
    studied = characteristics_studied(reading.requirement)
    return [c.name for c in reading.record.plan.characteristics if fold(c.name) in studied]


def studies_lives(requirement: Requirement) -> bool:
    """Whether its study takes the ages of the record's articles."""
    return takes_lives(requirement.study_text or "", requirement.study_files or {})


def reads_the_record(requirement: Requirement) -> bool:
    return bool(characteristics_studied(requirement)) or studies_lives(requirement)


def by_study(reading: Reading) -> Judgement:
    judgement, planned = _by_study(reading), reading.requirement.tests
    taken = tests_taken(reading)
    tests = [test for test in reading.scoped if test.id in taken or not reads_the_record(reading.requirement)]
    if planned and len(tests) < planned:
        return not_yet_due(judgement, planned, len(tests))
    if planned and (first := _by_study(reading.without({test.id for test in tests[planned:]}))).verdict != "met":
        if len(tests) == planned:
            return first
        decided = Note("The first {n} tests did not show it, and later ones cannot make up for that.", n=planned)
        return replace(
            first, evidence=(*first.evidence, decided), to_close=(Note("Widen the margin, or narrow the scatter."),)
        )
    if (taken or planned) and not fixed_in_advance(reading, tests):
        return replace(judgement, notes=(*judgement.notes, NOT_IN_ADVANCE))
    return judgement


def _by_study(reading: Reading) -> Judgement:
    requirement, result = reading.requirement, assessed(reading)
    if isinstance(result, InputError):
        found = Note("The study cannot be assessed: {cause}", cause=worded(result.message, in_terminal))
        return Judgement("not-shown", (found,), (Note("Log what it needs, or mend the study and apply the plan."),))
    if result.reliability.value is None and (result.kind != "life" or result.reliability.lower is None):
        found = Note("The study gives no reliability.")
        steps = (
            result.notes
            if result.kind == "life"
            else (Note("Give it the scatter and the load or life that are required."),)
        )
        return Judgement("not-shown", (found,), steps)
    verdict, steps = _verdict(requirement, result)
    if steps and reading.configuration and tests_taken(reading) - reading.on_configuration:
        pooled = Note(
            "The study takes values of earlier configurations. "
            'If the design has changed, give it configuration = "{name}".',
            name=reading.configuration,
        )
        steps = (pooled, *steps)
    return Judgement(verdict, _evidence(requirement, result), steps, result.notes, result.reliability)


def _verdict(requirement: Requirement, result: Assessment) -> tuple[Compliance, tuple[Note, ...]]:
    """With what would close it."""
    target, value, lower = requirement.reliability or 0.0, result.reliability.value, result.reliability.lower
    of_life = result.kind == "life"
    if value is not None and value < target:
        return "not-met", (
            Note("Fix what fails, and test the new design.")
            if of_life
            else Note("Widen the margin, or narrow the scatter."),
        )
    if not result.sound:
        return "not-shown", (Note("The study's own checks failed. Mend what its notes name."),)
    if requirement.basis == "analysis" and value is not None:
        return "met", ()
    if lower is None:
        step = Note("Give the study sample sizes. With no bound it closes only a requirement whose basis is analysis.")
        return "not-shown", (step,)
    if lower < target:
        more = (
            Note("Test more units, or for longer.") if of_life else Note("Measure more specimens, to narrow the bound.")
        )
        return "not-shown", (more,)
    return "met", ()


def _evidence(requirement: Requirement, result: Assessment) -> tuple[Note, ...]:
    found = figures.of_reliability(result.reliability, requirement.reliability or 0.0)
    if requirement.basis == "analysis" and result.reliability.value is not None:
        return found, Note("The basis is analysis, so the estimate serves.")
    return (found,)
