"""Variants of a test programme, from TOML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from tracker.domain.errors import InputError, suggestion
from tracker.domain.plan import Characteristic
from tracker.domain.text import fold
from tracker.formats.source import Source
from tracker.formats.toml.plan import name_of, read_characteristics, refuse_twins
from tracker.formats.toml.sections import Section, as_number, read_toml


@dataclass(frozen=True, slots=True)
class PlannedStage:
    duration: float | None
    cost: float | None
    levels: dict[str, list[float]]  # the values to be reached, in each characteristic's unit


@dataclass(frozen=True, slots=True)
class Variants:
    characteristics: tuple[Characteristic, ...]  # those with a norm
    replaced: tuple[str, ...]  # the campaign's, where the file has its own
    stages: dict[str, list[PlannedStage]]  # by variant


def read_variants(source: Source, planned: Sequence[Characteristic] = ()) -> Variants:
    file = read_toml(source, ("characteristic", "factor", "variant"))
    own = read_characteristics(file)
    refuse_twins(file, "characteristic", (fold(c.name) for c in own))
    names = {fold(c.name) for c in own}
    known = [*(c for c in planned if fold(c.name) not in names), *own]
    normed = {c.name: c for c in known if c.norm is not None}
    sections = file.sections("variant", ("name", "stage"))
    if not sections:
        file.refuse("there is no [[variant]] to compare.")
    refuse_twins(file, "variant", (fold(name_of(section)) for section in sections))
    stages = {name_of(section): _stages(section, normed) for section in sections}
    for key in ("duration", "cost"):
        if len({getattr(stage, key) is None for variant in stages.values() for stage in variant}) > 1:
            file.refuse(f"give a {key} for every stage or for none, since a missing one would count as zero.")
    return Variants(tuple(normed.values()), tuple(c.name for c in planned if fold(c.name) in names), stages)


def _stages(variant: Section, normed: Mapping[str, Characteristic]) -> list[PlannedStage]:
    sections = variant.sections("stage", ("name", "duration", "cost", "levels"))
    if not sections:
        variant.refuse("it needs a [[variant.stage]].")
    return [
        PlannedStage(s.checked("duration", _amount), s.checked("cost", _amount), _levels(s.section("levels"), normed))
        for s in sections
    ]


def _amount(value: Any) -> float:
    if as_number(value) < 0:
        raise InputError(f"{value} should be zero or more.")
    return float(value)


def _levels(section: Section, normed: Mapping[str, Characteristic]) -> dict[str, list[float]]:
    for name in section.values:
        if name not in normed:
            hint = suggestion(name, normed) or " Add a [[characteristic]] with one, or name a campaign."
            section.refuse(f'"{name}" has no norm, in this file or in a campaign\'s plan.{hint}')
    return {name: section.checked(name, partial(_values, normed[name])) or [] for name in section.values}


def _values(characteristic: Characteristic, given: Any) -> list[float]:
    values = [as_number(value) for value in (given if isinstance(given, list) else [given])]
    if characteristic.basis == "range" and len(values) < 2:
        raise InputError("its basis is range, so write [least, most].")
    return values
