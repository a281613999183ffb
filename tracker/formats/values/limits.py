"""Limits as people name and write them: a header such as `Hi Limit`, and a cell such as `16 ±0.02` or `max 5`."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from tracker.domain.errors import InputError
from tracker.domain.text import words_of

# "above" and "below" are deviations from the nominal. A "band" says in its cells which limits it gives.
Role = Literal["lower", "upper", "nominal", "above", "below", "band"]

_KINDS = {
    "low": r"lo|low|lower|min|mini|minimum|m[ií]nim[oa]|minimal|inf|inf[ée]rieure?|inferiore?|untere?[sr]?|мин|минимум|"
    r"минимальн\w+|нижн\w*|от",
    "high": r"hi|high|upper|max|maxi|maximum|m[aá]xim[oa]|massim[oa]|maximal|sup|sup[ée]rieure?|superiore?|obere?[sr]?|"
    r"макс|максимум|максимальн\w+|верхн\w*|до",
    "low limit": r"lsl|ll|ltl|lspec|ugw|utg|usg|untergrenze|lolimit|lowlimit|lowerlimit|lolim|下限值?|下限値|하한",
    "high limit": r"usl|ul|hl|utl|uspec|ogw|otg|osg|obergrenze|hilimit|highlimit|upperlimit|hilim|上限值?|上限値|상한",
    "limit": r"limits?|lim|specs?|specification|bound|threshold|allowed|allowable|permissible|required|requirement|"
    r"specified|mpe|"
    r"acceptance|criteri(?:on|a)|grenzen?|grenzwerte?|l[ií]mites?|пределы?|граница|норма|допустим\w+|требование|規格|规格|"
    r"規格値|规格值|标准值",
    "tolerance": r"tol|tolerances?|toleranz|tolérance|tolerancia|tolleranza|допуск|допуска|公差",
    "deviation": r"dev|deviation|abweichung|abmass|отклонение|откл",
    "nominal": r"nominal|nominale|nom|target|soll|sollwert|sollmass|nennmass|nennwert|номинал|номинальн\w+",
    "plus": r"plus|pos",
    "minus": r"minus|neg",
    "filler": r"value|val|wert|значение|of|for|de|по|ту|нд",
}
_KIND = re.compile("|".join(f"(?P<k{number}>{pattern})" for number, pattern in enumerate(_KINDS.values())))
_LONGEST = 200
_NUMBER = r"[-+−]?\s*[0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?"
_UNIT = r"\s*(?P<unit>[^\W\d_].*?|[°%].*?)?"
_AT_MOST = r"<=?|=<|≤|max(?:imum)?\.?|at most|up to|not? more than|nmt|не более|до|höchstens"
_AT_LEAST = r">=?|=>|≥|min(?:imum)?\.?|at least|not? less than|nlt|не менее|от|mindestens"
_FORMS = tuple(
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<nominal>{_NUMBER})?\s*(?:[^\W\d_]+\s*)?(?:±|\+/?-)\s*(?P<both>{_NUMBER}){_UNIT}",
        rf"(?P<nominal>{_NUMBER})?\s*(?P<above>\+{_NUMBER})\s*/?\s*(?P<below>[-+−]{_NUMBER}|(?<=[/ ])0){_UNIT}",
        rf"(?:(?P<nominal>{_NUMBER})\s+)?(?P<above>[-−]{_NUMBER}|0)\s*/\s*(?P<below>[-−]{_NUMBER}){_UNIT}",
        rf"(?:от\s*)?(?P<lower>{_NUMBER})\s*(?:\.{{2,3}}|…|÷|~|to|до|bis|[-–—])\s*(?P<upper>{_NUMBER}){_UNIT}",
        rf"(?P<sign>{_AT_MOST})\s*(?P<upper>{_NUMBER}){_UNIT}",
        rf"(?P<sign>{_AT_LEAST})\s*(?P<lower>{_NUMBER}){_UNIT}",
        rf"(?P<upper>{_NUMBER}){_UNIT}\s*max(?:imum)?\.?",
        rf"(?P<lower>{_NUMBER}){_UNIT}\s*min(?:imum|\.)",
        rf"(?P<lower>{_NUMBER})\s*(?P<unit>[^\W\d_]\S*|[°%]\S*)\s+min",  # a bare "5 min" may be minutes
    )
)


@dataclass(frozen=True, slots=True)
class LimitName:
    role: Role
    subject: str = ""  # the other words, which may name what it limits
    weak: bool = False  # `max` is also a statistic
    magnitude: bool = False  # `-Tol` is taken off, whatever its sign


@lru_cache(maxsize=4096)
def limit_named(header: str) -> LimitName | None:
    kinds, others = set(), []
    for word in words_of(re.sub(r" \d+$", "", header)):
        if match := _KIND.fullmatch(word):
            kinds |= set(list(_KINDS)[int(str(match.lastgroup)[1:])].split())
        else:
            others.append(word)
    subject, plus = "".join(others), "+" in header or "plus" in kinds
    minus = bool(re.search(r"(?:^|[\s(_+/])[-−–]|[-−–](?:$|\))", header.replace(" - ", " "))) or "minus" in kinds
    low, high = "low" in kinds, "high" in kinds
    if "±" in header or (plus and minus):
        return LimitName("band", subject)
    if kinds & {"tolerance", "deviation"} or (header.strip() in "+-−" and (plus or minus)):
        if (plus or high) != (minus or low):
            return LimitName("above" if plus or high else "below", subject, magnitude=minus)
        return LimitName("band", subject) if "tolerance" in kinds else None
    if low != high:
        return LimitName("lower" if low else "upper", subject, weak="limit" not in kinds)
    return (
        LimitName("nominal", subject)
        if "nominal" in kinds
        else LimitName("band", subject)
        if "limit" in kinds
        else None
    )


def written_band(cell: str) -> dict[str, str] | None:
    """The parts of a cell such as `3.2…3.4 V`, as text: lower, upper, sign, nominal, both, above, below and unit."""
    cell = cell.lstrip("Øø⌀∅ ")
    match = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None) if len(cell) < 100 else None
    return match and {name: part.strip() for name, part in match.groupdict().items() if part}


def split_at_a_band(text: str) -> tuple[str, str] | None:
    """`Bore 16 ±0.02 mm` is a name and its limits."""
    for gap in re.finditer(r"\s+|(?<![<>=\s])(?=[<>≤≥])", text[:_LONGEST]):
        name, band = text[: gap.start()], text[gap.end() :]
        if name and gives_limits(band):
            return name, band
    return None


def gives_limits(cell: str) -> bool:
    """With no nominal from elsewhere."""
    return bool((written_band(cell) or {}).keys() & {"lower", "upper", "nominal"})


def unreadable_band(cell: str) -> InputError:
    return InputError(f'"{cell}" does not say which limits it gives. Write it like 3.2 to 3.4, ≤5 or 16 ±0.02.')
