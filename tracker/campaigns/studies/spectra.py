"""Reads what the studies of random loading share: spectra, S–N curves, materials and loads."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from tracker.assess.life.results import Life
from tracker.assess.vibration.life import Endurance
from tracker.assess.vibration.modal import Base, Material, Pressure
from tracker.assess.vibration.spectrum import INTERPOLATIONS, Floats, Spectrum
from tracker.campaigns.studies.logged import LOGGED_KEYS, logged_curves
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.notes import Note
from tracker.domain.text import fold, words_of
from tracker.domain.units import conversion
from tracker.formats.toml.sections import Section, as_list, as_number

T = TypeVar("T")

SPECTRUM_KEYS = ("spectrum", "interpolation", "trace", *LOGGED_KEYS)
ENDURANCE_KEYS = ("sn", "mean_stress", "psi", "scatter", "required_life")
_SOURCES = ("spectrum", "trace", "characteristic")
_CYCLES = ("cycles", "cycle", "cycles to failure", "nf", "zyklen", "циклы", "циклов")
_MOST_JITTER = 0.25  # of a step: times that were rounded pass, and a lost sample does not


def read_spectrum(study: Study, section: Section, unit: str | None = None) -> Spectrum:
    """In `unit` squared per hertz. With no `unit`, the numbers are taken as they stand."""
    if sum(key in section for key in _SOURCES) != 1:
        section.refuse("give one of spectrum (breakpoints or a file), trace (a file) and characteristic.")
    if "characteristic" not in section and section is not study.keys:
        for key in (key for key in LOGGED_KEYS if key in section):
            section.refuse(f"{key} selects logged values, so it needs characteristic.")
    if "spectrum" not in section:
        if "interpolation" in section:
            section.refuse("interpolation is for breakpoints. Leave it out for a trace.")
        return _estimated(study, section, unit)
    if isinstance(section.values["spectrum"], str):
        points = np.column_stack(_columns(study, section, "spectrum", "Hz", unit and f"({unit})^2/Hz")).tolist()
    else:
        points = section.checked("spectrum", lambda rows: [list(map(as_number, as_list(row))) for row in as_list(rows)])
    interpolation = section.text("interpolation", INTERPOLATIONS)
    spectrum = _placed(section, lambda: Spectrum.from_breakpoints(points, interpolation or "linear"))
    if interpolation is None and len(set(spectrum.densities)) > 1:
        section.refuse('say how the points are joined: interpolation = "linear" or "log-log".')
    return spectrum


def read_endurance(study: Study) -> Endurance | None:
    """From the study's own ENDURANCE_KEYS. None where it has no S–N curve."""
    keys = study.keys
    if "sn" not in keys:
        for key in (key for key in ENDURANCE_KEYS if key in keys):
            keys.refuse(f"{key} needs an S–N curve: sn = {{ c = ..., k = ... }}, for amplitudes in MPa.")
        return None
    curve = keys.section("sn")
    mean, psi, scatter, required = (keys.number(key) for key in ENDURANCE_KEYS[1:])
    if "study" in curve or "kind" in curve:
        c, k, fitted = _fitted_curve(study, curve)
        scatter = fitted if scatter is None else scatter
    else:
        curve.allow(("c", "k", "study"))
        c, k = (curve.needed(key, curve.number(key)) for key in ("c", "k"))
    return _placed(keys, lambda: Endurance(c, k, mean or 0.0, psi or 0.0, scatter, required))


def _fitted_curve(study: Study, section: Section) -> tuple[float, float, float]:
    """c, k and the scatter, from a study of life under a power law."""
    if "study" in section:
        section.allow(["study"])
    life = study.part(section, "study", study.confidence)
    if not isinstance(life, Life) or life.sn is None or life.distribution != "lognormal":
        section.refuse(
            'an S–N curve comes from a life study with distribution = "lognormal" and a stress with law = "power".'
        )
    if fold(life.unit or "") not in _CYCLES:
        section.refuse(
            'its lives must be in plain cycles. Head them cycles in a file, or give age = "cycles" for the record.'
        )
    if {"range", "max", "maximum", "размах"} & {*words_of(life.sn.stress_name or "")}:
        section.refuse(
            f'its stress is "{life.sn.stress_name}", and the curve is for amplitudes. Give half of each range.'
        )
    if life.sn.stress_unit is None:
        section.refuse('its stress has no unit. Give it one, as with unit = "MPa".')
    in_mpa = _placed(section, lambda: conversion(life.sn and life.sn.stress_unit, "MPa").difference(1.0))
    c, k = life.sn.c * in_mpa**life.sn.k, life.sn.k
    note = Note(
        "The S–N curve is fitted to {failures} failures and {n} run-outs, whose stresses are taken as amplitudes: "
        "c = {c}, k = {k}. It is then taken as exact.",
        failures=life.failures,
        n=life.suspensions,
        c=format_number(c),
        k=format_number(k),
    )
    study.notes.append(note)
    study.faults.extend(() if life.sound else life.notes)
    return c, k, life.sn.scatter


