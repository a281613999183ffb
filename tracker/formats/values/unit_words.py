"""Units that instruments spell out, such as Volt, Sekunden or VDC, to their symbols."""

import re

_WORDS = {
    "s": "second seconds sec secs sek sekunde sekunden seconde secondes segundo segundos secondi сек секунды 秒",
    "ms": "millisecond milliseconds msec millis millisekunden",
    "µs": "microsecond microseconds micros usec",
    "min": "minute minutes minuten minutos",
    "h": "hour hours stunden heures horas",
    "V": "volt volts voltios вольт",
    "mV": "millivolt millivolts",
    "A": "ampere amperes ampère amp amps ампер",
    "mA": "milliampere milliamperes milliamp milliamps",
    "W": "watt watts",
    "N": "newton newtons",
    "Pa": "pascal pascals",
    "Hz": "hertz",
}
_SYMBOLS = {word: symbol for symbol, words in _WORDS.items() for word in words.split()}
_DIRECT_OR_ALTERNATING = re.compile(r"([mkµμu]?[VA]) ?(?:[DA]C|[da]c)")


def symbol_of(unit: str) -> str:
    """Any other unit is given back as it is."""
    if match := _DIRECT_OR_ALTERNATING.fullmatch(unit):
        return match[1]
    return _SYMBOLS.get(unit.casefold(), unit)
