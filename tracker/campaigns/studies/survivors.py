"""Which logged values are of specimens that did not break, and so are only the least that they could bear."""

import re
from statistics import median

from tracker.campaigns.studies.logged import Logged
from tracker.campaigns.studies.study import Study
from tracker.domain.notes import Caution
from tracker.domain.text import fold, listed
from tracker.formats.toml.sections import Section

_AT_FAILURE = re.compile(
    r"strength|burst|\blife|ultimate|ruptur|break|fractur|fail|proof|endurance|cycles|прочност|разруш|ресурс|наработк|циклы"
)


def survivors_in(study: Study, section: Section, data: Logged, *, is_strength: bool = False) -> list[bool]:
    """As the study marks them. Where it does not, and the outcomes suggest some, it is not sound."""
    marked, whole = section.text("survivors", ("pass", "none")), [not test.events for test in data.results]
    if marked is None and _suggests_survivors(data, whole, is_strength):
        study.notes.append(_unmarked(data, whole))
        # The likelier reading gives the figures: specimens that broke early, and others that outlasted them.
        broken, kept = ([x for x, w in zip(data.values, whole, strict=True) if w == side] for side in (False, True))
        if len(set(broken)) > 1 and median(broken) < median(kept):
            marked = "pass"
            study.notes.append(Caution("Until then, the figures take them as survivors."))
    return [exceeded or (kept and marked == "pass") for exceeded, kept in zip(data.exceeded, whole, strict=True)]


def doubt_survivors(study: Study, section: Section, data: Logged) -> None:
    """For a kind of study that takes every value as exact."""
    whole = [not test.events for test in data.results]
    if section.text("survivors", ("none",)) is None and _suggests_survivors(data, whole, is_strength=False):
        note = Caution(
            "Some tests of {name} passed and others failed, so the passes may be survivors, which this study would "
            'take as failures. Use kind = "stress-strength" or "life"; or if every specimen broke, say survivors = '
            '"none".',
            name=data.characteristic.name,
        )
        study.notes.append(note)


def _suggests_survivors(data: Logged, whole: list[bool], is_strength: bool) -> bool:
    """Some tests failed, though not by this value's own tolerance, and others did not."""
    name = data.characteristic.name
    if not (is_strength or _AT_FAILURE.search(fold(name))) or any(data.exceeded):
        return False
    return any(whole) and any(test.events and not test.out_of_tolerance for test in data.results)


def _unmarked(data: Logged, whole: list[bool]) -> Caution:
    return Caution(
        "Some tests of {name} failed, and these did not: {ids}. If those are survivors that did not break, say "
        'survivors = "pass"; if every specimen broke, say survivors = "none".',
        name=data.characteristic.name,
        ids=listed(list(dict.fromkeys(test for test, kept in zip(data.tests, whole, strict=True) if kept))),
    )
