"""Takes a spreadsheet's rows into the plan. What the sheet does not name stays as it is."""

from collections.abc import Iterator
from typing import Any

from tracker.campaigns.apply_plan import apply_plan
from tracker.campaigns.draft import Draft
from tracker.campaigns.history import changes
from tracker.campaigns.importing.merge import Policy
from tracker.campaigns.importing.preview import MOST_ROWS, Row, first_rows
from tracker.campaigns.importing.result import ImportResult
from tracker.domain.controls import Option
from tracker.domain.errors import FileError, InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.text import fold
from tracker.formats.plan_tables.cells import values_of
from tracker.formats.plan_tables.items import read_item, with_items
from tracker.formats.plan_tables.limits import as_limits
from tracker.formats.plan_tables.sheets import PlanSheet
from tracker.formats.source import Source
from tracker.formats.toml.study_sources import Studies, sent_or_stored


def import_plan_sheets(draft: Draft, source: Source, sheets: list[PlanSheet], policy: Policy) -> ImportResult:
    plan, studies = draft.plan, _studies(source, draft.plan)
    for sheet in sheets:
        draft.notices += sheet.notices
        plan = with_items(plan, sheet.table, _items(plan, sheet, studies, update=policy.update))
    apply_plan(draft, plan)
    draft.writer.flush()
    revision = draft.revision if draft.writer.changed and not policy.dry_run else None
    rows = tuple(_as_stored(draft.plan, sheets[0])) if policy.dry_run else ()
    shape = ", ".join(f"{sheet.table.noun}s" for sheet in sheets)
    return ImportResult(
        source.name, shape, revision, 0, 0, 0, 0, 0, 0, 0, policy.dry_run,
        reading=tuple(line for sheet in sheets for line in sheet.reading),
        changes=tuple(changes.written_to_the_plan(draft)),
        notices=tuple(draft.notices),
        first_rows=first_rows(rows),
        rows=rows,
        columns=sheets[0].columns,
    )  # fmt: skip


def _studies(source: Source, plan: Plan) -> Studies:
    """The one that the campaign keeps, or else that beside the file."""
    kept, stored = {requirement.study for requirement in plan.requirements}, sent_or_stored((), plan)
    return lambda name, requirement: stored(name, requirement) if name in kept else source.neighbour(name)


def _items(plan: Plan, sheet: PlanSheet, studies: Studies, *, update: bool) -> list[Any]:
    table, items, places = sheet.table, [], dict[str, str]()
    faults: list[tuple[str, str]] = []
    for place, texts in sheet.rows:
        name = texts[table.key]
        old = table.find(plan, name)
        try:
            if places.setdefault(fold(name), place) != place and name:
                raise InputError(f'"{name}" is also in {places[fold(name)]}.')
            items.append(read_item(plan, table, old, as_limits(texts, sheet.notation), sheet.notation, studies))
        except InputError as error:
            faults.append((place, error.message))
            continue
        change = changes.Change(old, items[-1])
        if not update and any(was not in (None, "", ()) for was, _ in change.fields().values()):
            cause = '{noun} "{name}" is in the plan with other values ({change}). {update} changes it.'
            advice = Advice(cause, noun=table.noun, name=name, change=change.describe(), update=Option("update", True))
            faults.append((place, advice))
    if faults:
        raise FileError(faults)
    return items


def _as_stored(plan: Plan, sheet: PlanSheet) -> Iterator[Row]:
    for _, texts in sheet.rows[:MOST_ROWS]:
        name, *others = values_of(sheet.table, sheet.table.find(plan, texts[sheet.table.key])).items()
        yield Row(name[1], None, tuple(f"{key} {value}" for key, value in others if value is not None))
