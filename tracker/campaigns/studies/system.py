"""Reads a `system` study."""

from functools import partial

from tracker.assess.results import Assessment
from tracker.assess.strength.system import assess_system
from tracker.assess.strength.system_parts import Part, counted_part, stated_part
from tracker.campaigns.studies.study import Study
from tracker.domain.errors import InputError
from tracker.formats.toml.sections import Section

_OWN = ("name", "count")
_STATED = ("reliability", "failure_probability", "lower", "confidence")


def assess(study: Study) -> Assessment:
    study.allow("part")
    parts = [_part(study, section, number) for number, section in enumerate(study.keys.sections("part"), 1)]
    return assess_system(parts, confidence=study.confidence)


def _part(study: Study, section: Section, number: int) -> Part:
    name = section.text("name") or section.text("title") or section.text("study") or f"#{number}"
    count = _whole(section, "count", least=1) if "count" in section else 1
    if "study" in section or "kind" in section:
        if "study" in section:
            section.allow([*_OWN, "study"])
        inner = Section({key: value for key, value in section.values.items() if key not in _OWN}, section.place)
        return Part(name, partial(study.part, inner, "study"), count)
    if "tests" in section or "failures" in section:
        section.allow([*_OWN, "tests", "failures"])
        make = partial(counted_part, name, _whole(section, "tests", least=1), _whole(section, "failures", least=0))
    else:
        section.allow([*_OWN, *_STATED, "study", "kind", "tests", "failures"])
        make = partial(stated_part, name, **{key: section.number(key) for key in _STATED})  # type: ignore[arg-type]
    try:
        return make(count=count)
    except InputError as error:
        section.refuse(error.message)


def _whole(section: Section, key: str, least: int) -> int:
    value = section.needed(key, section.number(key))
    if value < least or not value.is_integer():
        section.refuse(f"{key} is a whole number from {least} up; {value:g} is not.")
    return int(value)
