"""Factors as they are typed, and a design as a test log to be filled in."""

from collections.abc import Iterable, Sequence

from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.domain.text import checked_name, fold
from tracker.formats.plain import to_csv
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.values.arguments import split_pair
from tracker.formats.values.numbers import read_typed

# The import leaves such a run out. With a blank, its levels could count as the values of a pass.
UNFILLED = "planned"


def read_factor(text: str) -> tuple[str, float, float, str | None]:
    """`temperature=-40:60 degC` as its name, levels and unit."""
    name, levels = split_pair(text)
    if levels.count(":") != 1:
        raise InputError(f"\"{text}\" should be written NAME=LOW:HIGH UNIT, such as 'temperature=-40:60 degC'.")
    try:
        (low, low_unit), (high, unit) = (read_typed(level.strip()) for level in levels.split(":"))
    except InputError as error:
        raise error.within(name) from None
    if low_unit and low_unit != unit:
        raise InputError(f"{name}: give both levels in one unit, and write it after the second.")
    return name, low, high, unit


def design_sheet(
    factors: Sequence[tuple[str, str | None]], runs: Iterable[tuple[str, Iterable[float]]], responses: Sequence[str]
) -> str:
    """`factors` are names with units, `runs` are ids with levels, and each response gets an empty column."""
    headers = [f"{name} [{unit or ''}]" for name, unit in factors]
    stated = (checked_name(response, "A response's name") for response in responses)
    headers += [header if header.endswith("]") else f"{header} []" for header in stated]
    _check_headers(headers)
    rows = ((test, None, UNFILLED, *levels, *[None] * len(responses), None) for test, levels in runs)
    return to_csv(("test", "date", "outcome", *headers, "notes"), rows)


def _check_headers(headers: Sequence[str]) -> None:
    vocabulary, seen = Vocabulary(Plan("design"), {}), set()
    for header in headers:
        column = vocabulary.column(0, header)
        if column.field or not column.measured:
            raise InputError(f'The import would not read a column "{header}" as a measurement. Give it another name.')
        if fold(column.name) in seen:
            raise InputError(f'"{column.name}" is there twice among the factors and responses.')
        seen.add(fold(column.name))
