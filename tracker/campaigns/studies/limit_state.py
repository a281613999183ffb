"""Reads a `limit-state` study."""

from typing import Any

from tracker.assess.results import Assessment
from tracker.assess.sampling.correlation import Correlation
from tracker.assess.sampling.limit_state import limit_state
from tracker.assess.sampling.strategy import METHODS
from tracker.campaigns.studies.logged import LOGGED_KEYS
from tracker.campaigns.studies.study import Study
from tracker.campaigns.studies.variables import read_variables
from tracker.domain.errors import InputError
from tracker.formats.toml.sections import as_list, as_number, as_text

_FILTERS = [key for key in LOGGED_KEYS if key not in ("characteristic", "tests", "attributes")]


def assess(study: Study) -> Assessment:
    study.allow("margin", "variables", "constants", "correlation", "method", "samples", "seed", _FILTERS)
    keys = study.keys
    return limit_state(
        keys.needed("margin", keys.text("margin")),
        read_variables(study, keys),
        constants=read_variables(study, keys, "constants"),
        correlation=keys.checked("correlation", _correlation),
        method=keys.text("method", METHODS) or "auto",
        samples=keys.values.get("samples"),
        seed=keys.values.get("seed", 0),
        confidence=study.confidence,
        executor=study.executor,
    )


def _correlation(value: Any) -> Correlation:
    """Rows such as ["a", "b", 0.5], or the rows of a matrix."""
    rows = [as_list(row) for row in as_list(value)]
    if rows and not any(isinstance(cell, str) for row in rows for cell in row):
        return [[as_number(cell) for cell in row] for row in rows]
    if any(len(row) != 3 for row in rows):
        raise InputError('write each pair as ["a", "b", 0.5].')
    pairs = {(as_text(first), as_text(second)): as_number(r) for first, second, r in rows}
    if len(pairs) < len(rows):
        raise InputError("a pair is given twice.")
    return pairs
