"""`tracker growth`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Unpack

import typer

from tracker.cli.common import AsOf, Confidence, Csv, Json, Name, group, open_campaign
from tracker.cli.field_options import with_options
from tracker.cli.growth import text
from tracker.cli.output import show, show_list, tell
from tracker.domain.errors import InputError
from tracker.domain.fields import FILTER_FIELDS, Filters
from tracker.growth.models import MODELS
from tracker.growth.results import GrowthFit, Ranked

app = group("See how reliability has grown, whether the curve can be trusted, and what comes next.")

Method = Annotated[str | None, typer.Option(metavar="mle|lsq", help="Maximum likelihood, or least squares.")]
Model = Annotated[str, typer.Option(help=f"One of: {', '.join(MODELS)}.")]
Axis = Annotated[str | None, typer.Option(metavar="test|time", help="Count by test number, or by hours of testing.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Give every caveat, and not only the foremost.")]


@app.command()
@with_options(FILTER_FIELDS)
def fit(
    context: typer.Context,
    name: Name,
    method: Method = None,
    model: Model = "exponential",
    axis: Axis = None,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    verbose: Verbose = False,
    as_json: Json = False,
    **filters: Unpack[Filters],
) -> None:
    """Fit a growth curve, by default β(1 − e^(−αη)), and check whether the data bear it out."""
    campaign = open_campaign(context, name)
    result = campaign.growth(method=method, model=model, axis=axis, confidence=confidence, as_of=as_of, **filters)
    show(result, as_json, partial(text.print_fit, verbose=verbose))


@app.command()
@with_options(FILTER_FIELDS)
def history(
    context: typer.Context,
    name: Name,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it: .png, .svg or .pdf.")] = None,
    method: Method = None,
    model: Model = "exponential",
    axis: Axis = None,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    verbose: Verbose = False,
    as_json: Json = False,
    as_csv: Csv = False,
    **filters: Unpack[Filters],
) -> None:
    """Show the estimate as it stood after each test."""
    if plot and (model != "exponential" or axis == "time"):
        raise InputError("--plot draws the exponential curve by test. Leave out --model and --axis, or use --csv.")
    campaign = open_campaign(context, name)
    fits = campaign.growth_history(method=method, model=model, axis=axis, confidence=confidence, as_of=as_of, **filters)
    if plot:
        picture = campaign.plot_growth(plot, method=method or "mle", confidence=confidence, as_of=as_of, **filters)
        tell(f"Wrote {picture}.")
    show_list(fits, GrowthFit, as_json, as_csv, partial(text.print_history, verbose=verbose))


@app.command()
@with_options(FILTER_FIELDS)
def compare(
    context: typer.Context,
    name: Name,
    axis: Axis = None,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    verbose: Verbose = False,
    as_json: Json = False,
    as_csv: Csv = False,
    **filters: Unpack[Filters],
) -> None:
    """Rank the models that suit the campaign's data, best first."""
    ranking = open_campaign(context, name).growth_compare(axis=axis, confidence=confidence, as_of=as_of, **filters)
    show_list(ranking, Ranked, as_json, as_csv, partial(text.print_ranking, verbose=verbose))


@app.command()
@with_options(FILTER_FIELDS)
def forecast(
    context: typer.Context,
    name: Name,
    target: Annotated[
        float | None, typer.Option(metavar="P", help="The reliability. Default: the plan's goal.")
    ] = None,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    verbose: Verbose = False,
    as_json: Json = False,
    **filters: Unpack[Filters],
) -> None:
    """Say how many more tests a target will take, and until when.

    Example: tracker growth forecast valve --target 0.95
    """
    result = open_campaign(context, name).growth_forecast(target, confidence=confidence, as_of=as_of, **filters)
    show(result, as_json, partial(text.print_forecast, verbose=verbose))


@app.command()
@with_options(FILTER_FIELDS)
def project(
    context: typer.Context,
    name: Name,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    as_json: Json = False,
    **filters: Unpack[Filters],
) -> None:
    """Project the MTBF after the delayed fixes (Crow Extended), from the defects' classes and fix effectiveness."""
    result = open_campaign(context, name).growth_project(confidence=confidence, as_of=as_of, **filters)
    show(result, as_json, text.print_projection)


@app.command()
@with_options(FILTER_FIELDS)
def components(
    context: typer.Context,
    name: Name,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    verbose: Verbose = False,
    as_json: Json = False,
    as_csv: Csv = False,
    **filters: Unpack[Filters],
) -> None:
    """Show growth and fix rates by component, the weakest first."""
    result = open_campaign(context, name).growth_components(confidence=confidence, as_of=as_of, **filters)
    if as_csv:
        from tracker.growth.components import ComponentGrowth

        show_list(result.components, ComponentGrowth, as_json, as_csv, print)
    else:
        show(result, as_json, partial(text.print_components, verbose=verbose))
