"""`tracker log` and `tracker test`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Unpack

import typer

from tracker.api.logbook import Logbook
from tracker.campaigns.values.details import TestDetail
from tracker.campaigns.values.results import MOST_LISTED, CurveSummary, MeasurementResult
from tracker.cli.common import (
    AsOf,
    Csv,
    Json,
    Name,
    Reason,
    Seen,
    group,
    open_campaign,
    open_session,
)
from tracker.cli.curves import print_curves
from tracker.cli.field_options import with_options
from tracker.cli.output import day, exact, facts, notes, say, show, show_list, table, tell
from tracker.domain.errors import InputError
from tracker.domain.fields import LABEL_FIELDS, TEST_FIELDS, Labels, names
from tracker.domain.ledger import TestResult
from tracker.domain.text import counted, listed
from tracker.formats.values.arguments import split_pair

app = group("List, show and correct tests.")

TestId = Annotated[str, typer.Argument(metavar="ID", help="The test's id.", show_default=False)]
Defects = Annotated[int | None, typer.Option(metavar="N", help="How many defects it showed, named ones included.")]
Measured = Annotated[
    list[str] | None, typer.Option("--measurement", "-m", metavar="NAME=VALUE", help="Such as 'pressure=10.2 MPa'.")
]


@with_options(TEST_FIELDS)
def log(
    context: typer.Context,
    name: Name,
    id: Annotated[str | None, typer.Option("--id", help="Default: the next of T1, T2 and so on.")] = None,
    defects: Defects = None,
    defect: Annotated[
        list[str] | None, typer.Option(metavar="TITLE", help="A new defect, or a known one's id or title.")
    ] = None,
    measurements: Measured = None,
    *,
    as_json: Json = False,
    **fields: Any,
) -> None:
    """Log one test.

    Example: tracker log valve --defect 'Seat leaks when cold' -m 'pressure=10.2 MPa'
    """
    logbook = Logbook(open_session(context), name)  # a whole Campaign takes longer to load than a test to log
    test = logbook.log(id=id, defects=defects, defect=defect or (), measurements=measurements, **_paired(fields))
    _confirm("Logged", test, as_json)


@app.command("list")
@with_options(LABEL_FIELDS)
def list_tests(
    context: typer.Context,
    name: Name,
    outcome: Annotated[str | None, typer.Option(metavar="pass|fail|aborted|running", help="Only these.")] = None,
    curve: Annotated[str | None, typer.Option(metavar="NAME", help="List each test's curve of this instead.")] = None,
    test: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="With --curve: only these. May be repeated.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --curve: lay them over each other, as .png, .svg or .pdf.")
    ] = None,
    *,
    as_of: AsOf = None,
    as_json: Json = False,
    as_csv: Csv = False,
    **labels: Unpack[Labels],
) -> None:
    """List the tests in the order in which they were run, or their curves.

    Example: tracker test list engine --curve thrust --test T1 --test T4 --plot thrust.png
    """
    campaign = open_campaign(context, name)
    if curve is None and (test or plot):
        raise InputError("--test and --plot choose and draw curves. Say which characteristic with --curve.")
    if curve is None:
        return show_list(
            campaign.tests(outcome=outcome, as_of=as_of, **labels), TestResult, as_json, as_csv, _print_tests
        )
    if outcome:
        raise InputError("--outcome does not go with --curve. Name the tests with --test.")
    revision = campaign.revision(as_of=as_of)
    curves = campaign.curves(curve, tests=test, as_of=revision, **labels)
    if plot:
        tell(f"Wrote {campaign.plot_curves(curve, plot, tests=test, as_of=revision, **labels)}.")
    show_list(curves, CurveSummary, as_json, as_csv, partial(print_curves, by="test"))


@app.command("show")
def show_test(
    context: typer.Context,
    name: Name,
    id: TestId,
    points: Annotated[bool, typer.Option("--points", help="List every point of its curves, as --json does.")] = False,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Show one test, with its measurements and their verdicts. A curve is one line."""
    show(open_campaign(context, name).test(id, points=points or as_json, as_of=as_of), as_json, _print_test)


