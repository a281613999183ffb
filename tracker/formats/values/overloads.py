"""What instruments write where they have no reading: an overload, an open sensor, or no number at all."""

import math
import re
from collections.abc import Sequence

from tracker.domain.text import listed

LEAST_CODE = 1e30  # no reading comes near it; SCPI has 9.9E+37 for an overload
_NOT_A_NUMBER = 9.91e37  # in SCPI
_OVER = re.compile(
    r"[-+]? ?(?:o\.?l\.?|ovl|ovld|ovf|ofl|ovr|over(?:[ _-]?(?:load|range|flow))?|out of range|1\.#inf\d*|"
    r"überlauf|überlast|surcharge|перегрузка)|\+{3,}|-{4,}"
)
_UNDER = re.compile(r"-? ?under(?:[ _-]?(?:range|flow))?")
_BROKEN = re.compile(r"[-+]? ?(?:burn[ _-]?out|open ?t/?c|otc|nan|1\.#(?:qnan|ind)\d*|fühlerbruch|обрыв)|\*{3,}")
_OR_A_STATE = re.compile(r"open|err|error|invalid")
_OF_NUMBERS = b"-+0123456789.,eE "


def code_value(cell: str) -> float | None:
    """Infinity for a word that means overload, NaN for one that means no reading, and None for any other text."""
    word = cell[:30].casefold()
    if _OVER.fullmatch(word):
        return -math.inf if word.startswith("-") else math.inf
    if _UNDER.fullmatch(word):
        return -math.inf
    return math.nan if _BROKEN.fullmatch(word) or may_be_a_state(word) else None


def may_be_a_state(cell: str) -> bool:
    """OPEN is a broken sensor among readings, but a valve's state in a column of words."""
    return bool(_OR_A_STATE.fullmatch(cell.casefold()))


def with_codes_as_numbers(cells: Sequence[str]) -> Sequence[str]:
    """Each word for no reading becomes inf, -inf or nan."""
    text = " ".join(cells).encode(errors="replace")
    if not (text.translate(None, _OF_NUMBERS) or b"+++" in text or b"---" in text):
        return cells
    codes = {cell: str(value) for cell in set(cells) if (value := code_value(cell)) is not None}
    return list(map(codes.get, cells, cells)) if codes else cells


def void_codes(values: list[float | None], *, sampled: bool = True) -> list[int]:
    """Makes each number that is a code not finite, in place. Gives the places of all that are no readings.

    Only in what an instrument `sampled` is any huge number a code.
    """
    if sum(map(abs, filter(None, values))) < LEAST_CODE:
        return []
    places = []
    for place, value in enumerate(values):
        if value is not None and not abs(value) < LEAST_CODE and (sampled or is_a_code(value)):
            values[place] = decoded(value)
            places.append(place)
    return places


def is_a_code(value: float) -> bool:
    """SCPI's, which a script or a person may pass on as it came."""
    return 9.8e37 < abs(value) < 1e38


def decoded(code: float) -> float:
    no_number = math.isnan(code) or math.isclose(abs(code), _NOT_A_NUMBER, rel_tol=1e-6)
    return math.nan if no_number else math.copysign(math.inf, code)


def no_reading_notice(name: str, where: str, places: list[str]) -> str:
    return (
        f'"{name}" has an overload or no reading at {where} {listed(places)}. '
        "Such a point is stored as not finite, and passes no limit."
    )
