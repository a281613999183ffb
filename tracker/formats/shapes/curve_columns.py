"""Settles which columns of one test's curves are time, and which are channels under what names."""

import re
from dataclasses import replace

from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.domain.text import fold
from tracker.domain.units import is_unit
from tracker.formats.shapes.sheet import Sheet
from tracker.formats.tables.headers import Column
from tracker.formats.tables.position import find_time, is_counter, may_be_position
from tracker.formats.values.dates import clock_seconds, has_clock, is_clock, is_day
from tracker.formats.values.numbers import is_missing, looks_numeric
from tracker.formats.values.overloads import code_value, may_be_a_state
from tracker.formats.values.unit_words import symbol_of

_SAMPLE = 2_000  # rows
_DAY_AS_A_NUMBER = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?|(?:19|20)\d{6}(?:T.*)?")  # a spreadsheet's, or 20260417
_ROUND_BRACKETS = re.compile(r"(.+?)\s*\(([^()]+)\)")
_MAY_BE_A_LABEL = re.compile(r"[A-H]|[A-Z]/[A-Z]")  # phase A, or the ratio L/W


def settle_columns(sheet: Sheet) -> None:
    """Amends the sheet's layout, so that the import also describes it as it was read."""
    layout = sheet.layout
    if sheet.options.test:
        seen = [[cell for cell in column[:_SAMPLE] if not is_missing(cell)] for column in sheet.table.columns]
        _settle_time(sheet, seen)
        _leave_out_counters(sheet, seen)
        if (time := sheet["position"]) and time.field is None and has_limits(time.name, sheet.plan):
            layout.measurements.append(time)  # it places the others, and is still judged
        for column in [column for column in layout.attributes if _is_overloaded(sheet, column)]:
            layout.attributes.remove(column)
            layout.measurements.append(replace(column, measured=True))
    named = [_with_unit(sheet, column) for column in layout.measurements]
    names = told_apart([column.name for column in named], sheet.plan, sheet.table.notices)
    layout.measurements = [replace(column, name=name) for column, name in zip(named, names, strict=True)]


def told_apart(names: list[str], plan: Plan, notices: list[str]) -> list[str]:
    """The second channel of one name becomes `name 2`."""
    given: list[str] = []
    for name in names:
        own, number = name, 1
        while own in given or (number > 1 and own in names):
            number += 1
            own = f"{name} {number}"
        if own != name:
            refuse_if_judged(name, plan)
            notices.append(f'More than one channel is called "{name}". A later one is kept as "{own}".')
        given.append(own)
    return given


def refuse_if_judged(name: str, plan: Plan) -> None:
    """Under another name, a channel would escape the limits that may be meant for it."""
    if has_limits(name, plan):
        raise InputError(
            f'more than one channel is called "{name}", and the plan has limits for that name. '
            "Give each channel a name of its own."
        )


def has_limits(name: str, plan: Plan) -> bool:
    return any(c.has_limits for c in plan.characteristics if fold(c.name) == fold(name))


def unit_on_record(name: str, unit: str, plan: Plan) -> str:
    """The symbol for a word such as VDC, unless the plan has this characteristic in that very word."""
    planned = any(fold(known.name) == fold(name) and known.unit == unit for known in plan.characteristics)
    return unit if planned else symbol_of(unit)


def _settle_time(sheet: Sheet, seen: list[list[str]]) -> None:
    """Finds a date and a time of day under any headers, and a time beside a date that has none."""
    layout, date = sheet.layout, sheet["date"]
    if date and date.rank >= 0 and not sheet["position"] and _are_times(seen[date.index]):
        _give_role(sheet, date, "position")
    elif date and not sheet["position"] and not sheet["clock"] and not any(map(has_clock, seen[date.index][:20])):
        planned = {fold(known.name) for known in sheet.plan.characteristics}
        free = [c for c in (*layout.measurements, *layout.attributes) if may_be_position(c, planned)]
        if time := find_time(free, seen):
            _give_role(sheet, time, "position")
    position = sheet["position"]
    if position is None or not (cells := seen[position.index][:20]):
        return
    if all(is_day(cell) and has_clock(cell) for cell in cells):
        _give_role(sheet, position, "date")
    elif all(map(is_clock, cells)) and not sheet["clock"] and (day := _day_beside(sheet, position, seen)):
        _give_role(sheet, day, "date")
        _give_role(sheet, position, "clock")


def _are_times(cells: list[str]) -> bool:
    """Under a header such as `timestamp`: epoch or elapsed times, which are no dates."""
    if not cells or _DAY_AS_A_NUMBER.fullmatch(cells[0]):
        return False
    return all(clock_seconds(cell) is not None or looks_numeric(cell) for cell in cells) and not is_day(cells[0])


def _day_beside(sheet: Sheet, clock: Column, seen: list[list[str]]) -> Column | None:
    """Only a day that changes is needed to place the samples."""
    for column in (*filter(None, [sheet["date"]]), *sheet.layout.attributes):
        cells = seen[column.index][:20]
        beside = abs(column.index - clock.index) == 1 and column.rank >= 0
        if beside and cells and all(is_day(cell) and not has_clock(cell) for cell in cells):
            return column if len(set(sheet.table.columns[column.index])) > 1 else None
    return None


def _give_role(sheet: Sheet, column: Column, field: str | None) -> None:
    layout = sheet.layout
    layout.fields = {name: other for name, other in layout.fields.items() if other.index != column.index}
    layout.measurements = [other for other in layout.measurements if other.index != column.index]
    layout.attributes = [other for other in layout.attributes if other.index != column.index]
    if field:
        layout.fields[field] = column


def _leave_out_counters(sheet: Sheet, seen: list[list[str]]) -> None:
    for column in sheet.layout.measurements:
        spare = column.rank >= 0 and not has_limits(column.name, sheet.plan) and len(sheet.layout.measurements) > 1
        if spare and is_counter(column.header, seen[column.index]):
            _give_role(sheet, column, None)
            sheet.table.reading.append(f'column "{column.header}": a count of the samples, left out')


def _is_overloaded(sheet: Sheet, column: Column) -> bool:
    """A channel that was out of range for most of the run looks like a column of words."""
    cells = {cell for cell in set(sheet.table.columns[column.index]) if not is_missing(cell)}
    if column.rank < 0 or not all(code_value(cell) is not None or looks_numeric(cell) for cell in cells):
        return False
    codes = {cell for cell in cells if code_value(cell) is not None}
    return bool(codes) and bool(column.unit or cells - codes or not all(map(may_be_a_state, codes)))


def _with_unit(sheet: Sheet, column: Column) -> Column:
    if column.unit and not is_unit(column.unit):
        return replace(column, unit=unit_on_record(column.name, column.unit, sheet.plan))
    if column.unit:
        return column
    match = _ROUND_BRACKETS.fullmatch(column.header)
    if match is None or column.rank < 0 or any(fold(c.name) == fold(column.name) for c in sheet.plan.characteristics):
        return column
    others = filter(None, map(_ROUND_BRACKETS.fullmatch, sheet.table.headers))
    brackets = {other[2] for other in others if other[1] == match[1]}
    if not all(is_unit(symbol_of(text)) for text in brackets):
        return column
    if len(brackets) == 1:
        return replace(column, name=match[1], unit=symbol_of(match[2]))
    # Only the brackets tell these namesakes apart, so they stay in the names.
    return column if all(map(_MAY_BE_A_LABEL.fullmatch, brackets)) else replace(column, unit=symbol_of(match[2]))
