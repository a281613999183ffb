"""A plan's requirements."""

from collections.abc import Iterable

from tracker.domain.errors import InputError, suggestion
from tracker.domain.plan import Characteristic, Requirement
from tracker.domain.text import checked_name
from tracker.formats.toml.sections import Section, as_number, as_text, utf8_text
from tracker.formats.toml.studies import named_files
from tracker.formats.toml.study_sources import Studies
from tracker.formats.values.arguments import count_of, hours
from tracker.formats.values.words import SEVERITIES, word

_KINDS = ("characteristic", "reliability", "mtbf", "coverage", "open_defects")
_QUALIFIERS = {**dict.fromkeys(("basis", "tests", "study"), "reliability"), "hours": "mtbf", "severity": "open_defects"}
_SCOPE = ("test_kind", "category", "min_duration")
REQUIREMENT_KEYS = ("id", "text", "method", "stage", *_SCOPE, *_KINDS, *_QUALIFIERS)


def read_requirement(section: Section, characteristics: Iterable[Characteristic], studies: Studies) -> Requirement:
    kinds = [key for key in _KINDS if key in section]
    if len(kinds) > 1:
        section.refuse(f"a requirement is closed by one thing, but this has {' and '.join(kinds)}. Make it two.")
    for key, kind in _QUALIFIERS.items():
        if key in section and kind not in section:
            section.refuse(f'"{key}" goes only with "{kind}".')
    for key in (key for key in _SCOPE if key in section and not kinds):
        section.refuse(f'"{key}" selects tests, and this requirement is not judged from any.')
    names = [characteristic.name for characteristic in characteristics]
    if (name := section.text("characteristic")) and name not in names:
        section.refuse(f'"{name}" is not a characteristic of this plan.{suggestion(name, names)}')
    reliability, coverage, study = section.number("reliability"), section.number("coverage"), section.text("study")
    if reliability is not None and not 0 < reliability < 1:
        section.refuse(f"reliability lies between 0 and 1, such as 0.9; {reliability:g} does not.")
    if coverage is not None and not 0 < coverage <= 1:
        section.refuse(f"coverage is a share above 0 and up to 1; {coverage:g} is not.")
    basis = section.text("basis", ("analysis",) if study else ("growth", "demonstration"))
    source = section.checked("study", lambda _: studies(study or "", section.text("id") or ""))
    return Requirement(
        id=section.needed("id", section.checked("id", lambda text: checked_name(as_text(text), "An id"))),
        text=section.text("text") or "",
        method=section.text("method"),
        stage=section.text("stage"),
        characteristic=name,
        reliability=reliability,
        basis=basis or ("demonstration" if reliability and not study else None),
        tests=section.checked("tests", lambda value: count_of(value, "It")),
        coverage=coverage,
        open_defects=section.checked("open_defects", lambda value: count_of(value, "It")),
        severity=section.checked("severity", lambda text: word(text, SEVERITIES, "A severity")),
        study=study,
        study_text=utf8_text(source).replace("\r\n", "\n") if source else None,
        study_files=section.checked("study", lambda _: named_files(source) or None) if source else None,
        test_kind=section.text("test_kind"),
        category=section.text("category"),
        min_duration=section.checked("min_duration", lambda value: hours(as_number(value))),
        mtbf=section.checked("mtbf", _some_hours),
        hours=section.checked("hours", _some_hours),
    )


def _some_hours(value: object) -> float:
    if (number := as_number(value)) <= 0:
        raise InputError(f"it is a number of hours above zero; {number:g} is not.")
    return number
