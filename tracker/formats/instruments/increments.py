"""A start and an increment, or a rate of sampling, that stand in place of a column of time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tracker.domain.errors import InputError
from tracker.domain.units import conversion, is_known
from tracker.formats.instruments.channels import on_one_scale
from tracker.formats.instruments.settings import Setting, values_of
from tracker.formats.tables.position import is_time_unit
from tracker.formats.values.dates import clock_seconds
from tracker.formats.values.numbers import read_quantity
from tracker.formats.values.unit_words import symbol_of

_OF_SAMPLES = r"(?:sampl(?:e|ing)|scan|log(?:ging)?|record(?:ing)?|acquisition|data|time|x|h|horizontal)"
_STEP = re.compile(
    rf"{_OF_SAMPLES}? ?(?:increment|incr?|interval)|{_OF_SAMPLES} ?(?:period|step)|(?:h|time) ?resolution|"
    r"delta ?[xt]|d[xt]|δt|tinc|(?:abtast|mess|speicher)?intervall|zeitschritt|inkrement|intervalle|intervalo|"
    r"période d échantillonnage|интервал|шаг(?: по времени)?|период дискретизации|采样间隔|サンプリング間隔"
)
_RATE = re.compile(
    rf"{_OF_SAMPLES} ?(?:rate|freq(?:uency)?)|fs|(?:abtast|mess)(?:rate|frequenz)|fréquence d échantillonnage|"
    r"frecuencia de muestreo|частота (?:дискретизации|опроса)|采样率"
)
_START = re.compile(
    r"start(?: ?time|zeit)?|[xt] ?0|[xt] ?(?:start|zero|origin|offset)|(?:h|time) ?offset|début|inicio|начало"
)
_AXIS_UNIT = re.compile(r"(?:horizontal|h|x|x axis|time) ?units?")
_PER_SECOND = re.compile(r"([kMG]?)(?:(?i:hz|sps)|(?:Sa?|[Ss]amples?|pts)/s(?:ec)?)|1/s|")
_PREFIXES = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9}


@dataclass(frozen=True, slots=True)
class Spacing:
    start: Decimal
    step: Decimal
    unit: str

    def cells(self, counts: Sequence[int | None]) -> list[str]:
        """Written with no decimal mark, so that they read alike whichever the file uses."""
        first, size, power = on_one_scale(self.start, self.step)
        return ["" if count is None else f"{first + count * size}e{power}" for count in counts]


def axis_unit(settings: Sequence[Setting]) -> str | None:
    return next(map(symbol_of, values_of(settings, _AXIS_UNIT)), None)


def states_start(settings: Sequence[Setting]) -> bool:
    return bool(values_of(settings, _START))


def states_spacing(settings: Sequence[Setting]) -> bool:
    return bool(values_of(settings, _STEP) or values_of(settings, _RATE))


def find_spacing(settings: Sequence[Setting], decimal: str | None) -> Spacing | None:
    """None where the settings give none, or two that differ. The last of each name counts."""
    latest = list({setting.key: setting for setting in settings}.values())
    unit = axis_unit(settings) or "s"
    steps = [found for setting in latest if (found := _step(setting, unit, decimal))]
    if not steps or any(other != steps[0][1] or abs(size / steps[0][0] - 1) > 1e-3 for size, other in steps):
        return None
    step, unit = steps[0]
    starts = [_quantity(setting, decimal) for setting in latest if _START.fullmatch(setting.key)]
    start, start_unit = next(filter(None, starts), (0.0, ""))
    try:
        start = conversion(start_unit or (axis_unit(settings) if unit == "s" else None), unit)(start)
    except InputError:  # the start of something else, such as a load
        start = 0.0
    return Spacing(Decimal(repr(start)), Decimal(repr(step)), unit)


def _step(setting: Setting, default: str, decimal: str | None) -> tuple[float, str] | None:
    """In seconds, if it is a time."""
    is_step, is_rate = _STEP.fullmatch(setting.key), _RATE.fullmatch(setting.key)
    if not (is_step or is_rate) or not setting.values:
        return None
    if setting.values[0].count(":") == 2 and (seconds := clock_seconds(setting.values[0])):
        return seconds, "s"
    number, unit = _quantity(setting, decimal) or (0.0, "")
    if not 0 < number < float("inf"):
        return None
    if is_rate and (rate := _PER_SECOND.fullmatch(unit)):
        return 1 / (number * _PREFIXES[rate[1] or ""]), "s"
    unit = unit or default
    if is_time_unit(unit):
        return conversion(unit, "s")(number), "s"
    return (number, unit) if is_step and is_known(unit) else None


def _quantity(setting: Setting, decimal: str | None) -> tuple[float, str] | None:
    """Its number and unit. It may repeat the number for each channel."""
    values = list(dict.fromkeys(setting.values))
    if not 1 <= len(values) <= 2 or any(value[0] in "+-.0123456789" and value != "1/s" for value in values[1:]):
        return None
    try:
        number, unit = read_quantity(values[0], decimal)
    except InputError:
        return None
    return (number, symbol_of(unit or "".join(values[1:]) or setting.unit_in_name)) if abs(number) < 1e30 else None
