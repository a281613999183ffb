"""Reads a `system` study."""

from functools import partial

from tracker.assess.results import Assessment
from tracker.assess.strength.system import assess_system
from tracker.assess.strength.system_parts import Part, counted_part, stated_part, untested_part
from tracker.campaigns.studies.study import Study
from tracker.formats.toml.quantities import share
from tracker.formats.toml.sections import Section

_OWN = ("name", "count", "weight")
_STATED = ("reliability", "failure_probability", "lower", "confidence")


def assess(study: Study) -> Assessment:
    study.allow("part", "target")
    parts = [_part(study, section, number) for number, section in enumerate(study.keys.sections("part"), 1)]
    return assess_system(parts, confidence=study.confidence, target=share(study.keys, "target"))


def _part(study: Study, section: Section, number: int) -> Part:
    name = section.text("name") or section.text("title") or section.text("study") or f"#{number}"
    count = section.whole("count", 1) or 1
    if "study" in section or "kind" in section:
        if "study" in section:
            section.allow([*_OWN, "study"])
        inner = Section({key: value for key, value in section.values.items() if key not in _OWN}, section.place)
        make = partial(Part, name, partial(study.part, inner, "study"))
    elif "target" in study.keys and section.values.keys() <= {*_OWN}:
        make = partial(untested_part, name)
    elif "tests" in section or "failures" in section:
        section.allow([*_OWN, "tests", "failures"])
        tests, failures = section.whole("tests", 1), section.whole("failures", 0)
        make = partial(counted_part, name, section.needed("tests", tests), section.needed("failures", failures))
    else:
        section.allow([*_OWN, *_STATED, "study", "kind", "tests", "failures"])
        make = partial(stated_part, name, **{key: share(section, key) for key in _STATED})  # type: ignore[arg-type]
    return section.placed(lambda: make(count=count, weight=section.number("weight")))
