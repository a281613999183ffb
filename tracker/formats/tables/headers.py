"""What a header means on its own."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

from tracker.domain.errors import InputError, suggestion
from tracker.domain.fields import ACTION_FIELDS, DEFECT_FIELDS, TEST_FIELDS, names
from tracker.domain.plan import Characteristic, Plan
from tracker.domain.text import fold, words_of
from tracker.domain.units import conversion, is_known, is_unit
from tracker.formats.values.limits import LimitName, Role, limit_named
from tracker.formats.values.verdicts import Flag

# A rule gives these their meaning, and only in a list of defects or under a plan that has planned tests.
BY_COMPANY = ("planned", *names(ACTION_FIELDS))
# Each field's other headers, the likeliest first.
_SYNONYMS = {
    "test": "test id|test no|test number|run|run id|run no|run number|id|flight|no|nr|испытание|номер испытания|"
    "no испытания|no test|no теста|no опыта|опыт|тест|номер|no п п",
    **{
        field.header: field.headers
        for field in (*TEST_FIELDS, *DEFECT_FIELDS)
        if field.kind != "pairs" and field.name not in BY_COMPANY
    },
    "defects": "failures|defect count|new defects|defects found|found|number of defects|number of failures|"
    "no of defects|no of failures|num defects|кол во дефектов|кол во отказов|"
    "failure count|faults|дефекты|дефектов|число дефектов|"
    "количество дефектов|отказы|отказов|число отказов",
    "cumulative_defects": "cumulative failures|cumulative|total defects|total failures|всего дефектов|всего отказов",
    "time": "time hours|end hours|cumulative time|accumulated time|test time|failure time|время|наработка",
    "trials": "число испытаний",
    "successes": "passes|успехи|успехов",
    "characteristic": "parameter|measurement|quantity|name|характеристика|параметр",
    "value": "reading|measured|measured value|значение",
    "unit": "units|uom|einheit|единица|единицы|ед изм|единица измерения",
    "position": "позиция|положение|координата",
    "lower": "lower limit|low limit|lsl|min|нижний предел|нижняя граница|мин",
    "upper": "upper limit|high limit|usl|max|верхний предел|верхняя граница|макс",
    "attempt": "попытка",
    # These six are for what an export must carry.
    "text": "",
    "exclusive": "",
    "outside": "",
    "entered": "",
    "defect_ids": "",
    "unsupported": "",
    "defect": "defect id|failure mode|mode|failure|дефект|номер дефекта|отказ",
    "status": "state|статус|состояние",
}
FIELDS = tuple(_SYNONYMS)
_ONLY_BY_MAPPING = ("failed", "passed", "censored", "nominal", "tolerance", "interval", *BY_COMPANY)
_MAPPED_LIMITS: dict[str, Role] = {"lower": "lower", "upper": "upper", "nominal": "nominal", "tolerance": "band"}

_TAKES_A_UNIT = ("duration", "time", "value", "position", "lower", "upper", "effectiveness")
_WITH_UNIT = re.compile(r"(?P<name>.+?)\s*(?:\[(?P<sure>[^\[\]]*)\]|\((?P<round>.*)\)|,\s*(?P<comma>[^,\[(]+))")
_RUNNING = re.compile(r"\(.*\b(?:cum|accum|running|to date|total|накоп|нараст|всего)")
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_LONGEST = 600
# The words for what was measured, as against what was asked for.
ACTUAL = {"actual", "meas", "measured", "measurement", "result", "data", "ist", "istwert", "istmass", "messwert"}
ACTUAL |= {"mesuré", "medido", "misurato", "факт", "фактически", "фактическое", "измеренное", "实测值", "実測値"}
ATTRIBUTE = "attribute:"  # before a header, it keeps the column from meaning anything else


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    header: str
    name: str  # the header less its unit
    unit: str | None = None
    measured: bool = False  # written as a measurement, or named for a characteristic
    sure: bool = False  # and not only by a unit in round brackets or after a comma
    field: str | None = None
    rank: int = 0  # 0 for the field's own name, more for a less likely one, and -1 where the user mapped it
    flag: Flag | None = None  # what a yes means, in a column of outcomes
    limit: LimitName | None = None  # where it is named like one
    also: str | None = None  # a second field that its cells give
    fraction: bool = False  # its cells are counts out of trials, such as 1/77


def key(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(header).replace("ё", "е").replace("#", " no ")))


_RANKS = {
    key(synonym): (name, rank)
    for name, synonyms in _SYNONYMS.items()
    for rank, synonym in enumerate((name, *synonyms.split("|")))
    if synonym
}

_OF_A_PLANNED_TEST = {key(text) for f in TEST_FIELDS if f.name == "planned" for text in (f.name, *f.headers.split("|"))}


def headers_of(field: str) -> list[str]:
    return [header for header, (name, _) in _RANKS.items() if name == field]


def checked_mapping(mapping: Mapping[str, str], characteristics: Iterable[str]) -> dict[str, str]:
    """A column is mapped to a field, to a characteristic, or to a new one written `name [unit]`."""
    planned = list(characteristics)
    checked = {}
    for target, header in mapping.items():
        if key(target).replace(" ", "_") in FIELDS:
            checked[_RANKS[key(target)][0]] = header
        elif fold(target) in map(fold, planned) or target.endswith("]") or target.startswith(ATTRIBUTE):
            checked[target] = header
        elif key(target) in _ONLY_BY_MAPPING:
            checked[key(target)] = header
        elif key(target) in _RANKS:
            checked[_RANKS[key(target)][0]] = header
        else:
            hint = suggestion(target, (*FIELDS, *_ONLY_BY_MAPPING, *planned))
            raise InputError(f'"{target}" is not a field, a characteristic, or a new one written `name [unit]`.{hint}')
    return checked


def _mapped(column: Column) -> Column:
    if column.field in ("failed", "passed", "censored"):
        return replace(column, field="outcome", flag=cast("Flag", column.field))
    return replace(column, limit=LimitName(role)) if (role := _MAPPED_LIMITS.get(column.field or "")) else column


def _run_together(name: str) -> tuple[str | None, int]:
    """SerialNumber. It is no id of a test, since files that were stored without those ids would then count twice."""
    field, rank = _RANKS.get(" ".join(words_of(name)), (None, 0))
    return (field, rank + 50) if field not in (None, "test", "time", "date") else (None, 0)


def spellings(text: str) -> tuple[str, ...]:
    """What a unit may be that is written where no slash or bracket may be."""
    divided = re.sub(r"[\s_]per[\s_]", "/", text)
    return divided, divided.replace("_", "/"), divided.replace("_", "*"), divided.replace("_", "")


def fitting_unit(text: str, planned: str | None) -> str | None:
    """The unit that is written as in `ml_per_min`, if it converts to the plan's."""
    if planned is None or not text:
        return None
    divided, *_ = ways = spellings(text)
    for spelling in ways:
        with suppress(InputError):
            conversion(spelling, planned)
            return spelling
    return planned if words_of(divided) == words_of(planned) or fold(text) == "".join(words_of(planned)) else None


