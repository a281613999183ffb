"""Finds the header among title rows, and joins it with a group row above it and a units row below."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from tracker.domain.errors import InputError
from tracker.domain.text import fold
from tracker.domain.units import is_unit
from tracker.formats.tables.grid import Grid, Span
from tracker.formats.tables.headers import ACTUAL, Vocabulary, key
from tracker.formats.tables.layout import lay_out
from tracker.formats.values.limits import limit_named
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.overloads import code_value
from tracker.formats.values.unit_words import symbol_of
from tracker.formats.values.verdicts import is_only_ticked
from tracker.formats.values.words import OUTCOMES, YES_OR_NO, meaning

_SEARCHED, _BELOW = 60, 40  # rows
_BRACKETED = re.compile(r"\[.*\]|\(.*\)|\{.*\}")
_NO_UNIT = re.compile(r"[-–—]*|#|№|no\.|id|units?:?|ед\.? ?изм\.?|[dmy]{2,4}[./-][dmy./-]+", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Header:
    row: int
    names: list[str]
    body: int  # the first row after it
    understood: bool  # its columns make one of the shapes
    known: int  # how many of them have a known meaning


def read_header(grid: Grid, vocabulary: Vocabulary, stated_row: int | None) -> Header:
    if stated_row is None:
        return find_header(grid.rows, vocabulary, grid.merged)
    row = stated_row - grid.first_number
    if not (0 <= row < len(grid.rows) and any(grid.rows[row])):
        raise InputError(f"row {stated_row} is empty, so it cannot be the header.")
    return _header_at(grid.rows, row, vocabulary, grid.merged)


def find_header(rows: Sequence[list[str]], vocabulary: Vocabulary, merged: list[Span] | None = None) -> Header:
    """The first row of words that is about as wide as what follows it and makes sense; else the likeliest."""
    filled = [(place, sum(map(bool, row))) for place, row in enumerate(rows[: 5 * _SEARCHED]) if any(row)]
    if not filled:
        raise InputError("it is empty.")
    ranked = []
    for order, (place, width) in enumerate(filled[:_SEARCHED]):
        cells = [cell for cell in rows[place] if cell]
        if 2 * sum(map(looks_numeric, cells)) >= len(cells) or cells[0].startswith("# "):
            continue
        header = _header_at(rows, place, vocabulary, merged or [])
        widest = max((below for _, below in filled[order + 1 : order + 6]), default=0)
        full = max(width, sum(map(bool, header.names))) >= 0.7 * widest
        a_form = (any(cell.endswith(":") for cell in cells) or _states_a_verdict(rows, place)) and header.known < len(
            cells
        )
        if header.understood and full and not a_form and not _better_below(rows, header, vocabulary):
            return header
        ranked.append(((header.understood and not a_form, header.known, full, -order), header))
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else _header_at(rows, filled[0][0], vocabulary, [])


def _states_a_verdict(rows: Sequence[list[str]], place: int) -> bool:
    """`Failed` over a column of marks, counts or yes and no is a header."""
    for index in (index for index, cell in enumerate(rows[place]) if meaning(cell, OUTCOMES)):
        below = {row[index] for row in rows[place + 1 : place + _BELOW] if index < len(row)} - {""}
        answers = all(cell.isdecimal() or meaning(cell, YES_OR_NO) or is_only_ticked([cell]) for cell in below)
        if not (below and answers):
            return True
    return False


def _better_below(rows: Sequence[list[str]], header: Header, vocabulary: Vocabulary) -> bool:
    """A title or a row of groups can look like a header, until the real one follows it."""
    below = next((row for row in rows[header.body : header.body + 5] if any(row)), [])
    return not any(map(looks_numeric, below)) and vocabulary.known(below) > header.known


def _header_at(rows: Sequence[list[str]], row: int, vocabulary: Vocabulary, merged: list[Span]) -> Header:
    names, body = list(rows[row]), row + 1
    above, below = (rows[place] if 0 <= place < len(rows) else [] for place in (row - 1, body))
    if _divides(names, below, vocabulary) and not _is_units_row(names, rows, body, vocabulary):
        names, body = _joined(_spread(names, row, merged), below, vocabulary), body + 1
    elif sum(map(bool, above)) > 1 and (_has_twins(names) or _fills_gaps(above, names)):
        names = _joined(_spread(above, row - 1, merged), names, vocabulary)
    if body < len(rows) and _is_units_row(names, rows, body, vocabulary):
        names, body = with_units(names, rows[body]), body + 1
    names = [" ".join(name.split()) for name in names]
    sample = [cells for cells in rows[body : body + _BELOW] if any(cells)]
    columns = [[cells[index] if index < len(cells) else "" for cells in sample] for index in range(len(names))]
    try:
        understood = bool(lay_out(names, columns, vocabulary))
    except InputError:
        understood = False
    return Header(row, names, body, understood, vocabulary.known(names))


def _pairs(upper: list[str], lower: list[str]) -> list[tuple[str, str]]:
    width = max(len(upper), len(lower))
    return list(zip(upper + [""] * (width - len(upper)), lower + [""] * (width - len(lower)), strict=True))


def _has_twins(names: list[str]) -> bool:
    given = [name for name in names if name]
    return len(set(given)) < len(given)


def _fills_gaps(upper: list[str], lower: list[str]) -> bool:
    return not any(map(looks_numeric, upper)) and any(top and not bottom for top, bottom in _pairs(upper, lower))


def _divides(names: list[str], below: list[str], vocabulary: Vocabulary) -> bool:
    """Whether the next row splits this one's merged cells into their columns."""
    words, groups = [cell for cell in below if cell], [cell for cell in names if cell]
    if groups and (groups[0].endswith(":") or (len(groups) == 2 and meaning(groups[1], OUTCOMES) == "fail")):
        return False  # a line of a form, such as `Result: FAIL`
    if any(looks_numeric(cell) or (meaning(cell, OUTCOMES) and not vocabulary.known([cell])) for cell in words):
        return False
    pairs = _pairs(names, below)
    return (
        sum(map(bool, names)) > 1
        and vocabulary.known(below) > 0
        and any(bottom and not top for top, bottom in pairs[1:])
    )


