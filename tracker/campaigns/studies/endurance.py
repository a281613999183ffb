"""Reads an S–N curve, and what is asked of it."""

from tracker.assess.life.results import Life
from tracker.assess.vibration.life import Endurance
from tracker.campaigns.studies.study import Study
from tracker.domain.estimate import format_number
from tracker.domain.notes import Caution, Note
from tracker.domain.text import fold, words_of
from tracker.domain.units import conversion
from tracker.formats.toml.quantities import one, share
from tracker.formats.toml.sections import Section

ENDURANCE_KEYS = ("sn", "mean_stress", "psi", "scatter", "required_life")
_CYCLES = ("cycles", "cycle", "cycles to failure", "nf", "zyklen", "циклы", "циклов")


def read_endurance(study: Study) -> Endurance | None:
    """From the study's own ENDURANCE_KEYS. None where it has no S–N curve."""
    keys = study.keys
    if "sn" not in keys:
        for key in (key for key in ENDURANCE_KEYS if key in keys):
            keys.refuse(f"{key} needs an S–N curve: sn = {{ c = ..., k = ... }}, for amplitudes in MPa.")
        return None
    curve = keys.section("sn")
    mean, required = one(keys, "mean_stress", "MPa"), one(keys, "required_life", "s")
    psi, scatter = share(keys, "psi"), share(keys, "scatter")
    if "study" in curve or "kind" in curve:
        c, k, fitted = _fitted_curve(study, curve)
        scatter = fitted if scatter is None else scatter
    else:
        curve.allow(("c", "k", "unit", "study"))
        c, k = (curve.needed(key, curve.number(key)) for key in ("c", "k"))
        c = _in_mpa(curve, c, k, curve.text("unit"))
    return keys.placed(lambda: Endurance(c, k, mean or 0.0, psi or 0.0, scatter, required, psi is not None))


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
    c, k = _in_mpa(section, life.sn.c, life.sn.k, life.sn.stress_unit), life.sn.k
    note = Note(
        "The S–N curve is fitted to {failures} failures and {n} run-outs, whose stresses are taken as amplitudes: "
        "c = {c}, k = {k}. It is then taken as exact.",
        failures=life.failures,
        n=life.suspensions,
        c=format_number(c),
        k=format_number(k),
    )
    study.notes.append(note)
    study.notes.extend(note for note in life.notes if isinstance(note, Caution))
    return c, k, life.sn.scatter


def _in_mpa(section: Section, c: float, k: float, unit: str | None) -> float:
    """c, from a curve whose amplitudes are in `unit`."""
    size = section.placed(lambda: conversion(unit, "MPa").difference(1.0))
    return float(c * size ** min(max(k, 1), 40))
