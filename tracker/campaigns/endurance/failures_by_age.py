"""The mean cumulative number of failures of a campaign's articles."""

from dataclasses import replace

from tracker.campaigns.endurance.ages import amounts_of, failures_in, histories, hours_of
from tracker.campaigns.endurance.articles import on_articles, untimed_notes
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.campaigns.views import select_defects, select_tests
from tracker.domain.errors import InputError
from tracker.domain.notes import Note
from tracker.domain.text import listed
from tracker.growth.recurrent import FailuresByAge, mean_cumulative


def failures_by_age(
    record: Record, selection: Selection = EVERYTHING, age: str | None = None, confidence: float | None = None
) -> FailuresByAge:
    tests = select_tests(on_articles(record), **dict(selection.labels))
    amounts, unit = amounts_of(record, age) if age else (hours_of(tests), "h")
    each = histories(record, tests, amounts)
    if not any(spells[-1].end for spells in each):
        raise InputError(
            f"No test names its article and has {'that value' if age else 'a duration'}, so none has an age."
        )
    own = {defect.id for defect in select_defects(record, component=selection.component)}
    failures = [
        [f for f in found if not (selection.component and f.defect and f.defect.component) or f.defect.id in own]
        for found in failures_in(record, each)
    ]
    level = record.plan.settings.confidence if confidence is None else confidence
    result = mean_cumulative([[f.age for f in found] for found in failures], [spells[-1].end for spells in each], level)
    notes = [*result.notes, *untimed_notes(spell for spells in each for spell in spells)]
    if untimed := list(dict.fromkeys(f.spell.test.id for found in failures for f in found if f.hours is None)):
        notes.append(Note("Failures with no time are put at the ends of their tests: {ids}.", ids=listed(untimed)))
    if loose := [test.id for test in record.ledger.tests if test.events and not test.article and not test.voided]:
        notes.append(Note("The failure of {ids} is left out, because no article is named.", ids=listed(loose)))
    if selection != EVERYTHING:
        notes.append(Note("This covers only {selection}.", selection=selection.describe()))
    return replace(result, unit=unit or age, notes=tuple(notes))
