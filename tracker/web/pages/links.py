"""Ids in a sentence, as links to their pages."""

import re
from collections.abc import Callable, Iterable

from markupsafe import Markup, escape

from tracker.domain.ledger import DefectResult, TestResult
from tracker.domain.notes import worded
from tracker.domain.plan import Plan
from tracker.web.public_text import on_page

_WORD = re.compile(r"(\w+(?:[-./#]\w+)*)")


def paths_of(plan: Plan, tests: Iterable[TestResult], defects: Iterable[DefectResult]) -> dict[str, str | None]:
    """The page of each id. None for one that two things share, since a sentence does not say which it means."""
    kinds = {
        "/test": (test.id for test in tests),
        "/defect": (defect.id for defect in defects if not defect.unexplained),
        "/requirement": (requirement.id for requirement in plan.requirements),
        "/planned": (planned.id for planned in plan.planned),
    }
    paths: dict[str, str | None] = {}
    for path, ids in kinds.items():
        paths |= {id: None if id in paths else path for id in ids}
    return paths


def with_links(text: str, address_of: Callable[[str], str | None]) -> Markup:
    """Only a word with both a letter and a digit is taken for an id: any other may be a figure, or plain English."""

    def shown(part: str) -> Markup:
        if (
            _WORD.fullmatch(part)
            and re.search(r"\d", part)
            and re.search(r"[^\W\d]", part)
            and (to := address_of(part))
        ):
            return Markup('<a href="{}">{}</a>').format(to, part)
        return escape(part)

    return Markup().join(map(shown, _WORD.split(worded(text, on_page({})))))
