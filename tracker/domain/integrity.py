"""What a check of a database found."""

from dataclasses import dataclass

from tracker.domain.notes import Note
from tracker.domain.shown import Shown


@dataclass(frozen=True, slots=True)
class Chain:
    """One campaign's revisions."""

    campaign: str
    intact: bool
    revision: int | None = None  # the latest, with its hash; both None where the chain is damaged
    hash: str | None = None
    first_damaged: int | None = None  # None too where the damage belongs to no revision
    problem: Note | None = None


@dataclass(frozen=True, slots=True)
class Anchor:
    """Where a hash that was kept outside the database stands in an intact chain."""

    campaign: str
    revision: int
    report: int | None = None  # the issued report, where it is the hash of a file and not of a revision


@dataclass(frozen=True, slots=True)
class Verification(Shown):
    intact: bool  # nothing is damaged, and a hash that was asked about was found
    campaigns: tuple[Chain, ...]
    problems: tuple[Note, ...]  # beyond any one campaign
    found: tuple[Anchor, ...]
