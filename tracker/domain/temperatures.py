"""A temperature below absolute zero is a slip or a sensor's error code. A difference may be of any size."""

import math
import re

from tracker.domain.plan import Characteristic
from tracker.domain.records import Measurement
from tracker.domain.text import fold
from tracker.domain.units import convertible, to_kelvin

_A_DIFFERENCE = re.compile(
    r"[δ∆]|(?<![^\W\d_])(?:(?:dt|diff|error|err|rise|drop|change|shift|bias)s?(?![^\W\d_])"
    r"|delta|differen|offset|drift|deviation|gradient|correction|residual|hysteresis|margin|superheat|subcool"
    r"|разност|перепад|отклонени|погрешност|смещени|дрейф|поправк)"
)


def temperature_fault(m: Measurement, planned: Characteristic | None) -> str | None:
    """`m` is as entered. One that its own file has failed is bad news, and must be kept."""
    bound = m.stated_bound
    highest = bound.ends[1] if bound else m.value
    planned = planned or Characteristic(m.characteristic, m.unit)
    kelvin, convert = to_kelvin(planned.unit), convertible(m.unit, planned.unit)
    if not (kelvin and convert and -math.inf < kelvin(convert(highest)) < 0) or m.recorded == "fail":
        return None
    own = [convert(limit) for limit in (m.lower, m.upper) if limit is not None]
    shaped = [limit for _, *limits in planned.profile or () for limit in limits]
    limits = [limit for limit in (planned.lower, planned.upper, *own, *shaped) if limit is not None]
    words = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", planned.name))
    # A difference in another scale would be converted as a temperature, and come out wrong.
    if not convert.offset and (any(kelvin(limit) < 0 for limit in limits) or _A_DIFFERENCE.search(words)):
        return None
    return (
        f"{bound or format(m.value, '.12g')} {m.unit or planned.unit} is below absolute zero. "
        f'If "{planned.name}" is a difference of temperatures, give it the unit ΔK, Δ°C or Δ°F in the plan.'
    )
