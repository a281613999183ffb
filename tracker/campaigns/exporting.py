"""A campaign out to a file, and back in from its JSON export."""

from collections.abc import Sequence
from typing import Any

from tracker.campaigns.importing.result import ImportResult, outcomes_of
from tracker.campaigns.record import Record
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Settings
from tracker.domain.plan_tables import PLAN_TABLES
from tracker.domain.records import Defect, Measurement, PackedCurve, Revision, Sighting, Step, Test
from tracker.domain.signoff import Content
from tracker.domain.text import counted, listed
from tracker.formats.archive.document import check_hashes, read_archive, write_archive
from tracker.formats.archive.rules import Field, Form, History, refuse, shown
from tracker.formats.export import TABLES, Tables, as_csv, as_workbook, of_the_plan
from tracker.formats.toml.writing import as_toml
from tracker.store import Snapshot, Writer, archive, schema
from tracker.store.packed import misdescribed

ENDINGS = (".csv", ".xlsx", ".json", ".toml")


def export(record: Record, ending: str, table: str | None) -> tuple[bytes, list[str]]:
    """A file's content, and notices of what it leaves out."""
    if table is not None and table not in (*TABLES, *PLAN_TABLES):
        cause = '{option} is one of {tables}; "{table}" is none of them.'
        raise InputError(Advice(cause, option=Option("table"), tables=", ".join((*TABLES, *PLAN_TABLES)), table=table))
    if ending in (".json", ".toml") and table:
        cause = "A {ending} export holds the whole {whole}. Leave out {table}, or write .csv or .xlsx."
        whole = "campaign" if ending == ".json" else "plan"
        raise InputError(Advice(cause, ending=ending, whole=whole, table=Option("table")))
    if ending == ".json":
        return to_archive(record), []
    if ending == ".toml":
        studies = [requirement.study for requirement in record.plan.requirements if requirement.study]
        files = [*studies, *filter(None, [record.plan.settings.logo])]
        left_out = [f"It names files that are not in it; only .json holds them: {listed(files)}."]
        return as_toml(record.plan).encode(), left_out if files else []
    if table in PLAN_TABLES:
        columns, notices = of_the_plan(record.plan, PLAN_TABLES[table]), list[str]()
        return as_csv(columns) if ending == ".csv" else as_workbook({table: columns}, notices), notices
    names = [table] if table else TABLES if ending == ".xlsx" else ["tests"]
    values = [] if table == "defects" else record.values.stored()
    tables = Tables(record.plan, record.ledger, record.tests, values, set(record.unsupported))
    makers = {"tests": lambda: tables.tests(alone=len(names) == 1), "measurements": tables.measurements}
    sheets = {name: makers.get(name, tables.defects)() for name in names}
    content = as_csv(sheets[names[0]]) if ending == ".csv" else as_workbook(sheets, tables.notices)
    return content, tables.notices


def to_archive(record: Record) -> bytes:
    return write_archive(archive.dump(record.snapshot), _forms(), schema.VERSION)


def from_archive(text: str) -> History:
    history = read_archive(text, _forms(), schema.VERSION, schema.CHAINED_SINCE)
    curves = [
        PackedCurve(*row)
        for row in zip(*(history[PackedCurve][name] for name in PackedCurve.__match_args__), strict=True)
    ]
    for curve in misdescribed(curves, dict(zip(history[Content]["hash"], history[Content]["data"], strict=True))):
        refuse(
            "table curve", f"the row of {shown(curve.characteristic)} in {shown(curve.test)} does not fit its points"
        )
    return history


def _forms() -> dict[type, Form]:
    return {
        kind: Form(
            table.name,
            table.info.get("key"),
            {c.name: Field(archive.python_type(c), bool(c.nullable)) for c in archive.carried(table)},
        )
        for kind, table in archive.tables().items()
    }