def read_material(section: Section) -> Material:
    """The `material` table within `section`."""
    names = ("modulus", "poisson", "density")
    table = section.section("material", names)
    values = [table.needed(name, table.number(name)) for name in names]
    return _placed(table, lambda: Material(*values))


def read_load(study: Study, *more_keys: str) -> Base | Pressure:
    """The study's [base] or [pressure], which may also hold `more_keys` for the caller to read."""
    keys = study.keys
    if ("base" in keys) == ("pressure" in keys):
        keys.refuse("give one load: [base] in g²/Hz, or [pressure] in Pa²/Hz.")
    if "base" in keys:
        return Base(read_spectrum(study, keys.section("base", (*SPECTRUM_KEYS, *more_keys)), "g"))
    table = keys.section("pressure", (*SPECTRUM_KEYS, "correlation_lengths", *more_keys))
    spectrum, lengths = read_spectrum(study, table, "Pa"), table.checked("correlation_lengths", _lengths)
    return Pressure(spectrum) if lengths is None else _placed(table, lambda: Pressure(spectrum, lengths))


def _lengths(values: Any) -> tuple[float, float]:
    if len(as_list(values)) != 2:
        raise InputError("give two lengths in metres, along x and along y.")
    x, y = (math.inf if value == math.inf else as_number(value) for value in values)
    return x, y


def _estimated(study: Study, section: Section, unit: str | None) -> Spectrum:
    if "trace" in section:
        times, values = _columns(study, section, "trace", "s", unit)
    else:
        curves = logged_curves(study, section)
        times = _converted(section, curves.positions, curves.characteristic.position_unit, "s")
        values = _converted(section, curves.values, curves.characteristic.unit, unit)
    even, step = np.linspace(times[0], times[-1], len(times), retstep=True)
    if not (step > 0 and abs(times - even).max() <= _MOST_JITTER * step):
        section.refuse("the times of a trace must rise in equal steps, with no gaps. Resample it.")
    spectrum = _placed(section, lambda: Spectrum.from_trace(values, float(1 / step)))
    study.notes.append(
        Note(
            "The spectrum is estimated from {seconds} s of trace and taken as exact. "
            "The trace's mean, {mean}, is left out of it.",
            seconds=format_number(float(values.size * step)),
            mean=format_number(float(values.mean())),
        )
    )
    swings = values - values.mean(axis=-1, keepdims=True)
    kurtosis = float(np.mean((swings / swings.std()) ** 4))
    if kurtosis > 3.5:
        study.notes.append(
            Note(
                "The trace's kurtosis is {kurtosis}, against 3 for a Gaussian one, so its peaks do more harm than "
                "its spectrum shows.",
                kurtosis=format_number(kurtosis),
            )
        )
    return spectrum


def _columns(study: Study, section: Section, key: str, first: str, second: str | None) -> tuple[Floats, Floats]:
    """The two columns of a file, in these units."""
    table = study.table(section, key)
    if len(table.names) != 2:
        section.refuse(f"{table.label} should have two columns, the first in {first}; it has {len(table.names)}.")
    x, y = (table.column(name) for name in table.names)
    if len(x.values) < 2 or x.name == y.name:
        section.refuse(f"{table.label} needs a header with two different names, and at least two rows under it.")
    xs, ys = np.array(x.values), np.array(y.values)
    return _converted(section, xs, x.unit, first), _converted(section, ys, y.unit, second)


def _converted(section: Section, values: Floats, source: str | None, target: str | None) -> Floats:
    return values * _placed(section, lambda: conversion(source, target).difference(1.0)) if target else values


def _placed(section: Section, build: Callable[[], T]) -> T:
    try:
        return build()
    except InputError as error:
        section.refuse(error.message)
