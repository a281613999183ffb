"""A plan's planned tests and configurations."""

from collections.abc import Iterable
from datetime import UTC, date

from tracker.domain.errors import InputError, suggestion
from tracker.domain.plan import Characteristic, Configuration, PlannedTest, Requirement
from tracker.domain.text import checked_name, fold
from tracker.formats.toml.sections import Section, as_text
from tracker.formats.values.dates import read_date

PLANNED_KEYS = PlannedTest.__match_args__
CONFIGURATION_KEYS = Configuration.__match_args__
_MOST_RUNS = 1_000_000


def read_planned(
    section: Section, requirements: Iterable[Requirement], characteristics: Iterable[Characteristic]
) -> PlannedTest:
    def named(key: str, noun: str, known: list[str]) -> tuple[str, ...]:
        return section.checked(key, lambda given: _as_spelt(given, noun, known)) or ()

    return PlannedTest(
        id=_name(section, "id"),
        count=section.whole("count", 1, _MOST_RUNS) or 1,
        requirements=named("requirements", "requirement", [requirement.id for requirement in requirements]),
        measures=named("measures", "characteristic", [characteristic.name for characteristic in characteristics]),
        due=section.checked("due", lambda day: read_date(day if isinstance(day, date) else as_text(day), UTC)[:10]),
        **{key: section.text(key) for key in ("title", "owner", "stage", "kind", "category")},
    )


def read_configuration(section: Section) -> Configuration:
    return Configuration(_name(section, "name"), section.text("changes"))


def _name(section: Section, key: str) -> str:
    return section.needed(key, section.checked(key, lambda name: checked_name(as_text(name), "It")))


def _as_spelt(given: object, noun: str, known: list[str]) -> tuple[str, ...]:
    spelling = {fold(name): name for name in known}
    names = [as_text(name) for name in (given if isinstance(given, list) else [given])]
    for name in (name for name in names if fold(name) not in spelling):
        raise InputError(f'"{name}" is not a {noun} of this plan.{suggestion(name, known)}')
    return tuple(dict.fromkeys(name if name in known else spelling[fold(name)] for name in names))
