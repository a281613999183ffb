"""What people have signed or handed in: approvals, evidence files and issued reports."""

from dataclasses import dataclass
from typing import Literal

from tracker.domain.shown import Shown

Decision = Literal["waiver", "close-out", "acceptance"]
Subject = Literal["test", "defect", "requirement"]


@dataclass(frozen=True, slots=True)
class Approval:
    decision: Decision
    subject: str  # a requirement's id; for an acceptance, a concern's
    approver: str
    reason: str
    basis: str  # a digest of what was approved; the approval lapses when that changes
    time: str  # ISO, UTC
    configuration: str | None = None  # the current one then
    reference: str | None = None  # the document that a close-out rests on


@dataclass(frozen=True, slots=True)
class Evidence:
    number: int
    subject: Subject
    key: str  # a test's or requirement's id, or a defect's number
    name: str
    hash: str  # SHA-256, under which its `Content` is kept
    size: int
    note: str | None = None


@dataclass(frozen=True, slots=True)
class IssuedReport(Shown):
    number: int
    kind: str
    revision: int  # the one that it shows
    name: str
    language: str
    version: str  # of the program
    hash: str
    size: int
    time: str  # ISO, UTC
    qualified: bool | None = None


@dataclass(frozen=True, slots=True)
class Content:
    """A file's bytes, kept once however often it is attached."""

    hash: str
    data: bytes
