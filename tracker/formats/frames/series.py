"""A Series as a test's measurements, or as the values of one of them."""

from collections.abc import Callable, Mapping
from typing import Any

from tracker.domain.errors import InputError, WrongTypeError
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.text import fold, listed
from tracker.domain.units import conversion, is_known
from tracker.formats.frames import is_missing, is_of_pandas
from tracker.formats.values.arguments import Measured


def without_pandas(measured: Any, plan: Plan, notify: Callable[[str], None]) -> Measured | None:
    """Anything else comes back as it is."""
    if is_of_pandas(measured, "DataFrame"):
        raise WrongTypeError("`measurements` must be a mapping or a Series. `import_file` takes a DataFrame.")
    if is_of_pandas(measured, "Series") and not (measured.index.dtype.kind in "iu" and measured.dtype.kind == "O"):
        return _by_name(measured, plan, notify)
    if isinstance(measured, Mapping):
        return {name: points(name, x, plan) if is_of_pandas(x, "Series") else x for name, x in measured.items()}
    return measured  # type: ignore[no-any-return]


def _by_name(series: Any, plan: Plan, notify: Callable[[str], None]) -> Measured:
    """Its labels are read as a table's headers are, and a missing value as an empty cell."""
    from tracker.formats.frames.cells import text_of_cell, unit_in_attrs
    from tracker.formats.tables.headers import Vocabulary
    from tracker.formats.tables.verdict_columns import flag_named

    if series.index.dtype.kind != "O":
        raise WrongTypeError(
            'A Series of measurements needs their names as its index. For a curve, give {"NAME": series}.'
        )
    vocabulary, found, blank = Vocabulary(plan, {}), dict[str, list[Any]](), []
    for label, value in zip(series.index, series.to_numpy(), strict=True):
        name, unit = label if isinstance(label, tuple) and len(label) == 2 else (label, unit_in_attrs(series, label))
        column = vocabulary.column(0, f"{name} [{unit}]" if unit and "[" not in str(name) else str(name))
        is_a_verdict = flag_named(column.name) and not (column.unit or vocabulary.characteristic(column.name))
        if column.field or column.limit or is_a_verdict:
            raise InputError(f'"{label}" is no measurement. Give it to `log` as a keyword, or use `import_file`.')
        if text := text_of_cell(value):
            bare = column.unit and (text[-1].isdigit() or text.endswith("inf"))
            found.setdefault(column.name, []).append(f"{text} {column.unit}" if bare else _exact(value, text))
        else:
            blank.append(column.name)
    if blank:
        notify(f"Left out, having no value: {listed(blank)}.")
    return found


def _exact(value: Any, text: str) -> Any:
    return value if isinstance(value, float) else text


def points(name: str, series: Any, plan: Plan, unit: str | None = None) -> Any:
    """Its index gives positions where it holds times or fractions, or where the characteristic is a curve."""
    known = next((c for c in plan.characteristics if fold(c.name) == fold(str(name))), None)
    if known and known.unit and not unit:
        _refuse_another_unit(series, known, plan)
    index, values = series.index, [float("nan") if is_missing(value) else value for value in series.to_numpy()]
    if index.dtype.kind == "m":
        if not (known and known.position_unit):
            raise InputError(f'The index of "{name}" holds times, so give it a position_unit in the plan.')
        convert = conversion("s", known.position_unit)
        return [(convert(seconds), value) for seconds, value in zip(index.total_seconds(), values, strict=True)]
    is_a_curve = known and (known.position_unit or known.profile) and not is_of_pandas(index, "RangeIndex")
    placed = index.dtype.kind == "f" or (is_a_curve and index.dtype.kind in "iu")
    return list(zip(index, values, strict=True)) if placed else values


def _refuse_another_unit(series: Any, known: Characteristic, plan: Plan) -> None:
    """pandas keeps a name and its attrs through arithmetic, so they may be stale: neither unit is safe to assume."""
    from tracker.formats.frames.cells import unit_in_attrs
    from tracker.formats.tables.headers import Vocabulary

    label = known.name if series.name is None else series.name
    header = f"{label[0]} [{label[1]}]" if isinstance(label, tuple) and len(label) == 2 else str(label)
    unit = Vocabulary(plan, {}).column(0, header).unit or unit_in_attrs(series, label)
    if series.dtype.kind in "fiu" and unit and is_known(unit) and not _is_the_same(unit, known.unit):
        raise InputError(
            f'The Series for "{known.name}" is labelled {unit}, and the plan has {known.unit}. If it is in {unit}, '
            f'import its frame or convert it. Once it is in {known.unit}, rename it "{known.name} [{known.unit}]".'
        )


def _is_the_same(unit: str, planned: str | None) -> bool:
    try:
        convert = conversion(unit, planned)
    except InputError:
        return False
    return (convert(0), convert(1)) == (0, 1)
