"""`tracker configuration` and `tracker compare`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from tracker.campaigns.corrective.comparison import Comparison, Sample
from tracker.campaigns.corrective.configurations import Build
from tracker.cli.common import AsOf, Confidence, Csv, Json, Name, group, open_campaign
from tracker.cli.output import exact, notes, say, show, show_list, table
from tracker.domain.estimate import Estimate, format_number, reliability_in_words

app = group("See what changed in each configuration, and which defects it fixed.")


@app.command("list")
def list_configurations(
    context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False
) -> None:
    """List the configurations, in the order of their first tests."""
    show_list(open_campaign(context, name).configurations(as_of=as_of), Build, as_json, as_csv, _print_builds)


def compare(
    context: typer.Context,
    name: Name,
    a: Annotated[str, typer.Argument(metavar="A", help="The earlier configuration.", show_default=False)],
    b: Annotated[str, typer.Argument(metavar="B", help="The later one.", show_default=False)],
    confidence: Confidence = None,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Set two configurations side by side.

    Example: tracker compare valve A B
    """
    show(open_campaign(context, name).compare(a, b, confidence=confidence, as_of=as_of), as_json, _print_comparison)


def _print_builds(builds: Sequence[Build]) -> None:
    headers = (
        "configuration",
        "tests",
        "successes",
        "rate",
        "at least",
        "hours",
        "defects seen",
        "fixed",
        "what changed",
    )
    rows = (
        (b.name + (" (current)" if b.current else ""), b.tests, b.successes, reliability_in_words(b.success_rate.value),
         reliability_in_words(b.success_rate.lower, "lower"), exact(b.hours), ", ".join(b.seen), ", ".join(b.fixed),
         b.changes)
        for b in builds
    )  # fmt: skip
    table(headers, rows, "No test names a configuration.")


def _print_comparison(found: Comparison) -> None:
    a, b = found.a, found.b
    _print_builds((a, b))
    say()
    rate = ("success rate", None, *(f"{side.successes} of {side.tests}" for side in (a, b)))
    rows = [(*rate, *_bounded(found.success_difference), found.direction)]
    rows += [
        (
            s.name + (" (applied)" if s.factor else ""),
            s.unit,
            _sample(s.a),
            _sample(s.b),
            *_bounded(s.difference),
            s.direction,
        )
        for s in found.characteristics
    ]
    table(("", "unit", a.name, b.name, f"{b.name} − {a.name}", "at least", "at most", f"on {b.name} it is"), rows)
    say(
        f"\nEach bound is one-sided at {exact(100 * found.confidence)}%. "
        "Each characteristic shows its mean, with the number of values in brackets."
    )
    notes([*found.notes, *(f"{s.name}: {note}" for s in found.characteristics for note in s.notes)])


def _sample(sample: Sample) -> str:
    out = f", {sample.out_of_tolerance} out of tolerance" if sample.out_of_tolerance else ""
    return f"{format_number(sample.mean, digits=5)} ({sample.n}{out})"


def _bounded(difference: Estimate) -> tuple[str, str, str]:
    value, lower, upper = difference.value, difference.lower, difference.upper
    return format_number(value, digits=3), format_number(lower, "lower", 3), format_number(upper, "upper", 3)
