"""Growth results as text for a terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from tracker.cli.growth.sketch import sketch
from tracker.cli.output import caveats, facts, notes, say, table
from tracker.domain.estimate import (
    UNDEFINED,
    Estimate,
    Side,
    at_least,
    format_defects,
    format_figure,
    format_number,
    format_reliability,
    reliability_in_words,
)
from tracker.domain.text import counted
from tracker.growth.results import GrowthFit, Ranked

if TYPE_CHECKING:
    from tracker.growth.components import Components
    from tracker.growth.forecasting import Forecast, Milestone
    from tracker.growth.projection import Projection

_METHODS = {"mle": "maximum likelihood", "lsq": "least squares"}
_TRENDS = {"growth": "growth", "none": "none shown", "decay": "getting worse"}
_ADEQUATE = {True: "not rejected", False: "REJECTED", None: UNDEFINED}


def print_fit(fit: GrowthFit, verbose: bool = False) -> None:
    size = f"{counted(fit.tests, 'test')}, {counted(fit.defects, 'defect' if fit.axis != 'stage' else 'failure')}"
    say(f"The {fit.model} model on the {fit.axis} axis, by {_METHODS.get(fit.method, fit.method)}: {size}.")
    say(f"Status: {fit.status}{', but REJECTED by the data' if fit.adequate is False else ''}. {fit.explanation}")
    print_estimates([row for name, row in _rows_of(fit).items() if name not in fit.rough], fit.confidence)
    print_estimates([row for name, row in _rows_of(fit).items() if name in fit.rough], None)
    if fit.present.lower is not None:
        say("Present reliability is the chance that the next test finds no defect. Base decisions on its lower bound.")
    if fit.aic is not None or fit.adequacy or fit.trend:
        say()
    facts(
        ("AIC", None if fit.aic is None else f"{fit.aic:.1f}"),
        ("Adequacy", fit.adequacy and f"{_ADEQUATE[fit.adequate]}, p = {fit.adequacy.p_value:.2g}"),
        ("Trend", fit.trend and f"{_TRENDS[fit.trend.direction]}, by Laplace's test, p = {fit.trend.p_value:.2g}"),
        (
            "Backtest",
            fit.backtest and f"later results broke {fit.backtest.broken} of {fit.backtest.checks} earlier bounds",
        ),
    )
    caveats((note for note in fit.notes if note != fit.explanation), verbose)


def _rows_of(fit: GrowthFit) -> dict[str, tuple[str, ...] | None]:
    """By the name of each figure, the headline first."""
    own = "reliability of the last stage" if fit.axis == "stage" else "reliability, if the curve holds"
    return {
        "present": estimate_row("present reliability", fit.present, reliability_in_words),
        "reliability": estimate_row(own, fit.reliability, reliability_in_words),
        "mtbf": estimate_row(f"MTBF now, in {'tests' if fit.axis == 'test' else 'hours'}", fit.mtbf),
        "beta": estimate_row("defects at the start, β", fit.beta),
        "remaining": estimate_row("defects still to find", fit.remaining, format_defects),
        "alpha": estimate_row("effectiveness of testing, α", fit.alpha),
        "shape": estimate_row("shape", fit.shape),
        "scale": estimate_row("scale", fit.scale),
        **{name: estimate_row(name.replace("_", " "), estimate) for name, estimate in fit.parameters.items()},
        "initial_reliability": estimate_row("reliability at the start", fit.initial_reliability, reliability_in_words),
        "observed_effectiveness": estimate_row("observed effectiveness", Estimate(fit.observed_effectiveness)),
    }


def estimate_row(
    label: str, estimate: Estimate, style: Callable[[float | None, Side], str] = format_figure
) -> tuple[str, ...] | None:
    if estimate == Estimate():
        return None
    sd = "" if estimate.sd is None else format_figure(estimate.sd)
    return label, style(estimate.value, "value"), style(estimate.lower, "lower"), style(estimate.upper, "upper"), sd


def print_estimates(rows: Iterable[tuple[str, ...] | None], confidence: float | None) -> None:
    """Without a confidence, the bounds are rough."""
    if given := [row for row in rows if row]:
        say()
        level = "rough" if confidence is None else f"{100 * confidence:g}%"
        table(("", "estimate", f"{level} lower", f"{level} upper", "sd"), given)


def print_history(fits: Sequence[GrowthFit], verbose: bool = False) -> None:
    if not fits:
        say("No counted tests.")
        return
    last = fits[-1]
    columns = {
        "present": [reliability_in_words(fit.present.value) for fit in fits],
        "present lower": [reliability_in_words(fit.present.lower, "lower") for fit in fits],
        "β": [format_figure(fit.beta.value) for fit in fits],
        "α": [format_figure(fit.alpha.value) for fit in fits],
        "shape": [format_figure(fit.shape.value) for fit in fits],
        "remaining": [format_defects(fit.remaining.value) for fit in fits],
        "MTBF": [format_figure(fit.mtbf.value) for fit in fits],
        "MTBF lower": [format_figure(fit.mtbf.lower, "lower") for fit in fits],
        "by curve": [reliability_in_words(fit.reliability.value) for fit in fits],
        "curve lower": [reliability_in_words(fit.reliability.lower, "lower") for fit in fits],
    }
    used = {title: cells for title, cells in columns.items() if set(cells) != {UNDEFINED}}
    rows = (
        (n, fit.defects, fit.status, *rest) for n, (fit, *rest) in enumerate(zip(fits, *used.values(), strict=True), 1)
    )
    table(("η" if last.axis == "test" else "step", "defects", "status", *used), rows)
    level = f"{100 * last.confidence:g}%"
    curve = {"○": [fit.reliability.value for fit in fits], "-": [fit.reliability.lower for fit in fits]}
    present = {"●": [fit.present.value for fit in fits], "·": [fit.present.lower for fit in fits]}
    shown: dict[str, list[float | None]] = {}
    if "present" in used:
        say(f"\nPresent reliability after each test: ● estimate, · {level} lower bound")
        shown |= present
    if "curve lower" in used or "by curve" in used:
        gap = "" if shown else "\n"
        say(f"{gap}Reliability after each {last.axis}, if the curve holds: ○ estimate, - {level} lower bound")
        shown |= curve
    if shown:
        say(sketch(shown))
    say(f"\n{last.explanation}")
    caveats((note for note in last.notes if note != last.explanation), verbose)


def print_ranking(ranking: Sequence[Ranked], verbose: bool = False) -> None:
    def given(number: float | None, text: str) -> str:
        return "" if number is None else text

    several = len({line.group for line in ranking}) > 1
    rows = (
        (r.model, r.group if several else "", r.status, given(r.aic, f"{r.aic or 0:.1f}"),
         given(r.delta_aic, f"{r.delta_aic or 0:.1f}"), _ADEQUATE[r.adequate],
         given(r.p_value, f"{r.p_value or 0:.2g}"),
         given(r.reliability.value, reliability_in_words(r.reliability.value)),
         given(r.reliability.lower, reliability_in_words(r.reliability.lower, "lower")),
         given(r.mtbf.value, format_figure(r.mtbf.value)), given(r.remaining.value, format_defects(r.remaining.value)))
        for r in ranking
    )  # fmt: skip
    table(("model", "data", "status", "AIC", "ΔAIC", "adequacy", "p", "by curve", "lower", "MTBF", "remaining"), rows)
    remarks = ["A lower AIC is better, among models fitted to the same data. Under 2 apart is a tie."]
    if any(line.reliability != Estimate() for line in ranking):
        remarks.append(
            "Each reliability here holds only if its curve does. The headline is the present reliability, which "
            "`tracker growth fit` gives by test."
        )
    judged = [line.adequate for line in ranking if line.group == ranking[0].group and line.adequate is not None]
    if judged and not any(judged):
        remarks.append("The data reject even the best of these, so rest no decision on any of their figures.")
    notes(remarks)
    caveats((note for note in ranking[0].notes if all(note in line.notes for line in ranking)), verbose)


def print_forecast(forecast: Forecast, verbose: bool = False) -> None:
    say(f"The target is a reliability of {forecast.target:.12g}.")
    for label, now in (("Present reliability", forecast.present), ("If the curve holds", forecast.reliability)):
        if now.lower is not None:
            value = "" if now.value is None else f"{reliability_in_words(now.value)}, and "
            say(f"{label}: {value}{at_least(now.lower)} at {100 * forecast.confidence:g}% confidence.")
    say(forecast.explanation)
    milestones = {"the true reliability": forecast.estimate, "the curve's lower bound": forecast.bound}
    rows = [(label, *_milestone(m)) for label, m in milestones.items() if m.tests != Estimate()]
    if rows and forecast.status != "reached":
        say()
        table(("to get there", "more tests", "range", "new defects", "date", "range of dates"), rows)
        say(f"Each end of a range is one-sided at {100 * forecast.confidence:g}%.")
    if forecast.clean_tests:
        more = counted(forecast.clean_tests, "more test")
        say(f"At best, with no further defect, the curve's lower bound needs {more}.")
    if forecast.present_clean_tests is None:
        say("No clean run within reach would take the bound on the present reliability there.")
    elif forecast.present_clean_tests:
        more = counted(forecast.present_clean_tests, "more clean test")
        say(f"At best, the bound on the present reliability needs {more} in a row.")
    elif forecast.status != "reached":
        say("The bound on the present reliability is there already.")
    if forecast.tests_per_week and forecast.status == "ok":
        pace = format_number(forecast.tests_per_week, digits=2)
        say(f"Dates run from {forecast.dates_from}, at {pace} tests a week.")
    caveats(forecast.notes, verbose)


def _milestone(milestone: Milestone) -> tuple[str | None, ...]:
    tests = milestone.tests
    return (
        "out of reach" if tests.value is None else f"{tests.value:,}",
        None
        if tests.lower is None
        else f"{tests.lower:,} to {'no end' if tests.upper is None else f'{tests.upper:,}'}",
        None if milestone.defects.value is None else format_defects(milestone.defects.value),
        milestone.date,
        milestone.earliest and f"{milestone.earliest} to {milestone.latest or 'no end'}",
    )


def print_projection(projection: Projection) -> None:
    say(f"Crow Extended: {counted(projection.failures, 'failure')} in {format_number(projection.end)} hours.")
    say(f"Status: {projection.status}. {projection.explanation}")
    projected = estimate_row("MTBF projected, after the delayed fixes", projection.projected_mtbf)
    if projected and projection.bd_defects and projection.projected_mtbf.upper is not None:
        label, value, lower, upper, sd = projected
        projected = (label, value, lower, f"{upper} (rough)", sd)
    rows = [
        estimate_row("MTBF demonstrated", projection.demonstrated_mtbf),
        projected,
        estimate_row("MTBF at the growth potential", projection.growth_potential_mtbf),
        estimate_row("mean fix effectiveness", Estimate(projection.mean_effectiveness)),
    ]
    print_estimates(rows, projection.confidence)
    notes(note for note in projection.notes if note != projection.explanation)


def print_components(result: Components, verbose: bool = False) -> None:
    rows = (
        (c.name or "(none)", c.found, c.fixed, c.open, format_reliability(c.fix_rate),
         f"{c.status}{', REJECTED' if c.adequate is False else ''}", format_defects(c.remaining.value),
         format_defects(c.next_test), None if c.share is None else f"{c.share:.0%}")
        for c in result.components
    )  # fmt: skip
    headers = ("component", "found", "fixed", "open", "fix rate", "curve", "remaining", "in the next test", "share")
    table(headers, rows, "No defect was found in a test.")
    if result.effectiveness is not None:
        share = format_number(100 * result.effectiveness, digits=2)
        say(f"\nOver all components, one test leads to the fix of {share}% of the defects present.")
    caveats(result.notes, verbose)
