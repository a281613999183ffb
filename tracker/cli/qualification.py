"""`tracker check` and `tracker approve`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from tracker.cli import NEGATIVE_VERDICT
from tracker.cli.common import Approver, AsOf, Csv, Json, Name, Reason, Seen, open_campaign
from tracker.cli.output import notes, say, show, show_list
from tracker.domain.text import counted
from tracker.domain.verdicts import Check, RequirementResult


def check(context: typer.Context, name: Name, as_of: AsOf = None, as_json: Json = False, as_csv: Csv = False) -> None:
    """Print the verification matrix. The exit status is 0 only where the campaign is qualified."""
    result = open_campaign(context, name).check(as_of=as_of)
    if as_csv:
        show_list(result.requirements, RequirementResult, as_json, as_csv, print)
    else:
        show(result, as_json, _print_matrix)
    if not result.qualified:
        raise typer.Exit(NEGATIVE_VERDICT)


def approve(
    context: typer.Context,
    name: Name,
    by: Approver,
    reason: Reason,
    waive: Annotated[list[str] | None, typer.Option(metavar="REQUIREMENT", help="Waive it.")] = None,
    close: Annotated[list[str] | None, typer.Option(metavar="REQUIREMENT", help="Close it out on evidence.")] = None,
    accept: Annotated[list[str] | None, typer.Option(metavar="CONCERN", help="Accept it, as `check` names it.")] = None,
    waive_defect: Annotated[list[str] | None, typer.Option(metavar="DEFECT", help="Let it stay.")] = None,
    withdraw: Annotated[list[str] | None, typer.Option(metavar="ID", help="Take back what was approved.")] = None,
    reference: Annotated[str | None, typer.Option(help="The document that a close-out rests on.")] = None,
    evidence: Annotated[list[Path] | None, typer.Option(metavar="FILE", help="Attach it to the requirement.")] = None,
    seen: Seen = None,
    as_json: Json = False,
) -> None:
    """Waive, close out or accept, with a name and a reason.

    Example: tracker approve valve --accept test:T3 --by 'Chief engineer' --reason 'The rig leaked, not the valve'
    """
    result = open_campaign(context, name, seen).approve(
        by=by, reason=reason, waive=waive or (), close=close or (), accept=accept or (), withdraw=withdraw or (),
        waive_defect=waive_defect or (), reference=reference, evidence=evidence or (),
    )  # fmt: skip
    show(result, as_json, lambda _: say(f"Approved by {by}. {verdict_line(result)}"))


def verdict_line(result: Check) -> str:
    still_open = sum(requirement.verdict not in ("met", "waived") for requirement in result.requirements)
    waived = sum(requirement.verdict == "waived" for requirement in result.requirements)
    concerns = sum(concern.acceptance is None for concern in result.concerns)
    parts = (
        still_open and f"{still_open} of {counted(len(result.requirements), 'requirement')} open",
        waived and f"{counted(waived, 'requirement')} waived",
        concerns and f"{counted(concerns, 'concern')} to accept",
    )
    given = [part for part in parts if part]
    details = f", with {' and '.join(given)}" if given else ""
    state = "QUALIFIED" if result.qualified else "NOT QUALIFIED"
    return f"{result.campaign} is {state} at revision {result.revision}{details}."


def _print_matrix(result: Check) -> None:
    width = max((len(requirement.id) for requirement in result.requirements), default=0)
    for requirement in result.requirements:
        text = " ".join(requirement.text.split())
        say(f"{requirement.id:<{width}}  {requirement.verdict:<9}  {text} ({requirement.method})")
        lines = [" ".join(requirement.evidence), *(f"To close: {step}" for step in requirement.to_close)]
        if requirement.kind == "manual" and requirement.to_close:
            lines.append(_command(result, "--close", requirement.id) + " --evidence FILE")
        if requirement.waiver_lapsed and requirement.verdict != "met":
            lines.append("Its waiver has lapsed: the requirement changed, or the evidence against it grew.")
        if requirement.verdict == "met":
            lines += [f"Note: {note}" for note in requirement.notes]
            lines += [f"Also waived by {requirement.waiver.approver}."] if requirement.waiver else []
        for line in lines:
            say(" " * (width + 13) + " ".join(line.split()))
    for concern in result.concerns:
        say(f"\n{concern.id}")
        for finding in concern.findings:
            say(f"  {finding}")
        if concern.acceptance:
            say(f"  Accepted by {concern.acceptance.approver}: {concern.acceptance.reason}")
            continue
        if concern.to_close:
            say(f"  To close by testing: {' '.join(concern.to_close)}")
        say(f"  To {'accept' if concern.to_close else 'close'}: {_command(result, '--accept', concern.id)}")
    notes(result.notes)
    if result.configuration:
        say(f"\nJudged on configuration {result.configuration}.")
    say(f"\n{verdict_line(result)}")


def _command(result: Check, option: str, subject: str) -> str:
    return shlex.join(["tracker", "approve", result.campaign, option, subject, "--by", "NAME", "--reason", "TEXT"])
