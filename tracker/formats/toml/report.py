"""A plan's [report]: what heads its reports, and who signs them."""

from dataclasses import replace
from io import BytesIO
from typing import Any

from tracker.domain.errors import InputError
from tracker.domain.plan import SIGNATORY_KEYS, Plan, Settings
from tracker.formats.source import Source
from tracker.formats.toml.sections import Section
from tracker.formats.toml.study_sources import Studies

_FIELDS = {"number": "report_number", "progress_number": "progress_number", "issue": "report_issue"}
_LARGEST_LOGO, _MOST_SIGNATORIES = 2 * 2**20, 12


def with_report(plan: Plan, file: Section, files: Studies, stored: Settings | None) -> Plan:
    """A logo that did not come with an uploaded plan is the `stored` one of that name."""
    report = file.section("report", (*_FIELDS, "organisation", "organization", "logo", "signatories"))
    stated: dict[str, Any] = {field: report.text(key) for key, field in _FIELDS.items()}
    stated["organisation"] = report.text("organisation") or report.text("organization")
    signing = report.sections("signatories", SIGNATORY_KEYS)
    stated["signatories"] = report.placed(lambda: signatories([list(map(s.text, SIGNATORY_KEYS)) for s in signing]))
    plan = replace(plan, settings=replace(plan.settings, **stated))
    if (name := report.text("logo")) is None:
        return plan
    try:
        logo = files(name, "")
    except InputError as error:
        if stored and stored.logo == name:
            return replace(plan, settings=replace(plan.settings, logo=name, logo_hash=stored.logo_hash))
        report.refuse(error.within("logo").message)
    return report.placed(lambda: with_logo(plan, name, logo))


def with_logo(plan: Plan, name: str, logo: Source) -> Plan:
    from PIL import Image

    try:
        with Image.open(BytesIO(logo.data), formats=("PNG", "JPEG")) as image:
            image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise InputError(f"The logo {name} is not a PNG or JPEG picture. Save it as one.") from None
    if len(logo.data) > _LARGEST_LOGO:
        raise InputError(f"The logo {name} is larger than {_LARGEST_LOGO // 2**20} MB. Save a smaller one.")
    return replace(plan, settings=replace(plan.settings, logo=name, logo_hash=logo.hash), logo_data=logo.data)


def signatories(rows: list[list[str | None]]) -> tuple[dict[str, str], ...] | None:
    """Each row is a role, and then any name and position."""
    if len(rows) > _MOST_SIGNATORIES or not all(row[0] and len(row) <= len(SIGNATORY_KEYS) for row in rows):
        raise InputError(
            f"A signatory is a role, such as Approved, a name and a position; at most {_MOST_SIGNATORIES}."
        )
    return tuple({key: text for key, text in zip(SIGNATORY_KEYS, row, strict=False) if text} for row in rows) or None


def report_keys(settings: Settings) -> dict[str, Any]:
    others = {name: getattr(settings, name) for name in ("organisation", "logo", "signatories")}
    return {key: getattr(settings, field) for key, field in _FIELDS.items()} | others
