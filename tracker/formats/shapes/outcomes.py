"""What each row's columns of verdicts say."""

from collections.abc import Sequence

from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import fold
from tracker.formats.tables.headers import Column
from tracker.formats.tables.table import Table
from tracker.formats.values.numbers import is_missing
from tracker.formats.values.verdicts import Said, verdicts_in
from tracker.formats.values.words import YES_OR_NO, meaning

_LIGHTS: dict[str, Said] = {
    **dict.fromkeys(("green", "grün", "vert", "verde", "зеленый", "зелёный"), "pass"),
    **dict.fromkeys(("red", "rot", "rouge", "rojo", "красный"), "fail"),
}


def stated_in(table: Table, column: Column, silent: Sequence[str] = ()) -> list[Said | None]:
    """A cell that is not understood is a fault. Under `result`, 1 could be either; `silent` words say nothing."""
    said = _understood(table, column)

    def verdict(cell: str) -> Said | None:
        if cell in said or is_missing(cell) or cell.casefold() in silent:
            return said.get(cell)
        cause = f'An outcome is pass, fail, aborted or running; "{cell}" is none of them.'
        if meaning(cell, YES_OR_NO):
            raise InputError(
                Advice(
                    "{cause} Say what it means with {passed} or {failed}.",
                    cause=cause,
                    passed=Option("map", {"passed": column.header}),
                    failed=Option("map", {"failed": column.header}),
                )
            )
        keep = Option("map", {f"attribute: {column.header}": column.header})
        raise InputError(
            Advice(
                "{cause} Reword it, as suspended if it was taken off unbroken; or if this column is no outcome, use "
                "{keep}.",
                cause=cause,
                keep=keep,
            )
        )

    return table.read(column, verdict, dashes=False)


def failed_in(table: Table, columns: Sequence[Column], word: Said = "fail") -> set[int]:
    """The rows that any of these columns fails, or of which it says that other `word`."""
    failed: set[int] = set()
    for column in columns:
        failing = {cell for cell, verdict in _understood(table, column).items() if verdict == word}
        failed.update(row for row, cell in enumerate(table.columns[column.index] if failing else ()) if cell in failing)
    return failed


def _understood(table: Table, column: Column) -> dict[str, Said]:
    cells = set(table.columns[column.index]) - {""}
    truths = [cell for cell in cells if cell.casefold() in ("true", "false") and not column.flag]
    said = verdicts_in(truths, "passed") | verdicts_in(cells, column.flag)
    if not column.flag:  # under any other header, they may be only colours
        said |= {cell: _LIGHTS[fold(cell)] for cell in cells if fold(cell) in _LIGHTS}
    if column.flag == "failed" and column.rank < 0:  # the user says so: any code or remark there is a failure
        said |= {cell: "fail" for cell in cells - said.keys() if not is_missing(cell)}
    return said
