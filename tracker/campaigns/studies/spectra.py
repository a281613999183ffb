"""Reads what the studies of random loading share: spectra, traces, materials and loads."""

import math
import re
from itertools import chain
from typing import Any

import numpy as np

from tracker.assess.vibration.modal import Base, Material, Pressure
from tracker.assess.vibration.sound_levels import BANDS, from_levels, look_like_levels, overall_level
from tracker.assess.vibration.spectrum import INTERPOLATIONS, PEAKS, Floats, Spectrum
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged_curves
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note
from tracker.domain.text import fold, words_of
from tracker.domain.units import conversion, convertible, turns_in
from tracker.formats.tables.header_units import name_and_unit
from tracker.formats.toml.quantities import needed, quantity, share, units_in, written
from tracker.formats.toml.sections import Section, as_list

SPECTRUM_KEYS = ("spectrum", "interpolation", "bands", "unit", "trace", "column", "peaks", *LOGGED_KEYS)
_SOURCES = {"spectrum": ("interpolation", "bands"), "trace": ("column", "peaks"), "characteristic": ("peaks",)}
_MOST_JITTER = 0.25  # of a step: times that were rounded pass, and a lost sample does not
_DECIBELS = re.compile(r"(?:db|дб)\b.*|db ?\(?[abcz]\)?")
_REFERENCE = r"(?:20 ?(?:[uµμ]|micro|мк) ?|(?:2(?:\.0)?e-0?5|20e-0?6|0\.00002) ?)(?:pa|pascals?|па)"
_OF_SOUND_IN_AIR = re.compile(rf"(?:db|дб) ?(?:\(?z\)?|spl|lin)?[ ,;]*\(?(?:(?:re|ref|rel)\.?:? ?{_REFERENCE})?\)?")
_LIKE_LEVELS = Caution(
    'The spectrum looks like sound levels by band, but has no unit. Give unit = "dB", or else unit = "Pa^2/Hz".'
)
_NAMED = {
    "MPa": ("stress", "pressure"),
    "Pa": ("stress", "pressure"),
    "g": ("acc", "accel", "acceleration", "load"),
}  # the words for what each unit measures
_QUANTITIES = {*chain(*_NAMED.values()), "force", "torque", "moment", "velocity", "displacement", "voltage", "volts"}
_MOST_PLAIN_DAMPING = 0.3


def read_spectrum(study: Study, section: Section, unit: str) -> Spectrum:
    """In `unit` squared per hertz. Numbers with no unit are taken to be in that, and in hertz and seconds."""
    if len(given := [key for key in _SOURCES if key in section]) != 1:
        section.refuse("give one of spectrum (breakpoints or a file), trace (a file) and characteristic.")
    if "characteristic" not in section and section is not study.keys:
        for key in (key for key in LOGGED_KEYS if key in section):
            section.refuse(f"{key} selects logged values, so it needs characteristic.")
    for key in (key for keys in _SOURCES.values() for key in keys if key in section and key not in _SOURCES[given[0]]):
        section.refuse(f"{key} does not go with {given[0]}. Leave it out.")
    return _stated(study, section, unit) if "spectrum" in section else _measured(study, section, unit)


def _stated(study: Study, section: Section, unit: str) -> Spectrum:
    read = _from_file if isinstance(section.values["spectrum"], str) else _in_place
    frequencies, values, units, header = read(study, section, f"({unit})^2/Hz")
    units = [own or section.text("unit") for own in units]
    interpolation, bands = section.text("interpolation", INTERPOLATIONS), section.text("bands", BANDS)
    named = bands or {"spl", "db", "lp", "уровень"} & {*words_of(header)}
    if any(_DECIBELS.fullmatch(fold(own)) if own else named for own in units):
        _check_levels(section, units, unit)
        thirds = "third-octave" if re.search(r"1/3|third|terz|треть", fold(header)) else None
        spectrum = section.placed(lambda: from_levels(frequencies, values, bands or thirds, interpolation))
        level = format_number(overall_level(spectrum))
        study.notes.append(Note("The sound is given by bands, in dB re 20 µPa, and comes to {level} dB.", level=level))
        return spectrum
    if bands:
        section.refuse("bands is for sound levels in dB.")
    if unit == "Pa" and not any(units) and look_like_levels(frequencies, values):
        study.notes.append(_LIKE_LEVELS)
    densities = [value * _density_factor(section, own, unit) for value, own in zip(values, units, strict=True)]
    points = list(zip(frequencies, densities, strict=True))
    spectrum = section.placed(lambda: Spectrum.from_breakpoints(points, interpolation or "linear"))
    if interpolation is None and not math.isclose(min(densities), max(densities), rel_tol=1e-9):
        section.refuse('say how the points are joined: interpolation = "linear" or "log-log".')
    return spectrum


Points = tuple[list[float], list[float], list[str | None], str]  # hertz; values, with their units and their header


def _in_place(_: Study, section: Section, __: str) -> Points:
    def read(rows: Any) -> Points:
        if any(len(as_list(row)) != 2 for row in as_list(rows)):
            raise InputError("Each point of a spectrum is a pair: [frequency, density].")
        values = [written(value) for _, value in rows]
        for (frequency, _), (_, own) in zip(rows, values, strict=True):
            _check_axis(written(frequency)[1], own or section.text("unit"))
        return [quantity(f, "Hz") for f, _ in rows], [value for value, _ in values], [own for _, own in values], ""

    return section.needed("spectrum", section.checked("spectrum", read))