@app.command()
@with_options(TEST_FIELDS)
def amend(
    context: typer.Context,
    name: Name,
    id: TestId,
    reason: Annotated[str | None, typer.Option(help="Why, for the audit trail. A running test needs none.")] = None,
    defects: Defects = None,
    measurements: Measured = None,
    drop: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Take this characteristic's values off.")
    ] = None,
    *,
    seen: Seen = None,
    as_json: Json = False,
    **fields: Any,
) -> None:
    """Correct a test. What it said before stays on record. An empty text clears a field.

    Example: tracker test amend valve T3 -m leak=2.4 --reason 'Misread gauge'
    """
    test = open_campaign(context, name, seen).amend(
        id,
        reason=reason,
        defects=defects,
        measurements=measurements,
        drop=drop or (),
        points=as_json,
        **_paired(fields),
    )
    _confirm("Amended", test, as_json)


@app.command()
def void(context: typer.Context, name: Name, id: TestId, reason: Reason, as_json: Json = False) -> None:
    """Take a test out of every count. It stays on record."""
    _confirm("Voided", open_campaign(context, name).void(id, reason=reason, points=as_json), as_json)


def _paired(fields: dict[str, Any]) -> dict[str, Any]:
    return fields | {"attributes": dict(map(split_pair, fields["attributes"] or ())) or None}


def _confirm(verb: str, test: TestDetail, as_json: bool) -> None:
    place = "not counted" if test.number is None else f"number {test.number}"
    seen = [defect.id for defect in test.sighted if not defect.unexplained]
    found = f", {counted(len(seen), 'defect')} ({listed(seen)})" if seen else ""
    show(test, as_json, lambda _: say(f"{verb} {test.id} ({place}): {test.outcome}{found}. Revision {test.revision}."))
    if test.out_of_tolerance and test.outcome != "pass":
        tell(f"Out of tolerance: {listed(test.out_of_tolerance)}.")
    for flag in test.flags:
        tell(f"{test.id}: {flag}.")


def _print_tests(tests: Sequence[TestResult]) -> None:
    headers = (
        "η",
        "id",
        "date",
        "planned",
        "stage",
        "kind",
        "article",
        "config",
        "hours",
        "outcome",
        "defects",
        "repeats",
    )
    rows = (
        (t.number, t.id, day(t.date), t.planned, t.stage, t.kind, t.article, t.configuration, exact(t.duration),
         _outcome(t), t.defects, t.repeats or None, "; ".join(filter(None, (*t.flags, t.void_reason, t.notes))))
        for t in tests
    )  # fmt: skip
    table((*headers, "remarks"), rows, "No tests.")


def _outcome(test: TestResult) -> str:
    return f"void ({test.outcome})" if test.voided else f"{test.outcome}{' (!)' if test.flags else ''}"


def _print_test(test: TestDetail) -> None:
    say(f"Test {test.id}: {_outcome(test)}")
    labels = ("number", "date", *names(TEST_FIELDS, "text", "lines"), "source")
    facts(
        *((label.capitalize(), getattr(test, label)) for label in labels),
        ("Duration", None if test.duration is None else f"{exact(test.duration)} h"),
        ("Fixed", test.fixed or None),
        ("Voided", test.void_reason),
        *test.attributes.items(),
        *(("Defect", f"{defect.id} {defect.title or '(untitled)'}: {defect.status}") for defect in test.sighted),
    )
    if test.measurements:
        say()
        headers = ("characteristic", "position", "value", "unit", "lower", "upper", "verdict", "remarks")
        rows = (
            (m.name, exact(m.position), m.text or exact(m.value), m.unit, exact(m.lower), exact(m.upper), m.verdict,
             _remarks(m))
            for m in test.measurements
        )  # fmt: skip
        table(headers, rows)
    if long := [curve for curve in test.curves if curve.points > MOST_LISTED]:
        say()
        print_curves(long, by="name")
    notes([*(flag[0].upper() + flag[1:] + "." for flag in test.flags), *test.no_value])


def _remarks(value: MeasurementResult) -> str:
    remarks = (
        value.entered_value is not None and f"entered as {exact(value.entered_value)} {value.entered_unit}",
        (value.outside or value.exclusive) and f"must be {value.limits.worded(exact)}",
        value.superseded and f"attempt {value.attempt}, repeated later",
        value.recorded_verdict not in (None, value.verdict) and f"its file says {value.recorded_verdict}",
    )
    return "; ".join(remark for remark in remarks if remark)
