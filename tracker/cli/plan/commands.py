"""`tracker plan`, and those of its commands that need only a few numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from tracker.cli.common import Json, group
from tracker.cli.output import exact, notes, say, show
from tracker.cli.plan import factors, programme
from tracker.domain.estimate import (
    DEFAULT_CONFIDENCE,
    at_least,
    format_figure,
    format_number,
    is_past_four_nines,
    reliability_in_words,
)
from tracker.domain.text import counted

if TYPE_CHECKING:
    from tracker.planning import (
        DemonstrationLife,
        DemonstrationTests,
        DemonstrationTime,
        MonteCarloRuns,
        ShownReliability,
    )

app = group("Plan tests: how many, how long, at which settings, and how fast reliability should grow.")

Level = Annotated[float, typer.Option(help="Of the one-sided bound.")]
Allowed = Annotated[int, typer.Option(help="The failures allowed.")]


@app.command()
def tests(
    reliability: Annotated[float, typer.Option(help="The reliability to show.", show_default=False)],
    confidence: Level = DEFAULT_CONFIDENCE,
    failures: Allowed = 0,
    true_reliability: Annotated[float | None, typer.Option(help="Give the chance that such a product passes.")] = None,
    as_json: Json = False,
) -> None:
    """Count the tests that show a reliability.

    Example: tracker plan tests --reliability 0.9 --confidence 0.9
    """
    from tracker.planning import demonstration_tests

    result = demonstration_tests(reliability, confidence, failures, true_reliability=true_reliability)
    show(result, as_json, _print_tests)


@app.command()
def shown(
    tests: Annotated[int, typer.Option(help="The tests run.", show_default=False)],
    failures: Annotated[int, typer.Option(help="How many of them failed.")] = 0,
    confidence: Level = DEFAULT_CONFIDENCE,
    as_json: Json = False,
) -> None:
    """Give the reliability that a series of tests has shown."""
    from tracker.planning import shown_reliability

    show(shown_reliability(tests, failures, confidence), as_json, _print_shown)


@app.command()
def time(
    mtbf: Annotated[float, typer.Option(help="The MTBF to show, in hours.", show_default=False)],
    confidence: Level = DEFAULT_CONFIDENCE,
    failures: Allowed = 0,
    true_mtbf: Annotated[float | None, typer.Option(help="Give the chance that such a product passes.")] = None,
    as_json: Json = False,
) -> None:
    """Give the test time that shows an MTBF."""
    from tracker.planning import demonstration_time

    show(demonstration_time(mtbf, confidence, failures, true_mtbf=true_mtbf), as_json, _print_time)


@app.command()
def life(
    reliability: Annotated[float, typer.Option(help="The reliability to show at one life.", show_default=False)],
    shape: Annotated[float, typer.Option(help="The Weibull shape, which must be known.", show_default=False)],
    units: Annotated[int | None, typer.Option(help="The units on test. It gives the lives that each must run.")] = None,
    lives: Annotated[float | None, typer.Option(help="The lives that each will run. It gives the units.")] = None,
    confidence: Level = DEFAULT_CONFIDENCE,
    failures: Allowed = 0,
    as_json: Json = False,
) -> None:
    """Trade units against hours in a test of life.

    Example: tracker plan life --reliability 0.9 --shape 2 --units 6
    """
    from tracker.planning import demonstration_life

    show(demonstration_life(reliability, shape, confidence, failures, units=units, lives=lives), as_json, _print_life)


@app.command()
def runs(
    accuracy: Annotated[float, typer.Option(help="The error allowed either way, such as 0.01.", show_default=False)],
    probability: Annotated[float, typer.Option(help="The probability expected. 0.5 needs the most runs.")] = 0.5,
    confidence: Annotated[float, typer.Option(help="That the error is within the accuracy.")] = DEFAULT_CONFIDENCE,
    as_json: Json = False,
) -> None:
    """Count the Monte Carlo runs that estimate a probability."""
    from tracker.planning import monte_carlo_runs

    show(monte_carlo_runs(accuracy, confidence, probability=probability), as_json, _print_runs)


app.command()(factors.design)
app.command()(factors.regression)
app.command()(programme.variants)
app.command()(programme.growth)


def _at(confidence: float) -> str:
    return f"at {exact(100 * confidence)}% confidence"


def _allowing(failures: int) -> str:
    return f"with at most {counted(failures, 'failure')}" if failures else "with no failure"


def _print_chance(quality: str, true: float | None, chance: float | None) -> None:
    if chance is not None:
        say(f"A product whose true {quality} is {exact(true)} passes with probability {reliability_in_words(chance)}.")


def _print_tests(result: DemonstrationTests) -> None:
    plan = f"{counted(result.tests, 'test')} {_allowing(result.failures)}"
    say(f"{plan} would show a reliability of {result.reliability} {_at(result.confidence)}.")
    _print_chance("reliability", result.true_reliability, result.pass_probability)
    notes(result.notes)


def _print_time(result: DemonstrationTime) -> None:
    plan = f"{format_number(result.time, 'upper')} hours {_allowing(result.failures)}"
    say(f"{plan} would show an MTBF of {exact(result.mtbf)} hours {_at(result.confidence)}.")
    _print_chance("MTBF", result.true_mtbf, result.pass_probability)
    notes(result.notes)


def _print_life(result: DemonstrationLife) -> None:
    length = f"{format_number(result.lives, 'upper')} times the life required"
    plan = f"{counted(result.units, 'unit')}, each run for {length} {_allowing(result.failures)},"
    say(f"{plan} would show a reliability of {result.reliability} at that life {_at(result.confidence)}.")
    notes(result.notes)


def _print_shown(result: ShownReliability) -> None:
    value, lower = reliability_in_words(result.reliability.value), result.reliability.lower
    series = f"{counted(result.failures, 'failure')} in {counted(result.tests, 'test')}"
    say(f"{series}: reliability {value}, and {at_least(lower)} {_at(result.confidence)}.")
    if lower and is_past_four_nines(lower):
        say(f"The chance of failure is at most {format_figure(1 - lower, 'upper')}.")
    notes(result.notes)


def _print_runs(result: MonteCarloRuns) -> None:
    aim = f"a probability near {exact(result.probability)} to ±{exact(result.accuracy)}"
    say(f"{counted(result.runs, 'run')} would estimate {aim} {_at(result.confidence)}.")
    notes(result.notes)
