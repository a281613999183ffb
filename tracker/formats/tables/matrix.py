"""A square matrix in a file. Its rows and columns may be named, and are otherwise numbered from 1."""

from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.domain.text import fold
from tracker.formats.source import Source
from tracker.formats.tables.delimited import read_delimited
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.values.numbers import looks_numeric, read_number


def read_matrix(source: Source, decimal: str | None) -> tuple[list[str], list[list[float]]]:
    try:
        grid = read_delimited(source.text(), Vocabulary(Plan(""), {}), None)
        given = ([cell for cell in row if cell] for row in grid.rows)
        rows = [row for row in given if row and not row[0].startswith(("#", "%", "---"))]
        size = len(rows[-1]) if rows else 0
        named = bool(rows) and (
            len(rows) == size + 1 or not all(map(looks_numeric, rows[0])) or len(rows[0]) == size - 1
        )
        header, body = (rows[0], rows[1:]) if named else ([str(n) for n in range(1, len(rows) + 1)], rows)
        names = header[-len(body) :]
        if body and all(len(row) == len(body) + 1 for row in body) and named:
            if [fold(row[0]) for row in body] != list(map(fold, names)):
                raise InputError("its rows are not named as its columns are, in the same order.")
            body = [row[1:] for row in body]
        if not body or any(len(row) != len(body) for row in (names, *body)) or len(set(map(fold, names))) < len(names):
            raise InputError("it should be a square of numbers with no blanks, under a row of different names or none.")
        mark = decimal or (
            "comma" if grid.delimiter != "," and not any("." in c for row in body for c in row) else "point"
        )
        return names, [[read_number(cell, mark) for cell in row] for row in body]
    except InputError as error:
        raise error.within(source.label) from None
