"""`tracker plan variants` and `tracker plan growth`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tracker.api.planning import compare_variants, plot_plan
from tracker.cli.common import AsOf, Confidence, Csv, Json, open_campaign
from tracker.cli.output import exact, facts, notes, say, table, tell
from tracker.cli.plan.rows import show_with_rows
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_figure, format_number
from tracker.domain.text import counted

if TYPE_CHECKING:
    from tracker.campaigns.planning.against_actual import PlanAgainstActual
    from tracker.campaigns.planning.variants import VariantComparison
    from tracker.planning import PlannedCurve

_MODELS = {"idealised": "Idealised curve of MIL-HDBK-189", "pm2": "PM2 curve"}


def variants(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="VARIANTS.toml", show_default=False)],
    campaign: Annotated[str | None, typer.Option(metavar="NAME", help="Take the norms from its plan.")] = None,
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Compare variants of a programme on coverage, duration and cost."""
    if campaign is None:
        _refuse_without_campaign("--as-of", as_of)
        result = compare_variants(file)
    else:
        result = open_campaign(context, campaign).compare_variants(file, as_of=as_of)
    show_with_rows(result, result.variants, result.notes, as_json, as_csv, _print_variants)


def growth(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A campaign to set against the plan.")] = None,
    model: Annotated[str | None, typer.Option(metavar="idealised|pm2", help="Default: idealised.")] = None,
    axis: Annotated[str | None, typer.Option(metavar="time|test", help="Hours or tests. Default: time.")] = None,
    initial_mtbf: Annotated[float | None, typer.Option(help="The MTBF at the start.")] = None,
    goal_mtbf: Annotated[float | None, typer.Option(help="The MTBF at the end.")] = None,
    length: Annotated[float | None, typer.Option(help="Of the whole programme.")] = None,
    first_phase: Annotated[float | None, typer.Option(help="Idealised: the length of the first phase.")] = None,
    growth_rate: Annotated[float | None, typer.Option(help="Idealised: such as 0.3.")] = None,
    management_strategy: Annotated[
        float | None, typer.Option(help="PM2: the share of the failure rate that fixes will address.")
    ] = None,
    fix_effectiveness: Annotated[float | None, typer.Option(help="PM2: the share that a fix removes.")] = None,
    confidence: Confidence = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it: .png, .svg or .pdf.")] = None,
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Give the planned growth curve, and a campaign's standing against it.

    With a campaign and no parameters, the curve is the [growth_plan] of its plan.

    Example: tracker plan growth --initial-mtbf 50 --first-phase 1000 --growth-rate 0.23 --length 10000
    """
    from tracker.campaigns.planning.against_actual import Interval
    from tracker.planning import planned_curve

    given: dict[str, Any] = {
        "model": model, "axis": axis, "initial_mtbf": initial_mtbf, "goal_mtbf": goal_mtbf, "length": length,
        "first_phase": first_phase, "growth_rate": growth_rate, "management_strategy": management_strategy,
        "fix_effectiveness": fix_effectiveness,
    }  # fmt: skip
    if name is None:
        _refuse_without_campaign("--as-of", as_of)
        _refuse_without_campaign("--confidence", confidence)
        curve = planned_curve(**given)
        if plot:
            tell(f"Wrote {plot_plan(curve, plot)}.")
        show_with_rows(curve, curve.points, curve.notes, as_json, as_csv, _print_curve)
        return
    campaign = open_campaign(context, name)
    result = campaign.plan_against_actual(confidence=confidence, as_of=as_of, **given)
    if plot:
        tell(f"Wrote {campaign.plot_plan(plot, confidence=confidence, as_of=as_of, **given)}.")
    show_with_rows(result, result.intervals, result.notes, as_json, as_csv, _print_standing, Interval)


def _refuse_without_campaign(option: str, value: object) -> None:
    if value is not None:
        raise InputError(f"{option} applies to a campaign. Name one, or leave it out.")


def _print_variants(result: VariantComparison) -> None:
    rows = (
        (v.name, format_number(v.kc, "lower"), format_number(v.kc_capped, "lower"), format_number(v.units),
         format_number(v.units_capped), exact(v.duration), exact(v.cost), ", ".join(v.missing),
         ", ".join(v.short), ", ".join(v.beaten_by))
        for v in result.variants
    )  # fmt: skip
    table(
        (
            "variant",
            "K_c",
            "capped",
            "Σ K_xap",
            "Σ capped",
            "duration",
            "cost",
            "missing",
            "short of required",
            "beaten by",
        ),
        rows,
    )
    if not any(variant.beaten_by for variant in result.variants):
        say("\nNo variant beats another on every count.")
    notes(result.notes)


def _unit(result: PlannedCurve | PlanAgainstActual) -> str:
    return "hours" if result.plan.axis == "time" else "tests"


def _print_plan(result: PlannedCurve | PlanAgainstActual) -> None:
    plan, unit = result.plan, _unit(result)
    initial, goal, length = map(format_number, (plan.initial_mtbf, plan.goal_mtbf, plan.length))
    say(f"{_MODELS[plan.model]}: MTBF from {initial} to {goal} {unit}, over {length} {unit}")
    facts(
        ("Growth rate", plan.growth_rate and format_number(plan.growth_rate)),
        ("Growth potential", plan.growth_potential and format_number(plan.growth_potential)),
    )
    say()
    rows = ([format_number(number) for number in (p.at, p.mtbf, p.failures)] for p in result.points)
    table((unit, "planned MTBF", "failures by then"), rows)


def _print_curve(result: PlannedCurve) -> None:
    _print_plan(result)
    notes(result.notes)


def _print_standing(result: PlanAgainstActual) -> None:
    _print_plan(result)
    say(f"\n{result.explanation}")
    if result.intervals:
        level = f"{exact(100 * result.confidence)}%"
        say(
            f"After {format_number(result.elapsed)} {_unit(result)} the plan has an MTBF of "
            f"{format_figure(result.planned_mtbf)}. The record has {counted(result.failures, 'failure')}, "
            f"against {format_number(result.planned_failures, digits=3)} planned.\n"
        )
        rows = (
            (i.stage, format_number(i.end), i.failures, format_figure(i.mtbf.value),
             format_figure(i.mtbf.lower, "lower"), format_figure(i.mtbf.upper, "upper"),
             format_figure(i.planned_mtbf), i.standing)
            for i in result.intervals
        )  # fmt: skip
        table(("stage", "up to", "failures", "MTBF", f"{level} lower", f"{level} upper", "planned", "standing"), rows)
    notes(result.notes)
