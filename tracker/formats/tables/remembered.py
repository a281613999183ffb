"""A mapping that a campaign accepted once, for later files with the same headers."""

import json
import re
from collections.abc import Iterable

from tracker.domain.errors import InputError
from tracker.domain.plan import Plan
from tracker.domain.text import fold, listed
from tracker.formats.source import ReadOptions
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.header_row import read_header
from tracker.formats.tables.headers import Vocabulary


def headers_key(headers: Iterable[str]) -> str:
    """It is stored. It leaves out order, case, and the numbers that blank and repeated headers are given."""
    names = {re.sub(r" \d+$", "", fold(header)) for header in headers} - {"", "column"}
    return json.dumps(sorted(names), ensure_ascii=False)


def recall(grid: Grid, vocabulary: Vocabulary, plan: Plan, options: ReadOptions) -> tuple[Vocabulary, list[str]]:
    """What is mapped now overrules what was mapped before, for the same field or the same column."""
    overruled = set(map(fold, vocabulary.required.values()))
    for headers, mapping in (plan.settings.mappings or {}).items():
        kept = {
            to: column
            for to, column in mapping.items()
            if to not in vocabulary.required and fold(column) not in overruled
        }
        try:
            recalled = Vocabulary(plan, kept | vocabulary.required, options.test)
        except InputError:  # it names a characteristic that has left the plan
            continue
        if kept and headers_key(read_header(grid, recalled, options.header_row).names) == headers:
            pairs = listed([f"{to}={column}" for to, column in kept.items()])
            return recalled, [f"Columns are mapped as in an earlier file with these headers: {pairs}."]
    return vocabulary, []
