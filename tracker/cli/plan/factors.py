"""`tracker plan design` and `tracker plan regression`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tracker.api.planning import design_csv, write_design
from tracker.cli.common import (
    AsOf,
    Confidence,
    Csv,
    Json,
    Name,
    open_campaign,
)
from tracker.cli.field_options import with_options
from tracker.cli.output import exact, facts, notes, print_csv, say, show, table, tell
from tracker.cli.plan.rows import show_with_rows
from tracker.domain.errors import InputError
from tracker.domain.estimate import format_number
from tracker.domain.fields import LABEL_FIELDS
from tracker.domain.text import counted

if TYPE_CHECKING:
    from tracker.planning import Design, Regression


def design(
    factor: Annotated[list[str], typer.Option(metavar="'NAME=LOW:HIGH UNIT'", help="One for each factor.")],
    layout: Annotated[str, typer.Option(metavar="star|factorial", help="3 + 2k runs, or two levels.")] = "star",
    fraction: Annotated[int, typer.Option(help="Halve the factorial this many times.")] = 0,
    repeats: Annotated[int, typer.Option(help="How many times the whole design is run.")] = 1,
    centre: Annotated[int | None, typer.Option(help="Centre runs. Default: 3 in a star, else 0.")] = None,
    seed: Annotated[int | None, typer.Option(help="Shuffle the runs, the same way for the same seed.")] = None,
    prefix: Annotated[str | None, typer.Option(help="Of the tests' ids. Default: a random one.")] = None,
    response: Annotated[list[str] | None, typer.Option(metavar="'NAME [UNIT]'", help="A column to fill in.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write it as .csv.")] = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Lay out a factor experiment, as a test log to fill in and import.

    Example: tracker plan design --factor 'temperature=-40:60 degC' --factor 'voltage=22:32 V' -o runs.csv
    """
    from tracker.formats.design import UNFILLED, read_factor
    from tracker.planning import Factor, factor_design

    if as_json and as_csv:
        raise InputError("Choose either --json or --csv.")
    factors = [Factor(*read_factor(text)) for text in factor]
    result = factor_design(factors, layout, fraction=fraction, repeats=repeats, centre=centre, seed=seed, prefix=prefix)
    if output:
        path = write_design(result, output, responses=response or ())
        tell(f'Wrote {path}. Replace each "{UNFILLED}" with the outcome; the import refuses the file until then.')
    if as_csv:
        print_csv(design_csv(result, response or ()))
        for line in (*result.notes, *_aliasing(result)):
            tell(line)
    else:
        show(result, as_json, _print_design)


@with_options(LABEL_FIELDS)
def regression(
    context: typer.Context,
    name: Name,
    response: Annotated[str, typer.Argument(help="The characteristic to explain.", show_default=False)],
    factor: Annotated[list[str] | None, typer.Option(help="One for each factor. Default: the plan's.")] = None,
    interactions: Annotated[bool, typer.Option("--interactions", help="Add each product of two factors.")] = False,
    squares: Annotated[bool, typer.Option("--squares", help="Add each factor's square.")] = False,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
    **labels: str | None,
) -> None:
    """Fit a logged characteristic to the logged factors."""
    result = open_campaign(context, name).regression(
        response, factor or (), interactions=interactions, squares=squares, confidence=confidence, as_of=as_of, **labels
    )
    show_with_rows(result, result.terms, result.notes, as_json, as_csv, _print_regression)


def _aliasing(result: "Design") -> list[str]:
    return [f"Cannot be told apart: {' = '.join(group)}" for group in result.aliases]


def _print_design(result: "Design") -> None:
    say(f"{counted(result.tests, 'test')} for {counted(len(result.factors), 'factor')}, {result.layout} layout\n")
    headers = (f"{factor.name} [{factor.unit}]" if factor.unit else factor.name for factor in result.factors)
    table(("test", *headers), ((run.test, *map(exact, run.levels.values())) for run in result.runs))
    notes((*result.notes, *_aliasing(result)))


def _print_regression(result: "Regression") -> None:
    level, lack = f"{exact(100 * result.confidence)}%", result.lack_of_fit
    rows = (
        (t.name, format_number(t.coefficient.value), format_number(t.coefficient.sd),
         format_number(t.coefficient.lower, "lower"), format_number(t.coefficient.upper, "upper"),
         format_number(t.effect.value), format_number(t.p_value, digits=2), ", ".join(t.aliased_with))
        for t in result.terms
    )  # fmt: skip
    headers = ("term", "coefficient", "std. error", f"{level} lower", f"{level} upper", "effect", "p of effect")
    table((*headers, "aliased with"), rows)
    say()
    facts(
        ("Tests", f"{result.tests:,}"),
        ("Residual sd", format_number(result.residual_sd)),
        ("R²", format_number(result.r_squared)),
        ("Lack of fit", lack and f"F = {format_number(lack.f)}, p = {format_number(lack.p_value, digits=2)}"),
    )
    notes(result.notes)