def _from_file(study: Study, section: Section, like: str) -> Points:
    table = study.table(section, "spectrum")
    if len(table.names) != 2 or len(set(table.names)) != 2 or not table.table.rows:
        section.refuse(f"{table.label} should have two columns under different names: frequencies, then values.")
    x, y = table.column(table.names[0], "Hz"), table.column(table.names[1], like)
    section.placed(lambda: _check_axis(x.unit, y.unit or section.text("unit")))
    hertz = _converted(section, np.array(x.values), x.unit, "Hz", table.label).tolist()
    return hertz, y.values, [y.unit] * len(hertz), " ".join(table.table.headers)


def _check_axis(frequency: str | None, density: str | None) -> None:
    """Plain frequencies are in hertz, which those beside a density per rad/s may well not be."""
    is_a_density = any(convertible(density, f"({unit})^2/Hz") for unit in _NAMED)
    if density and not frequency and not turns_in(density) and is_a_density:
        raise InputError(f"The density is in {density}, so give the frequencies their unit: rad/s or Hz.")


def _check_levels(section: Section, units: list[str | None], unit: str) -> None:
    if unit != "Pa":
        section.refuse(f"levels in dB are for sound, under [pressure]. Give this spectrum in {unit}²/Hz.")
    for own in (own for own in units if own and not _OF_SOUND_IN_AIR.fullmatch(fold(own))):
        section.refuse(f'"{own}" is not understood. Sound levels are in dB re 20 µPa, by band and with no weighting.')


def _density_factor(section: Section, own: str | None, unit: str) -> float:
    """The study's `unit` may be that of the load itself."""
    if own and own == section.text("unit") and (convert := convertible(own, unit)):
        return convert.difference(1.0) ** 2
    return section.placed(lambda: conversion(own, f"({unit})^2/Hz").difference(1.0))


def _measured(study: Study, section: Section, unit: str) -> Spectrum:
    if "trace" in section:
        channel, label = study.channel(section, "trace", unit), section.text("trace") or ""
        positions, values = np.array(channel.positions), np.array([channel.values], dtype=np.float64)
        name, own, per = channel.name, channel.unit, channel.position_unit
    else:
        curves = logged_curves(study, section)
        positions, values, label = curves.positions, curves.values, curves.characteristic.name
        name = label
        own, per = curves.characteristic.unit or name_and_unit(label, unit)[1], curves.characteristic.position_unit
    if not (own or "unit" in section):
        study.notes.extend(_misnamed(name, unit))
    per = "ms" if per == "Ms" else per  # the capital of timeMs is no prefix: nothing is sampled by the megasecond
    times = _converted(section, positions, per, "s", label)
    values = _converted(section, values, own or section.text("unit"), unit, label)
    even, step = np.linspace(times[0], times[-1], len(times), retstep=True)
    if not (step > 0 and abs(times - even).max() <= _MOST_JITTER * step):
        section.refuse("the times of a trace must rise in equal steps, with no gaps. Resample it.")
    spectrum = section.placed(lambda: Spectrum.from_trace(values, float(1 / step), peaks=section.text("peaks", PEAKS)))
    note = Note(
        "The trace has {rate} samples a second, and runs from {least} to {most} {unit}.",
        rate=format_number(float(1 / step)),
        least=format_number(float(values.min())),
        most=format_number(float(values.max())),
        unit=unit,
    )
    study.notes.append(note)
    return spectrum


def _misnamed(name: str, unit: str) -> list[Caution]:
    """With no unit, only its name shows that a channel of acceleration is not one of stress."""
    words = _QUANTITIES & {word.rstrip("0123456789") for word in words_of(name)}
    note = Caution(
        '"{name}" has no unit, and is not named like a quantity in {unit}. Give its unit.', name=name, unit=unit
    )
    return [note] if words and words.isdisjoint(_NAMED[unit]) else []


def _converted(section: Section, values: Floats, source: str | None, target: str, label: str) -> Floats:
    try:
        return values * conversion(source, target).difference(1.0)
    except InputError as error:
        section.refuse(error.within(label).message)


def read_damping(study: Study, section: Section) -> float:
    """As a fraction of critical."""
    damping = section.needed("damping", share(section, "damping"))
    if damping > _MOST_PLAIN_DAMPING and not units_in(section, "damping"):
        note = Caution(
            'A damping of {damping} is {percent}% of critical, which few structures have. Write "{damping} %" or '
            '"{percent} %", whichever is meant.',
            damping=format_number(damping),
            percent=format_number(100 * damping),
        )
        study.notes.append(note)
    return damping


def read_material(section: Section) -> Material:
    """The `material` table within `section`."""
    table = section.section("material", ("modulus", "poisson", "density"))
    modulus, density = needed(table, "modulus", "Pa"), needed(table, "density", "kg/m^3")
    return table.placed(lambda: Material(modulus, table.needed("poisson", share(table, "poisson")), density))


def read_load(study: Study, *more_keys: str) -> Base | Pressure:
    """The study's [base] or [pressure], which may also hold `more_keys` for the caller to read."""
    keys = study.keys
    if ("base" in keys) == ("pressure" in keys):
        keys.refuse("give one load: [base] in g²/Hz, or [pressure] in Pa²/Hz.")
    if "base" in keys:
        return Base(read_spectrum(study, keys.section("base", (*SPECTRUM_KEYS, *more_keys)), "g"))
    table = keys.section("pressure", (*SPECTRUM_KEYS, "correlation_lengths", *more_keys))
    spectrum, lengths = read_spectrum(study, table, "Pa"), table.checked("correlation_lengths", _lengths)
    return Pressure(spectrum) if lengths is None else table.placed(lambda: Pressure(spectrum, lengths))


def correlation_length(value: Any) -> float:
    return math.inf if value == math.inf else quantity(value, "m")


def _lengths(values: Any) -> tuple[float, float]:
    if len(as_list(values)) != 2:
        raise InputError("give two lengths, along x and along y.")
    return correlation_length(values[0]), correlation_length(values[1])