def restore_history(writer: Writer, history: History, file: str, *, dry_run: bool) -> ImportResult:
    """Adds the revisions that the campaign lacks, with their own numbers, times and authors, and none of its own."""
    held, last, notices = writer.revision - 1, len(history[Revision]["number"]), _seal(history)
    shared = min(held, last)
    stored = archive.dump(writer.at(shared))
    if not _begins_with(history, stored, shared):
        if held > 1 or any(columns["added"] for kind, columns in stored.items() if kind not in (Revision, Settings)):
            raise InputError(
                Advice(
                    'campaign "{name}" has a history of its own, and two histories cannot be merged. '
                    "Import this under a "
                    "new name with {create}, or export it as .xlsx to add only its results.",
                    name=writer.name,
                    create=Option("create", True),
                )
            )
        archive.clear(writer)
        held = shared = 0
        notices.append(f'"{writer.name}" was empty. Its settings and its revision 1 give way to those of the export.')
    if held > last:
        notices.append(f"The campaign has all of this export, and {counted(held - last, 'later revision')}.")
    archive.extend(writer, history, shared)
    before, after = writer.at(shared), writer.at(last)
    old, new = ({test.id: test for test in snapshot.all(Test)} for snapshot in (before, after))
    amended = {test for test in old if new[test] != old[test]}
    extended = {
        t for kind in (Measurement, PackedCurve, Sighting) for t in _after(history, kind, "test", shared)
    } & old.keys()
    known, defects = _defect_numbers(before), _defect_numbers(after)
    described = {
        number
        for kind, name in ((Defect, "number"), (Sighting, "defect"), (Step, "defect"))
        for number in _after(history, kind, name, shared)
    }
    return ImportResult(
        file=file,
        shape="campaign",
        revision=last if last > shared and not dry_run else None,
        added=len(new) - len(old),
        extended=len(extended - amended),
        amended=len(amended),
        unchanged=len(old) - len(extended | amended),
        measurements=_after(history, Measurement, "retired", shared).count(None) + _points_after(history, shared),
        defects=len(defects - known),
        defects_described=len(described & known),
        dry_run=dry_run,
        reading=(f"a whole campaign, with {counted(last, 'revision')}",),
        changes=(f"revisions {shared + 1} to {last} of the export",) if shared and last > shared else (),
        notices=tuple(notices),
        **outcomes_of(record := Record(writer.at(max(held, last))), record.tests),
    )


def _seal(history: History) -> list[str]:
    """Refuses rows that do not match their hashes, and gives hashes to an export from before the chain."""
    hashes, unsealed = archive.hashes(history), None in history[Revision]["hash"]
    check_hashes(history, hashes)
    history[Revision]["hash"] = tuple(hashes)
    return (
        ["This export has no hashes, so an edit to it cannot be detected. It is sealed as it is."] if unsealed else []
    )


def _defect_numbers(snapshot: Snapshot) -> set[int]:
    return {defect.number for defect in snapshot.all(Defect)}


def _after(history: History, kind: type, name: str, revision: int) -> list[Any]:
    """One column of the rows that were added after a revision."""
    return [cell for cell, added in zip(history[kind][name], history[kind]["added"], strict=True) if added > revision]


def _points_after(history: History, revision: int) -> int:
    sizes, retired = (_after(history, PackedCurve, name, revision) for name in ("points", "retired"))
    return sum(size for size, gone in zip(sizes, retired, strict=True) if gone is None)


def _begins_with(history: History, stored: History, revision: int) -> bool:
    for kind, columns in history.items():
        size = sum(number <= revision for number in columns["number" if kind is Revision else "added"])
        for name, cells in columns.items():
            given = cells[:size]
            if name == "retired":
                given = tuple(number if number and number <= revision else None for number in given)
            if not _same(given, stored[kind][name]):
                return False
    return True


def _same(these: Sequence[Any], those: Sequence[Any]) -> bool:
    """NaN is the same as NULL, which is how SQLite holds it."""
    return tuple(these) == tuple(those) or [x if x == x else None for x in these] == [
        x if x == x else None for x in those
    ]
