"""pandas' DataFrames and Series, in and out. Nothing here loads pandas until a frame is asked for."""

import sys


def is_of_pandas(value: object, kind: str) -> bool:
    """Whoever holds a DataFrame or a Series has loaded pandas already."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, getattr(pandas, kind, ()))


def is_missing(value: object) -> bool:
    """How pandas and numpy leave a cell empty."""
    return (
        value is None or (isinstance(value, float) and value != value) or type(value).__name__ in ("NAType", "NaTType")
    )


def is_a_quantity(value: object) -> bool:
    """One of pint's: a number with its unit."""
    return hasattr(value, "magnitude") and hasattr(value, "units")
