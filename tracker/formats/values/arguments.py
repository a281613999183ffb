"""What a caller typed, checked and put in the record's terms."""

import math
import numbers
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tracker.domain.bounds import Bound
from tracker.domain.errors import InputError, WrongTypeError, suggestion
from tracker.domain.fields import Field
from tracker.domain.plan import Settings
from tracker.domain.records import Measurement
from tracker.domain.text import checked_name, fold, storable
from tracker.formats.frames import is_a_quantity, is_missing
from tracker.formats.values.bounds import is_bound, read_typed_bound
from tracker.formats.values.dates import read_date
from tracker.formats.values.numbers import finite, read_typed, whole_count
from tracker.formats.values.overloads import decoded, is_a_code
from tracker.formats.values.words import vocabulary_of, word

# {"pressure": "10.2 MPa", "leak": [1.2, 1.4], "thrust": {0: 10, 0.5: 820}}, or ["pressure=10.2 MPa", "thrust@0.5=820"]
Measured = Mapping[str, Any] | Iterable[str]


def optional_text(text: object) -> str | None:
    return None if is_missing(text) else storable(str(text)).strip() or None


def required_reason(reason: str) -> str:
    if text := optional_text(reason):
        return text
    raise InputError("A correction needs a reason. It goes into the audit trail.")


def count_of(value: Any, what: str) -> int:
    return whole_count(_real(value, what), what)


def hours(value: Any) -> float | None:
    if value is None:
        return None
    value = value / timedelta(hours=1) if isinstance(value, timedelta) else value
    if not 0 <= _real(value, "A time") < math.inf:
        raise InputError(f"A time is a number of hours, zero or more; {value} is not.")
    return float(value)


def share_of_one(value: Any, what: str) -> float:
    if not 0 <= _real(value, what) <= 1:
        raise InputError(f"{what} lies from 0 to 1; {value} does not.")
    return float(value)


def time_zone(name: str | None) -> str | None:
    try:
        return name and ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f'"{name}" is not a time zone. Name one like Europe/Berlin or UTC.') from None


def read_fields(given: Mapping[str, Any], fields: Iterable[Field], settings: Settings) -> dict[str, Any]:
    """From keywords to the record's names, for those that were given. An empty text gives None, which clears one."""
    known = {field.keyword: field for field in fields}
    for keyword in given.keys() - known.keys():
        raise InputError(f'There is no field "{keyword}".{suggestion(keyword, known)}')
    return {
        known[keyword].name: None
        if isinstance(value, str) and not value
        else _read_field(known[keyword], value, settings)
        for keyword, value in given.items()
        if value is not None
    }


def read_measurements(test: str, measured: Measured, planned: Collection[str] = ()) -> list[Measurement]:
    """`planned` names the plan's characteristics."""
    found = []
    for label, given in measured.items() if isinstance(measured, Mapping) else map(split_pair, _listed(measured)):
        name, place = _name_and_position(label, planned)
        name = checked_name(name, "A characteristic's name")
        try:
            for position, item in _points(given, place):
                found.append(_measurement(test, name, item, _position(position)))
        except InputError as error:
            raise error.within(name) from None
    return found


def _name_and_position(label: str, planned: Collection[str]) -> tuple[str, str | None]:
    """An @ starts a position, unless it is part of a name in the plan, as in torque@3000."""
    if label.endswith(("<", ">")) and label.count("<") != label.count(">") and label not in planned:
        raise InputError(f'Write a bound after the equals sign, as in "{label[:-1]}={label[-1]}=VALUE".')
    if "@" not in label:
        return label, None
    with_at = {_squeezed(name): name for name in planned if "@" in name}
    if label in planned or _squeezed(label) in with_at:
        return label if label in planned else with_at[_squeezed(label)], None
    name, _, position = label.rpartition("@")
    alike = [whole for key, whole in with_at.items() if key.startswith(f"{_squeezed(name)}@")]
    if alike and fold(name) not in map(fold, planned):
        raise InputError(f'There is no characteristic "{label}" or "{name}".{suggestion(label, alike)}')
    return name, position


def _squeezed(name: str) -> str:
    return fold(name).replace(" ", "")


def _measurement(test: str, name: str, item: Any, position: float | None) -> Measurement:
    if is_a_quantity(item):
        return _measurement(test, name, item.magnitude, position)._replace(unit=f"{item.units:~C}" or None)
    item = str(item) if isinstance(item, Bound) else item
    if isinstance(item, str) and (found := read_typed_bound(item)):
        return Measurement(test, name, math.nan, found[1], position, text=str(found[0]))
    value, unit = read_typed(item) if isinstance(item, str) else (_real(item, "A value"), None)
    return Measurement(test, name, decoded(value) if is_a_code(value) else value, unit, position)


def split_point(text: str) -> tuple[str | None, str]:
    """POSITION = VALUE, or a value alone. The equals sign of <=0.02 parts nothing."""
    position, equals, value = text.partition("=")
    return (position.strip() or None, value.strip()) if equals and not is_bound(text) else (None, text.strip())


def split_pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise InputError(f'"{text}" should be written NAME=VALUE.')
    return name.strip(), value.strip()


def _read_field(field: Field, value: Any, settings: Settings) -> Any:
    match field.kind:
        case "word":
            return word(value, vocabulary_of(field), field.noun)
        case "date":
            return read_date(value, settings.zone, settings.date_order)
        case "day":
            return read_date(value, settings.zone, settings.date_order)[:10]
        case "hours":
            return hours(value)
        case "count":
            return count_of(value, field.noun)
        case "share":
            return share_of_one(value, field.noun)
        case "pairs":
            return {checked_name(name, "An attribute's name"): str(text).strip() for name, text in value.items()}
    return optional_text(value)


def _listed(measured: Iterable[str]) -> Iterable[str]:
    return [measured] if isinstance(measured, str) else measured


def _points(given: Any, position: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(given, Mapping):
        yield from given.items()
    elif is_a_quantity(given) and not getattr(given.magnitude, "ndim", 0):
        yield position, given
    elif isinstance(given, Iterable) and not isinstance(given, str):
        for item in given:
            pair = isinstance(item, Iterable) and not (isinstance(item, str) or is_a_quantity(item)) and tuple(item)
            yield (pair[0], pair[1]) if pair and len(pair) == 2 else (position, item)
    else:
        yield position, given


def _position(position: Any) -> float | None:
    if position is None:
        return None
    value, unit = read_typed(position) if isinstance(position, str) else (_real(position, "A position"), None)
    if unit:
        raise InputError(f'Give the position "{position}" with no unit, in the one that the plan sets.')
    return finite(value, "A position")


def _real(value: Any, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise WrongTypeError(f"{what} must be a number, not {value!r}.")
    try:  # a float32's own digits are the ones meant: 3.1 must not become 3.0999999
        return float(str(value)) if getattr(value, "itemsize", 8) < 8 else float(value)
    except OverflowError:
        raise InputError(f"{what} is too large a number.") from None
