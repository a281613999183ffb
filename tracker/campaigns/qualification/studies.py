"""A requirement that rests on a study."""

from tracker.assess.results import Assessment
from tracker.campaigns.qualification.reliability import in_due_time
from tracker.campaigns.record import Record
from tracker.campaigns.studies.study import Study, assess, stated_confidence
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_reliability
from tracker.domain.notes import Note
from tracker.domain.plan import Requirement
from tracker.domain.verdicts import Compliance, Judgement
from tracker.formats.source import Source
from tracker.formats.toml.sections import read_toml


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


def by_study(record: Record, requirement: Requirement) -> Judgement:
    result, target = study_of(record, requirement), requirement.reliability or 0.0
    if isinstance(result, InputError):
        found = Note("The study cannot be assessed: {cause}", cause=str(result))
        return Judgement("not-shown", (found,), (Note("Log what it needs, or mend the study and apply the plan."),))
    value, lower = result.reliability.value, result.reliability.lower
    figures = {
        "name": requirement.study,
        "value": format_reliability(value),
        "lower": format_reliability(lower, "lower"),
    }
    by_analysis = requirement.basis == "analysis"
    if value is None:
        found = Note("The study {name} gives no reliability.", **figures)
        return Judgement("not-shown", (found,), (Note("Give it the scatter and the load or life that are required."),))
    if lower is None:
        evidence = [Note("The study {name} gives {value}, with no confidence bound.", **figures)]
    else:
        evidence = [Note("The study {name} gives {value}, and the lower bound {lower}.", **figures)]
    evidence += [Note("The basis is analysis, so the estimate serves.")] * by_analysis
    verdict: Compliance = "not-shown"
    if value < target:
        verdict, steps = "not-met", [Note("Widen the margin, or narrow the scatter.")]
    elif not result.sound:
        steps = [Note("The study's own checks failed. Mend what its notes name.")]
    elif by_analysis or (lower or 0) >= target:
        verdict, steps = "met", []
    elif lower is None:
        steps = [
            Note("Give the study sample sizes. With no bound it closes only a requirement whose basis is analysis.")
        ]
    else:
        steps = [Note("Measure more specimens, to narrow the bound.")]
    judgement = Judgement(verdict, tuple(evidence), tuple(steps), result.notes, result.reliability)
    logged = "characteristic" in (requirement.study_text or "")
    if not (logged or requirement.tests):
        return judgement
    return in_due_time(record, requirement, judgement, record.ledger.counted[-(result.specimens or 0) :])