class Vocabulary:
    """The headers that have a meaning: the usual ones, the plan's characteristics, and those that are mapped."""

    def __init__(self, plan: Plan, mapping: Mapping[str, str], test: str | None = None) -> None:
        self.test = test  # the one test that the whole file belongs to
        self.planned = {fold(characteristic.name) for characteristic in plan.characteristics}
        self.has_a_programme = bool(plan.planned)
        self.limited = {fold(c.name) for c in plan.characteristics if c.has_limits}
        self._by_letters = {"".join(words_of(c.name)): c for c in plan.characteristics}
        self.required = checked_mapping(mapping, (characteristic.name for characteristic in plan.characteristics))
        usual = {target: header for target, header in plan.settings.columns.items() if target not in self.required}
        self.mapped = {fold(header): target for target, header in (usual | self.required).items()}

    def column(self, index: int, header: str) -> Column:
        name, unit, measured, sure = self._split(header)
        target = self.mapped.get(fold(header)) or self.mapped.get(fold(name))
        if (target or header).startswith(ATTRIBUTE):
            return Column(index, header, (target or header).removeprefix(ATTRIBUTE).strip(), rank=-1)
        if target in FIELDS or (target in _ONLY_BY_MAPPING and target not in self.planned):
            return _mapped(Column(index, header, name, unit, field=target, rank=-1))
        if target:
            name, stated, _, _ = self._split(target)
            return Column(index, header, name, stated or unit, measured=True, sure=True, rank=-1)
        bare = re.sub(r"(?<=\w{3})\s*\(.*\)$", "", name[:_LONGEST])
        field, rank = _RANKS.get(key(name)) or _RANKS.get(key(bare)) or _run_together(name)
        if self.has_a_programme and field is None and not measured and key(name) in _OF_A_PLANNED_TEST:
            field = "planned"
        if field is None and fold(name) not in self.planned and (planned := self._planned_with_unit(name, unit)):
            return Column(index, header, *planned, measured=True, sure=True)
        if field == "defects" and _RUNNING.search(fold(name)):
            field, rank = "cumulative_defects", 99
        if self.test and key(name) in ("no", "nr", "номер", "no п п"):  # a logger's count of its samples
            field = None
        if field is None and re.fullmatch(r"time (?!zone|stamp)\w+( \w+)?", key(name)) and not measured:
            field, rank = "time", 99
        physical = unit is not None and is_known(unit) and field not in _TAKES_A_UNIT
        if physical or (rank > 0 and fold(name) in self.planned):
            field = None
        limit = None if fold(name) in self.planned or field not in (None, "lower", "upper") else limit_named(name)
        return Column(index, header, name, unit, measured, sure, field, rank, limit=limit)

    def _planned_with_unit(self, name: str, unit: str | None) -> tuple[str, str | None] | None:
        """`force_kN`, `Force/kN` and `StallForce (kN)`, as the plan's name with a unit that fits it."""
        if (found := self._by_letters.get("".join(words_of(name)))) and len(found.name) > 3:
            return found.name, unit
        for gap in re.finditer(r"[\s_/.:-]+(?:in[\s_]+)?|(?<=\w)(?=[°%])", name[:_LONGEST]) if unit is None else ():
            found = self._by_letters.get("".join(words_of(name[: gap.start()])))
            if found and (fitting := fitting_unit(name[gap.end() :], found.unit)):
                return found.name, fitting
        return None

    def characteristic(self, name: str) -> Characteristic | None:
        """The plan's, however its words are set apart."""
        return self._by_letters.get("".join(words_of(name)))

    def field_of(self, header: str) -> str | None:
        return self.column(0, header).field

    def known(self, headers: Iterable[str]) -> int:
        columns = [self.column(0, header) for header in headers if header]
        return len({column.field or column.name for column in columns if column.field or column.measured})

    def names_exactly(self, header: str) -> bool:
        return key(header) in _RANKS or fold(self._split(header)[0]) in self.planned or fold(header) in self.mapped

    def _split(self, header: str) -> tuple[str, str | None, bool, bool]:
        """The name and the unit; whether that is a measurement; and whether that is beyond doubt."""
        if fold(header) in self.planned:
            return header, None, True, True
        if len(header) < _LONGEST and (match := _WITH_UNIT.fullmatch(header.translate(_WIDE_BRACKETS))):
            unit = (match["sure"] or match["round"] or match["comma"] or "").strip(" -–")
            sure = match["sure"] is not None or fold(match["name"]) in self.planned
            if sure or is_unit(unit):
                return match["name"], unit or None, True, sure
        return header, None, False, False
