"""Results as a DataFrame, with a type for each column even where there are no rows."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, tzinfo
from types import NoneType
from typing import TYPE_CHECKING, Any, get_args

from tracker.domain.errors import InputError
from tracker.formats.plain import columns_of, flat_rows

if TYPE_CHECKING:
    import pandas as pd

Column = tuple[Any, Any]  # its cells, and their type as an annotation


def columns_from(results: Iterable[Any], kind: type) -> dict[str, Column]:
    """Named as in CSV."""
    rows, types = flat_rows(results), columns_of(kind)
    names = dict.fromkeys([*types, *(name for row in rows for name in row)])
    known = {name for name in names if name in types or any(row.get(name) is not None for row in rows)}
    return {name: ([row.get(name) for row in rows], types.get(name)) for name in names if name in known}


def to_frame(columns: Mapping[str, Column], zone: tzinfo) -> "pd.DataFrame":
    """A day is its midnight in `zone`."""
    try:
        import pandas as pd
    except ImportError:
        raise InputError("A DataFrame needs pandas. Install it with: pip install pandas") from None

    typed = {}
    for name, (cells, kind) in columns.items():
        if name in ("date", "due"):
            typed[name] = pd.Series(pd.to_datetime(_moments(cells, zone), utc=True)).dt.tz_convert(zone)
        else:
            typed[name] = pd.Series(cells, dtype=_dtype(kind))
    return pd.DataFrame(typed)


def _moments(dates: Sequence[str | None], zone: tzinfo) -> list[Any]:
    read = {text: datetime.fromisoformat(text) for text in set(dates) if text}
    zoned = {text: moment if moment.tzinfo else moment.replace(tzinfo=zone) for text, moment in read.items()}
    return [zoned.get(text or "") for text in dates]


def _dtype(kind: Any) -> Any:
    """None leaves it to the cells."""
    if kind is None:
        return None
    kinds = set(get_args(kind)) if NoneType in get_args(kind) else {kind}
    for simple, whole, with_gaps in ((bool, "bool", "boolean"), (float, "float64", "float64"), (int, "int64", "Int64")):
        if simple in kinds:
            return with_gaps if NoneType in kinds else whole
    return "string"
