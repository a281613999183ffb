"""The units that the tracker knows, as engineers write them, each with its possible meanings in pint's words.

Only these reach pint, which would read "pcs" as parsecs, "C" as coulombs and "mil" as an angle.
"""

from functools import cache

_PREFIXES = {
    "p п": "pico", "n н": "nano", "μ u мк": "micro", "m м": "milli", "c с": "centi", "k к": "kilo",
    "M М": "mega", "G Г": "giga",
}  # fmt: skip

_POWERS = dict(zip(_PREFIXES.values(), (-12, -9, -6, -3, -2, 3, 6, 9), strict=True))

_PREFIXED = {
    "meter": "m м metre", "gram": "g г", "second": "s с sec", "ampere": "A А amp", "volt": "V В",
    "watt": "W Вт", "newton": "N Н", "pascal": "Pa Па", "joule": "J Дж", "hertz": "Hz Гц",
    "ohm": "Ω Ohm Ом", "farad": "F Ф", "henry": "H Гн", "tesla": "T Тл", "siemens": "S См", "coulomb": "C Кл",
    "liter": "L l л litre", "bar": "бар", "radian": "rad рад", "watt_hour": "Wh", "ampere_hour": "Ah",
    "volt_ampere": "VA ВА", "mole": "mol моль", "lux": "lx лк", "lumen": "lm лм", "torr": "Torr",
}  # fmt: skip

_PLAIN = {
    "degC": "°C °С degC deg_C celsius Celsius", "degF": "°F degF deg_F fahrenheit", "degR": "°R degR",
    "delta_degC": "Δ°C Δ°С ΔC ΔK ΔК delta_degC delta_K", "delta_degF": "Δ°F ΔF delta_degF",
    "kelvin": "K К °K kelvin", "degree": "° deg degree degrees град", "arcminute": "arcmin", "arcsecond": "arcsec",
    "turn": "rev об turn turns", "turn/minute": "rpm", "turn/second": "rps",
    "minute": "min mins мин minute minutes", "hour": "h hr hrs ч час hour hours", "day": "d сут day days",
    "second": "сек secs second seconds",
    "force_kilogram": "kgf кгс kp", "force_gram": "gf гс", "force_metric_ton": "tf тс", "decanewton": "daN даН",
    "force_pound": "lbf", "kip": "kip kips klbf", "metric_ton": "t т tonne", "pound": "lbm", "slug": "slug",
    "ounce": "oz",
    "newton*meter": "Nm Нм", "kilonewton*meter": "kNm кНм", "millinewton*meter": "mNm",
    "newton*millimeter": "Nmm", "newton*centimeter": "Ncm", "newton*second": "Ns",
    "psi": "psi", "ksi": "ksi", "megapsi": "Msi",
    "atm": "atm атм", "technical_atmosphere": "at ат", "hectopascal": "hPa гПа",
    "mmHg": "mmHg", "inHg": "inHg", "inch": "in inch inches", "foot": "ft foot feet", "thou": "mil mils thou",
    "micrometer": "micron microns", "decimeter": "dm дм", "mile": "mi", "mile/hour": "mph", "knot": "kt knot knots",
    "centimeter**3": "cc", "liter/minute": "lpm", "horsepower": "hp", "standard_gravity": "G gn g0 Grms grms",
    "percent": "% percent", "ppm": "ppm microstrain microstrains μstrain ustrain με uε",
}  # fmt: skip

# The dimension of the other unit decides among these.
_AMBIGUOUS = {
    "g": ("gram", "standard_gravity"), "mg": ("milligram", "millistandard_gravity"),
    "C": ("degC", "coulomb"), "С": ("degC",), "F": ("degF", "farad"),
    "lb": ("pound", "force_pound"), "lbs": ("pound", "force_pound"),
}  # fmt: skip

# Whatever their case, these are not read as anything else.
_ANY_CASE = (
    "MPa kPa GPa hPa Pa bar mbar psi ksi kg kgf kN N Hz kHz V kV A W kW J kJ mm cm km min sec h hr rpm deg degC degF "
    "°C °F ohm kohm lbf atm ppm in ft mL МПа кПа ГПа Па бар кг кгс кН Гц кГц кВт мм мин ч об °С "
    "klbf microstrain ustrain"
)

# Units that are recognised as such in a header, and never converted.
LABELS = frozenset(
    "dB dBA dB(A) dBm dBV dBc dBi дБ дБм psig psia barg bara sccm slpm HRC HRB HB HV %RH".split()  # noqa: SIM905
)
COUNTS = frozenset({"1", "-", "cycle", "cycles", "count", "counts", "pcs", "times", "шт", "шт.", "цикл", "циклов"})


def meanings(symbol: str) -> tuple[str, ...]:
    """What one symbol may stand for; nothing for a label."""
    exact, any_case = _tables()
    return exact.get(symbol) or any_case.get(symbol.casefold(), ())


def has_prefix(symbol: str) -> bool:
    return any(name.startswith(tuple(_PREFIXES.values())) for name in meanings(symbol)[:1])


def less_prefix(name: str) -> tuple[str, int]:
    """One of `meanings`, with the power of ten of its prefix apart."""
    for prefix, power in _POWERS.items():
        if name.startswith(prefix) and name.removeprefix(prefix) in _PREFIXED:
            return name.removeprefix(prefix), power
    return name, 0


def is_exact(symbol: str) -> bool:
    return symbol in _tables()[0]


@cache
def _tables() -> tuple[dict[str, tuple[str, ...]], dict[str, tuple[str, ...]]]:
    exact: dict[str, tuple[str, ...]] = {}
    any_case: dict[str, tuple[str, ...]] = {}
    for signs, prefix in {**_PREFIXES, "": ""}.items():
        for name, symbols in _PREFIXED.items():
            words = [name, *(symbol for symbol in symbols.split() if symbol in ("metre", "litre", "amp"))]
            any_case |= {prefix + word + plural: (prefix + name,) for word in words for plural in ("", "s")}
            for sign in signs.split() or [""]:
                exact |= {sign + symbol: (prefix + name,) for symbol in (name, *symbols.split())}
    exact |= {symbol: (name,) for name, symbols in _PLAIN.items() for symbol in symbols.split()}
    exact |= _AMBIGUOUS
    any_case |= {symbol.casefold(): exact[symbol] for symbol in _ANY_CASE.split()}
    return exact, any_case
