"""A campaign's plan, from TOML."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, cast

from tracker.domain.errors import InputError, suggestion
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.growth_plan import PARAMETERS, growth_plan
from tracker.domain.levels import level_fault, width
from tracker.domain.plan import Analog, Basis, Characteristic, Component, Plan, Settings
from tracker.domain.text import checked_name, fold
from tracker.domain.tolerance import Exclusive, ProfilePoint
from tracker.formats.source import Source
from tracker.formats.tables.headers import checked_mapping
from tracker.formats.toml.derivations import DERIVATION_KEYS, read_derivation
from tracker.formats.toml.planned import CONFIGURATION_KEYS, PLANNED_KEYS, read_configuration, read_planned
from tracker.formats.toml.report import with_report
from tracker.formats.toml.requirements import REQUIREMENT_KEYS, read_requirement
from tracker.formats.toml.sections import Section, as_list, as_number, as_text, read_toml
from tracker.formats.toml.study_sources import Studies, beside
from tracker.formats.values.arguments import time_zone
from tracker.formats.values.dates import ORDERS

_PARTS = ("campaign", "import", "growth_plan", "report", "component", "configuration")
_ITEMS = ("characteristic", "factor", "analog", "requirement", "planned")
_CAMPAIGN = ("name", "title", "product", "description", "confidence", "documents", "timezone", "components")
_CHARACTERISTIC = ("name", "unit", "lower", "upper", "exclusive", "positions", "position_unit")
_CHARACTERISTIC_LEVELS = ("norm", "norm_source", "required", "basis")


def read_plan(source: Source, studies: Studies | None = None, stored: Settings | None = None) -> Plan:
    """Its studies and logo are by default those beside it. `stored` has the campaign's own logo."""
    file, studies = read_toml(source, (*_PARTS, *_ITEMS)), studies or beside(source)
    campaign = file.section("campaign", _CAMPAIGN)
    characteristics = read_characteristics(file)
    analogs = [_analog(section, characteristics) for section in file.sections("analog", ("name", "source", "ranges"))]
    requirements = [
        read_requirement(section, characteristics, studies)
        for section in file.sections("requirement", REQUIREMENT_KEYS)
    ]
    refuse_twins(file, "characteristic", (characteristic.name for characteristic in characteristics))
    refuse_twins(file, "analog", (fold(analog.name) for analog in analogs))
    refuse_twins(file, "requirement", (fold(requirement.id) for requirement in requirements))
    planned = tuple(read_planned(s, requirements, characteristics) for s in file.sections("planned", PLANNED_KEYS))
    configurations = tuple(map(read_configuration, file.sections("configuration", CONFIGURATION_KEYS)))
    refuse_twins(file, "planned test", (fold(test.id) for test in planned))
    refuse_twins(file, "configuration", (fold(configuration.name) for configuration in configurations))
    settings = _settings(file, campaign, characteristics)
    components = _components(file, campaign)
    plan = Plan(
        name_of(campaign),
        settings,
        components,
        characteristics,
        tuple(analogs),
        tuple(requirements),
        planned,
        configurations,
    )
    return with_report(plan, file, studies, stored)


def plan_among(files: Sequence[Source]) -> Source:
    """The others are its studies, and the files that they name."""
    plans = [file for file in files if len(files) == 1 or re.search(rb"(?m)^\W{0,3}\[campaign\]", file.data)]
    if len(plans) != 1:
        raise InputError("Choose one plan, which has a table [campaign], and with it any studies that it names.")
    return plans[0]


def read_characteristics(file: Section) -> tuple[Characteristic, ...]:
    keys = (*_CHARACTERISTIC, *_CHARACTERISTIC_LEVELS, *DERIVATION_KEYS)
    return (
        *(read_characteristic(section, factor=False) for section in file.sections("characteristic", keys)),
        *(read_characteristic(section, factor=True) for section in file.sections("factor", keys)),
    )


def name_of(section: Section) -> str:
    return section.needed("name", section.checked("name", lambda name: checked_name(as_text(name), "A name")))