def _spread(groups: list[str], row: int, merged: list[Span]) -> list[str]:
    """A merged cell's text over all its columns. Saved as text, it leaves blanks to its right."""
    spans = [(first[1], last[1]) for first, last in merged if first[0] <= row <= last[0]]
    spread = groups + [""] * (max((last + 1 for _, last in spans), default=0) - len(groups))
    for index in range(1, len(spread)):
        if not spread[index] and (not merged or any(first < index <= last for first, last in spans)):
            spread[index] = spread[index - 1]
    return spread


def _joined(groups: list[str], leaves: list[str], vocabulary: Vocabulary) -> list[str]:
    uses, names = Counter(leaves), []
    pairs = _pairs(groups, leaves)
    limited = {group for group in set(groups) if _is_a_value_with_limits(group, pairs, vocabulary)}
    for index, (group, leaf) in enumerate(pairs):
        both = f"{group} {leaf}".strip()
        if group in limited and leaf:
            value = vocabulary.column(0, group)
            names.append(
                f"{value.name} {leaf}" + (f" [{value.unit}]" if value.unit else "") if limit_named(leaf) else group
            )
        elif not leaf:
            names.append("" if index and pairs[index - 1][0] == group else group)
        elif uses[leaf] > 1 or vocabulary.names_exactly(both):
            names.append(both)
        elif vocabulary.known([leaf]) or leaf.endswith(")"):
            names.append(leaf)
        elif unit := vocabulary.column(0, group).unit:
            names.append(f"{vocabulary.column(0, group).name} {leaf} [{unit}]")
        else:
            names.append(both if vocabulary.known([group]) else leaf)
    return names


def _is_a_value_with_limits(group: str, pairs: list[tuple[str, str]], vocabulary: Vocabulary) -> bool:
    """`Vout (V)` over `Min`, `Meas` and `Max`, where other groups have such columns too."""
    leaves = [leaf for over, leaf in pairs if over == group and leaf]
    others = [key(leaf) for leaf in leaves if not limit_named(leaf)]
    shared = any(leaf in leaves for over, leaf in pairs if over != group)
    measured = len(others) == 1 < len(leaves) and others[0] in {*ACTUAL, "value", "reading"}
    return bool(group) and shared and measured and vocabulary.field_of(group) is None


def unit_in(cell: str) -> str:
    """What a cell of a row of units gives as its column's unit. Blank where it says that there is none."""
    bracketed = _BRACKETED.fullmatch(cell)
    unit = cell[1:-1].strip() if bracketed else cell
    unit = re.sub(r"^in (?!lb|oz|Hg|H2O)", "", unit)  # "in kN", but "in lbf" is a torque
    return "" if _NO_UNIT.fullmatch(unit) else unit


def states_unit(cell: str) -> bool:
    """A1 and N/A can be read as units, but are an id and a blank."""
    if _BRACKETED.fullmatch(cell):
        return True
    return is_unit(symbol_of(unit_in(cell))) and not is_missing(cell) and not re.fullmatch(r"[A-ZА-Я]-?\d", cell)


def _is_units_row(names: list[str], rows: Sequence[list[str]], row: int, vocabulary: Vocabulary) -> bool:
    """It has units over columns of numbers, no numbers, and nothing where a test's id or outcome would be."""
    evident = False
    below = [cells for cells in rows[row + 1 : row + 1 + _BELOW] if any(cells)]
    for index, (name, cell) in enumerate(_pairs(names, rows[row])):
        field, unit = vocabulary.field_of(name), unit_in(cell)
        if not unit:
            continue
        if (looks_numeric(cell) and not is_unit(unit)) or cell == "1" or (index and not name):
            return False
        if meaning(cell, OUTCOMES) and not is_unit(unit):
            return False
        if _BRACKETED.fullmatch(cell):
            evident = evident or not _holds_words(below, index)
        elif field in ("test", "outcome", "characteristic", "defect", "unit", "status"):
            return False
        elif field in (None, "time", "duration", "position", "value", "defects"):
            evident = evident or (states_unit(cell) and not _holds_words(below, index))
    return evident


def _holds_words(rows: list[list[str]], index: int) -> bool:
    cells = [row[index] for row in rows if index < len(row) and not is_missing(row[index])]
    return bool(cells) and not any(re.match(r"[-+−<>≤≥.,# ]*[\d#]", c) or code_value(c) is not None for c in cells)


def with_units(names: list[str], units: list[str]) -> list[str]:
    return [_with_unit(name, cell, index) for index, (name, cell) in enumerate(_pairs(names, units))]


def _with_unit(name: str, cell: str, index: int) -> str:
    unit = unit_in(cell)
    if not unit or {fold(unit), fold(symbol_of(unit))} & set(re.findall(r"[\[(](.*?)[\])]", fold(name))):
        return name
    # A word that is no unit by itself, such as VDC, may be on record as a label; the channel settles that.
    return f"{name or f'column {index + 1}'} [{symbol_of(unit) if is_unit(unit) else unit}]"
