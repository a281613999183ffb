"""The bytes of evidence files and issued reports, each kept once under its hash."""

import hashlib
from pathlib import PureWindowsPath

from tracker.campaigns.draft import Draft
from tracker.campaigns.record import Record
from tracker.domain.controls import Command
from tracker.domain.errors import StoreError
from tracker.domain.notes import Advice
from tracker.domain.signoff import Content
from tracker.domain.text import checked_name


def keep(draft: Draft, data: bytes) -> str:
    digest = hashlib.sha256(data).hexdigest()
    if not draft.snapshot.all(Content, hash=digest):
        draft.writer.add(Content(digest, data))
    return digest


def checked_content(record: Record, digest: str, name: str) -> bytes:
    for content in record.snapshot.all(Content, hash=digest):
        if isinstance(content.data, bytes) and hashlib.sha256(content.data).hexdigest() == digest:
            return content.data
    raise StoreError(
        Advice(
            "The stored copy of {name} is missing or does not match its hash, so it was not fetched. Run "
            "{verify}, and take the file from a backup.",
            name=name,
            verify=Command("db verify"),
        )
    )


def bare_name(name: str) -> str:
    """Without the folders of any system: an upload may bring those of the sender's."""
    return checked_name(PureWindowsPath(name).name, "A file's name")