def refuse_twins(file: Section, what: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            file.refuse(f'the {what} "{name}" is there twice.')
        seen.add(name)


def _settings(file: Section, campaign: Section, characteristics: Iterable[Characteristic]) -> Settings:
    reading = file.section("import", ("date_order", "timezone", "columns"))
    confidence = campaign.checked("confidence", lambda value: checked_confidence(as_number(value)))
    zones = (section.checked("timezone", lambda name: time_zone(as_text(name))) for section in (campaign, reading))
    columns = reading.section("columns")
    mapping = {field: columns.needed(field, columns.text(field)) for field in columns.values}
    return Settings(
        title=campaign.text("title"),
        product=campaign.text("product"),
        description=campaign.text("description"),
        confidence=confidence or DEFAULT_CONFIDENCE,
        documents=campaign.checked("documents", lambda names: tuple(map(as_text, as_list(names)))) or (),
        timezone=next(filter(None, zones), None),
        date_order=reading.text("date_order", ORDERS),
        columns=reading.checked("columns", lambda _: checked_mapping(mapping, (c.name for c in characteristics))) or {},
        growth_plan=_growth_plan(file) if "growth_plan" in file else None,
    )


def _growth_plan(file: Section) -> dict[str, Any]:
    section = file.section("growth_plan", ("model", "axis", *PARAMETERS))
    stated = {key: section.number(key) if key in PARAMETERS else section.text(key) for key in section.values}
    plan = file.needed("growth_plan", file.checked("growth_plan", lambda _: growth_plan(stated)))
    return stated | {"model": plan.model, "axis": plan.axis}


def _components(file: Section, campaign: Section) -> tuple[Component, ...]:
    plain = campaign.checked("components", lambda names: [checked_name(as_text(n), "A name") for n in as_list(names)])
    sections = file.sections("component", ("name", "parent"))
    components = [*map(Component, plain or ()), *(Component(name_of(s), s.text("parent")) for s in sections)]
    refuse_twins(file, "component", (fold(component.name) for component in components))
    parents = {component.name: component.parent for component in components}
    for name, parent in parents.items():
        line = {name}
        while parent is not None:
            if parent not in parents:
                file.refuse(f'the parent "{parent}" is not a component.{suggestion(parent, parents)}')
            if parent in line:
                file.refuse(f'the component "{parent}" is a part of itself.')
            line.add(parent)
            parent = parents[parent]
    return tuple(components)


def read_characteristic(section: Section, *, factor: bool) -> Characteristic:
    profile = _profile(section) if "positions" in section else None
    lower, upper = (None, None) if profile else (section.number("lower"), section.number("upper"))
    for _, low, high in profile or [(0, lower, upper)]:
        if low is not None and high is not None and low > high:
            section.refuse(f"the lower limit {low:g} is above the upper limit {high:g}.")
    span = _required_range(section, factor)
    required = width(*span) if span else section.number("required")
    stated, under_zero = section.text("basis", ("max", "mean", "range", "min")), (required or 0) < 0
    basis = stated or ("min" if under_zero else "range" if factor else "max")
    if fault := level_fault(section.text("unit"), basis, section.number("norm"), required):
        section.refuse(fault)
    return Characteristic(
        name=name_of(section),
        unit=section.text("unit"),
        lower=lower,
        upper=upper,
        exclusive=cast(Exclusive | None, section.text("exclusive", ("lower", "upper", "both"))),
        profile=profile,
        position_unit=section.text("position_unit"),
        norm=section.number("norm"),
        norm_source=section.text("norm_source", ("standard", "derived", "expert", "customary")),
        required=required,
        basis=cast(Basis, basis),
        factor=factor,
        required_range=span,
        basis_stated=True if under_zero and stated == "max" else None,
        **read_derivation(section),
    )


def _required_range(section: Section, factor: bool) -> tuple[float, float] | None:
    if not isinstance(section.values.get("required"), list):
        return None
    if not factor or section.text("basis") not in (None, "range"):
        section.refuse("only a [[factor]] whose basis is range can require an interval.")
    return section.checked("required", _span)


def _profile(section: Section) -> tuple[ProfilePoint, ...]:
    positions = section.numbers("positions") or []
    if len(positions) < 2 or any(left > right for left, right in pairwise(positions)):
        section.refuse("positions should be two or more numbers that never fall.")
    sides: list[Any] = []
    for key in ("lower", "upper"):
        listed = isinstance(section.values.get(key), list)
        sides.append(section.numbers(key) if listed else [section.number(key)] * len(positions))
        if len(sides[-1]) != len(positions):
            section.refuse(f"{key} has {len(sides[-1])} numbers for {len(positions)} positions.")
    return tuple(zip(positions, *sides, strict=True))


def _analog(section: Section, characteristics: Iterable[Characteristic]) -> Analog:
    factors = [characteristic.name for characteristic in characteristics if characteristic.factor]
    ranges = section.section("ranges")
    for name in ranges.values:
        if name not in factors:
            section.refuse(f'"{name}" is not a [[factor]] of this plan.{suggestion(name, factors)}')
    if not ranges.values:
        section.refuse("ranges is needed, such as ranges = { temperature = [-50, 70] }.")
    spans = {name: ranges.needed(name, ranges.checked(name, _span)) for name in ranges.values}
    return Analog(name_of(section), section.text("source") or "service", spans)


def _span(value: Any) -> tuple[float, float]:
    ends = [as_number(end) for end in as_list(value)]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(f"{value} should be [least, most].")
    return ends[0], ends[1]
