"""A campaign's verdicts, and the approvals that bear on them."""

from collections.abc import Iterable

from tracker.api.session import Handle, Subject
from tracker.campaigns.logbook import defects
from tracker.campaigns.record import AsOf
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError
from tracker.domain.ledger import DefectResult
from tracker.domain.notes import Advice
from tracker.domain.verdicts import Check
from tracker.formats.source import FileLike, Source
from tracker.formats.values.arguments import optional_text

Names = str | Iterable[str]


class Approvals(Handle):
    def check(self, *, as_of: AsOf = None) -> Check:
        """The verification matrix, and whether the campaign is qualified."""
        from tracker.campaigns.qualification import check

        with self._reading(as_of) as record:
            return check(record)

    def approve(
        self,
        *,
        by: str,
        reason: str,
        waive: Names = (),
        close: Names = (),
        accept: Names = (),
        waive_defect: Names = (),
        withdraw: Names = (),
        reference: str | None = None,
        evidence: Iterable[FileLike | Source] = (),
    ) -> Check:
        """Waives or closes out requirements, accepts concerns, or withdraws an approval. Returns the check after it.

        A close-out rests on a `reference` to a document, or on `evidence` files, which attach to the requirement.
        """
        from tracker.campaigns.attachments.evidence import attach
        from tracker.campaigns.qualification import approving

        by, reason = _signed(by, reason)
        waive, close, accept, waive_defect, withdraw = map(_names, (waive, close, accept, waive_defect, withdraw))
        files = [Source.read(file) for file in evidence]
        if not (waive or close or accept or waive_defect or withdraw):
            raise InputError(
                Advice(
                    "Say what is approved: {waive}, {close}, {accept}, {waive_defect} or {withdraw}.",
                    waive=Option("waive"),
                    close=Option("close"),
                    accept=Option("accept"),
                    waive_defect=Option("waive_defect"),
                    withdraw=Option("withdraw"),
                )
            )
        if files and not (waive or close):
            raise InputError(
                Advice(
                    "Evidence goes with a requirement here. For a test or defect, use {add}.",
                    add=Command("evidence add"),
                )
            )
        subjects: list[Subject] = [("verdict", name) for name in (*waive, *close, *accept, *withdraw)]
        subjects += [("defect", name) for name in waive_defect]
        with self._writing("approve", f"{by}: {reason}", subjects) as draft:
            for name in withdraw:
                approving.withdraw(draft, name)
            for name, file in ((name, file) for name in (*waive, *close) for file in files):
                attach(draft, file, "requirement", name)
            for name in waive_defect:
                defects.move_defect(draft, name, "waived", note=reason, approver=by)
            for name in waive:
                approving.waive(draft, name, by, reason)
            for name in close:
                approving.close_out(draft, name, by, reason, optional_text(reference))
            for name in accept:
                approving.accept(draft, name, by, reason)
        return self.check(as_of=draft.revision)

    def waive_defect(self, defect: str, *, by: str, reason: str) -> DefectResult:
        """The defect stays in the product, with a named person's consent."""
        by, reason = _signed(by, reason)
        with self._writing("defect waive", f"{by}: {reason}", [("defect", defect)]) as draft:
            return defects.move_defect(draft, defect, "waived", note=reason, approver=by)


def _signed(by: str, reason: str) -> tuple[str, str]:
    name, why = optional_text(by), optional_text(reason)
    if not (name and why):
        raise InputError("An approval needs the approver's name and a reason.")
    return name, why


def _names(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else [str(name) for name in names]
