"""`tracker article`."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tracker.campaigns.endurance.articles import Article, ArticleDetail, Drift
from tracker.cli.common import AsOf, Confidence, Csv, Json, Name, group, open_campaign
from tracker.cli.field_options import with_options
from tracker.cli.output import day, exact, facts, notes, say, show, show_list, table, tell
from tracker.domain.estimate import format_figure, format_number
from tracker.domain.fields import FILTER_FIELDS
from tracker.domain.text import counted

if TYPE_CHECKING:
    from tracker.growth.recurrent import FailuresByAge

app = group("Follow each article through its tests, and count failures by age.")


@app.command("list")
def list_articles(
    context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False
) -> None:
    """List the articles, with their hours and defects."""
    show_list(open_campaign(context, name).articles(as_of=as_of), Article, as_json, as_csv, print_articles)


@app.command("show")
def show_article(
    context: typer.Context,
    name: Name,
    id: Annotated[str, typer.Argument(metavar="ID", help="The article's serial number.", show_default=False)],
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Show one article's tests and defects, and how its characteristics moved with age."""
    show(open_campaign(context, name).article(id, as_of=as_of), as_json, _print_article)


@app.command()
@with_options(FILTER_FIELDS)
def failures(
    context: typer.Context,
    name: Name,
    age: Annotated[
        str | None, typer.Option(metavar="NAME", help="Add up this, such as cycles. Default: hours.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it: .png, .svg or .pdf.")] = None,
    confidence: Confidence = None,
    *,
    as_of: AsOf = None,
    as_json: Json = False,
    **filters: Any,
) -> None:
    """Give the mean cumulative failures of an article, by its age.

    Example: tracker article failures gearbox --plot failures.png
    """
    campaign = open_campaign(context, name)
    asked = {"age": age, "confidence": confidence, "as_of": campaign.revision(as_of=as_of), **filters}
    result = campaign.failures_by_age(**asked)
    if plot:
        tell(f"Wrote {campaign.plot_failures_by_age(plot, **asked)}.")
    show(result, as_json, _print_failures)


def print_articles(articles: Sequence[Article]) -> None:
    headers = ("article", "tests", "hours", "cycles", "defects", "failures", "configurations", "last test", "")
    rows = (
        (a.article, a.tests, exact(a.hours), exact(a.cycles), a.defects, a.failures, ", ".join(a.configurations),
         a.last_test, "running" if a.running else "")
        for a in articles
    )  # fmt: skip
    table(headers, rows, "No test names its article.")


def _print_article(article: ArticleDetail) -> None:
    say(f"Article {article.article}{', still running' if article.running else ''}")
    facts(
        ("Tests", article.tests),
        ("Hours", exact(article.hours)),
        ("Cycles", exact(article.cycles)),
        ("Configurations", ", ".join(article.configurations)),
        ("Defects", article.defects),
    )
    history = [
        (t.test, day(t.date), t.configuration, t.outcome, exact(t.duration), exact(t.hours), exact(t.cycles))
        for t in article.history
    ]
    sighted = [
        (s.defect or "out of tolerance", s.title, s.status, s.test, exact(s.hours),
         "" if s.timed or s.hours is None else "by the end of the test")
        for s in article.sighted
    ]  # fmt: skip
    for headers, rows in (
        (("test", "date", "config", "outcome", "hours", "hours so far", "cycles so far"), history),
        (("defect", "title", "status", "test", "at hours", ""), sighted),
        (("characteristic", "unit", "values", "first", "last", "change", "per 1000 h", "last verdict"),
         [_drift_row(drift) for drift in article.characteristics]),
    ):  # fmt: skip
        if rows:
            say()
            table(headers, rows)
    notes(article.notes)


def _drift_row(drift: Drift) -> tuple[Any, ...]:
    first, last = (reading.text or exact(reading.value) for reading in (drift.readings[0], drift.readings[-1]))
    slope = "" if drift.per_1000_hours is None else format_number(drift.per_1000_hours, digits=3)
    return (
        drift.name,
        drift.unit,
        len(drift.readings),
        first,
        last,
        exact(drift.change),
        slope,
        drift.readings[-1].verdict,
    )


def _print_failures(result: FailuresByAge) -> None:
    unit, level = "hours" if result.unit == "h" else result.unit, f"{exact(100 * result.confidence)}%"
    say(f"{counted(result.failures, 'failure')} on {counted(result.articles, 'article')}; "
        f"the oldest has {exact(result.oldest)} {unit}.")  # fmt: skip
    rows = [
        (exact(p.age), p.articles, p.failures, format_figure(p.mean.value), format_figure(p.mean.lower, "lower"),
         format_figure(p.mean.upper, "upper"))
        for p in result.points
    ]  # fmt: skip
    if rows:
        say()
        table((f"age, {unit}", "articles", "failures", "mean so far", f"{level} lower", f"{level} upper"), rows)
    if result.shape and result.scale:
        law = f"{format_figure(result.scale)} · age^{format_figure(result.shape)}"
        say(f"\nAs a power law, an article has had {law} failures. A power above 1 means wear.")
    notes(result.notes)
