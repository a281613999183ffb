"""Which column of a table of samples is their time or position."""

from collections.abc import Sequence

from tracker.domain.text import fold
from tracker.formats.tables.headers import Column, Vocabulary


def find_position(columns: list[Column], seen: Sequence[Sequence[str]], vocabulary: Vocabulary) -> Column | None:
    """For a table with no column named for one. `seen` has the first cells of each column, less the blanks."""
    if len(columns) < 2:
        return None
    try:
        numbers = [float(cell.replace(",", ".")) for cell in seen[0]]
    except ValueError:
        return None
    steady = sorted(numbers) in (numbers, numbers[::-1])
    return columns[0] if steady and fold(columns[0].name) not in vocabulary.planned else None
