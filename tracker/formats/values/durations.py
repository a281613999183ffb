"""Lengths of time in words: 2m 15s, 1 hour and 5 minutes, PT1H30M."""

import re

_HOURS = {
    1 / 3_600_000: "ms msec мс",
    1 / 3600: "s sec secs second seconds sek с сек",
    1 / 60: "m min mins minute minutes minuten м мин",
    1: "h hr hrs hour hours std stunde stunden ч час часа часов",
    24: "d day days tag tage д дн день дня дней сут",
    168: "w wk week weeks",
}
_SIZES = {name: size for size, names in _HOURS.items() for name in names.split()}
_PART = r"(\d+(?:[.,]\d{1,2}|\.\d+)?)\s*([^\W\d_]+)\.?"
_WHOLE = re.compile(rf"(?:{_PART}(?:\s*,\s+|\s+and\s+|\s*)){{1,6}}")
_ISO = re.compile(r"p(\d+d)?t((?:[\d.]+[hms]){1,3})")


def hours_in_words(text: str) -> float | None:
    """None where it is not written so. A day has 24 hours."""
    text = text[:100].casefold()
    if iso := _ISO.fullmatch(text):
        text = (iso[1] or "") + iso[2]
    parts = re.findall(_PART, text) if _WHOLE.fullmatch(text) else []
    if not parts or any(unit not in _SIZES for _, unit in parts):
        return None
    return sum(float(number.replace(",", ".")) * _SIZES[unit] for number, unit in parts)
