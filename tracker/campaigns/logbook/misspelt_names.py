"""The planned characteristic that a new name may be a slip for."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from tracker.domain.errors import InputError, nearest
from tracker.domain.plan import Plan
from tracker.domain.text import fold

_MOST_PAIRS = 10_000  # beyond these, each name is compared only with the likeliest few
_LIKELIEST, _TELLING = 5, 50  # a piece that more names than the latter share tells little


def likely_meant(names: Sequence[str], planned: Sequence[str]) -> dict[str, str]:
    """By new name. gauge2 is no slip for gauge1."""
    patterns = {name: re.sub(r"\d+", "0", fold(name)) for name in (*names, *planned)} if names else {}
    holders = _holders(planned) if len(names) * len(planned) > _MOST_PAIRS else None
    found = {}
    for name in names:
        candidates = planned if holders is None else _sharing_pieces(name, holders)
        others = [other for other in candidates if patterns[other] != patterns[name]]
        likeliest = others if holders is None else others[:_LIKELIEST]
        if alike := nearest(name, likeliest, cutoff=0.75 if len(name) <= 5 else 0.8):
            found[name] = alike
    return found


def refuse_slips(names: Sequence[str], plan: Plan) -> None:
    """As new characteristics, `leek` and `leak [L/min]` would escape the limits of `leak`."""
    from tracker.formats.tables.headers import Vocabulary, fitting_unit

    vocabulary = Vocabulary(plan, {})
    for column in (vocabulary.column(0, name) for name in names):
        if (known := vocabulary.characteristic(column.name)) and fitting_unit(column.unit or "", known.unit):
            raise InputError(
                f'Give the unit apart from the name: "{known.name}", with a value such as "1 {column.unit}".'
            )
    for name, alike in likely_meant(names, [known.name for known in plan.characteristics]).items():
        raise InputError(
            f'There is no characteristic "{name}". Did you mean "{alike}"? If it is a new one, add it to the plan.'
        )


def _pieces(name: str) -> list[str]:
    padded = f"  {fold(name)}  "
    return [padded[start : start + 3] for start in range(len(padded) - 2)]


def _holders(planned: Sequence[str]) -> dict[str, list[str]]:
    holders = defaultdict(list)
    for name in planned:
        for piece in _pieces(name):
            holders[piece].append(name)
    return {piece: names for piece, names in holders.items() if len(names) <= _TELLING}


def _sharing_pieces(name: str, holders: dict[str, list[str]]) -> list[str]:
    """Those that share the most come first."""
    shared = Counter(other for piece in _pieces(name) for other in holders.get(piece, ()))
    return [other for other, _ in shared.most_common()]
