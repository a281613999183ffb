"""A requirement that rests on a study."""

from tracker.assess.results import Assessment
from tracker.campaigns.qualification.reliability import in_due_time
from tracker.campaigns.record import Record
from tracker.campaigns.studies.study import Study, assess, stated_confidence
from tracker.domain.controls import in_terminal
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_reliability
from tracker.domain.notes import Note, worded
from tracker.domain.plan import Requirement
from tracker.domain.text import fold
from tracker.domain.verdicts import Compliance, Judgement
from tracker.formats.source import Source
from tracker.formats.toml.sections import read_toml
from tracker.formats.toml.studies import logged_characteristics


def study_of(record: Record, requirement: Requirement) -> Assessment | InputError:
    """From the text kept with the plan, on this campaign's own record, and at no less than its confidence."""
    if requirement.id not in record.studies:
        try:
            keys = read_toml(Source(requirement.study or "", (requirement.study_text or "").encode()))
            confidence = max(stated_confidence(keys) or 0, record.plan.settings.confidence)
            record.studies[requirement.id] = assess(
                Study(keys, requirement.study_files or {}, lambda _: record, confidence)
            )
        except InputError as error:
            record.studies[requirement.id] = error
    result: Assessment | InputError = record.studies[requirement.id]
    return result


def characteristics_studied(requirement: Requirement) -> set[str]:
    """The folded names of those that its study takes from the record."""
    return set(map(fold, logged_characteristics(requirement.study_text or "", requirement.study_files or {})))


def by_study(record: Record, requirement: Requirement) -> Judgement:
    result = study_of(record, requirement)
    if isinstance(result, InputError):
        found = Note("The study cannot be assessed: {cause}", cause=worded(result.message, in_terminal))
        return Judgement("not-shown", (found,), (Note("Log what it needs, or mend the study and apply the plan."),))
    if result.reliability.value is None:
        found = Note("The study {name} gives no reliability.", name=requirement.study)
        return Judgement("not-shown", (found,), (Note("Give it the scatter and the load or life that are required."),))
    verdict, steps = _verdict(requirement, result)
    judgement = Judgement(verdict, _evidence(requirement, result), steps, result.notes, result.reliability)
    if not (characteristics_studied(requirement) or requirement.tests):
        return judgement
    return in_due_time(record, requirement, judgement, record.ledger.counted[-(result.specimens or 0) :])


def _verdict(requirement: Requirement, result: Assessment) -> tuple[Compliance, tuple[Note, ...]]:
    """With what would close it."""
    target, value, lower = requirement.reliability or 0.0, result.reliability.value or 0.0, result.reliability.lower
    if value < target:
        return "not-met", (Note("Widen the margin, or narrow the scatter."),)
    if not result.sound:
        return "not-shown", (Note("The study's own checks failed. Mend what its notes name."),)
    if requirement.basis == "analysis":
        return "met", ()
    if lower is None:
        step = Note("Give the study sample sizes. With no bound it closes only a requirement whose basis is analysis.")
        return "not-shown", (step,)
    if lower < target:
        return "not-shown", (Note("Measure more specimens, to narrow the bound."),)
    return "met", ()


def _evidence(requirement: Requirement, result: Assessment) -> tuple[Note, ...]:
    name, value, lower = requirement.study, format_reliability(result.reliability.value), result.reliability.lower
    if lower is None:
        found = Note("The study {name} gives {value}, with no confidence bound.", name=name, value=value)
    else:
        bound = format_reliability(lower, "lower")
        found = Note(
            "The study {name} gives {value}, and the lower bound {lower}.", name=name, value=value, lower=bound
        )
    if requirement.basis == "analysis":
        return found, Note("The basis is analysis, so the estimate serves.")
    return (found,)
