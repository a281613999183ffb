"""`tracker assess`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from tracker.assess.results import Alternative, Assessment
from tracker.cli.common import AsOf, Json
from tracker.cli.output import facts, notes, say, show, table, tell
from tracker.cli.progress import progress_shown
from tracker.domain.estimate import format_figure, format_number, is_past_four_nines, reliability_in_words


def assess(
    context: typer.Context,
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study.")],
    campaign: Annotated[str | None, typer.Option(metavar="NAME", help="In place of the study's campaign.")] = None,
    confidence: Annotated[float | None, typer.Option(help="Default: the study's, the campaign's, or 0.9.")] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it: .png, .svg or .pdf.")] = None,
    workers: Annotated[int, typer.Option(min=1, max=61, help="Processes to sample with. The answer is the same.")] = 1,
    as_of: AsOf = None,
    as_json: Json = False,
) -> None:
    """Assess reliability from measured characteristics, strength or loads.

    Example: tracker assess burst-margin.toml --plot burst-margin.png
    """
    from concurrent.futures import ProcessPoolExecutor

    from tracker.api.studies import assess_study, plot_study

    with ExitStack() as stack, progress_shown(study.name):
        executor = stack.enter_context(ProcessPoolExecutor(workers)) if workers > 1 else None
        result = assess_study(
            study, database=context.obj.db, campaign=campaign, confidence=confidence, as_of=as_of, executor=executor
        )
    if plot:
        tell(f"Wrote {plot_study(result, plot)}.")
    show(result, as_json, print_assessment)


def _most_failure(lower: float | None) -> str | None:
    """The bound as a chance of failure, where its nines are too many to print."""
    return format_figure(1 - lower, "upper") if lower and is_past_four_nines(lower) else None


def print_assessment(result: Assessment) -> None:
    say(f"A {result.kind} study{'' if result.sound else ', which FAILED ITS OWN CHECKS'}.")
    methods: list[tuple[str, Assessment | Alternative]] = [(result.method, result)]
    methods += [(f"for comparison: {other.method}", other) for other in result.others]
    rows = [
        (label, format_figure(found.failure_probability), reliability_in_words(found.reliability.value),
         reliability_in_words(found.reliability.lower, "lower"), _most_failure(found.reliability.lower))
        for label, found in methods
        if found.failure_probability is not None or found.reliability.lower is not None
    ]  # fmt: skip
    if rows:
        say()
        level = f"{100 * result.confidence:g}%"
        table(("method", "failure probability", "reliability", f"{level} lower", "failure at most"), rows)
    else:
        say(f"Method: {result.method}")
    if result.figures:
        say()
        facts(
            *((figure.label, f"{format_number(figure.value)} {figure.unit or ''}".strip()) for figure in result.figures)
        )
    for shown in result.tables:
        say()
        say(f"{shown.title}:")
        table(shown.headings, [(label, *map(format_number, numbers)) for label, numbers in shown.rows])
    notes([*(f"Assumed: {assumption}" for assumption in result.assumptions), *result.notes])
