"""`tracker coverage`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import typer

from tracker.cli.common import AsOf, Json, Name, open_campaign
from tracker.cli.output import notes, say, show, table
from tracker.domain.estimate import format_number, format_reliability

if TYPE_CHECKING:
    from tracker.campaigns.coverage import Coverage
    from tracker.coverage import Likeness


def coverage(context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False) -> None:
    """Show K_xap for each characteristic, the share of the required ground, and the likeness to each analog."""
    show(open_campaign(context, name).coverage(as_of=as_of), as_json, _print_coverage)


def _share(number: float | None) -> str:
    """Ground not quite covered never prints as 1."""
    return format_reliability(round(number, 12)) if number is not None and 0 < number < 1 else format_number(number)


def _print_coverage(result: Coverage) -> None:
    levels = (
        (c.name, c.basis, format_number(c.level), c.unit, format_number(c.norm), format_number(c.k),
         format_number(c.required), format_number(c.k_required), _share(c.ratio))
        for c in dict.fromkeys((*result.characteristics, *result.factors))
    )  # fmt: skip
    headers = ("characteristic", "basis", "level", "unit", "norm", "K_xap", "required", "its K_xap", "level/required")
    table(headers, levels, "No characteristic has a norm. Give them `norm` and `required` in the plan.")
    if result.characteristics or result.factors:
        say("K_xap scores a level in technical units: 1 at the norm, and 1 more for each tenfold step beyond it.")
    if result.programme.kc is not None:
        say(f"\nShare of the required ground ({format_number(result.programme.required_units)} technical units)")
        groups = {"stage": result.stages, "kind": result.kinds, "category": result.categories}
        parts = [("programme", result.programme), *((f"{g} {s.name}", s) for g, found in groups.items() for s in found)]
        rows = (
            (label, _share(s.kc), _share(s.kc_capped), ", ".join(s.missing), ", ".join(s.short)) for label, s in parts
        )
        table(("", "K_c", "capped", "missing", "short of required"), rows)
        say("K_c is the score reached over the score required. Capped, it gives no credit beyond a required level.")
    notes(result.notes)
    for analog in result.analogs:
        _print_likeness(analog)


def _print_likeness(analog: Likeness) -> None:
    def span(ends: tuple[float, float] | None) -> str:
        return " to ".join(map(format_number, ends)) if ends else "none"

    say(f'\nLikeness to "{analog.name}" ({analog.source})')
    ways = ((analog.kc, "ranges"), (analog.kc_factors, "technical units"))
    if shares := [f"{_share(kc)} by {way}" for kc, way in ways if kc is not None]:
        say(f"The share of its conditions that the tests cover, K_c, is {', and '.join(shares)}.")
    rows = (
        (f.name, f.unit, span(f.tested), span(f.service), _share(f.ratio), ", ".join(map(span, f.unreached)))
        for f in analog.factors
    )
    table(("factor", "unit", "in tests", "in service", "ratio", "not reached"), rows)
    notes(analog.notes)
