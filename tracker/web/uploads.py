"""Imports an uploaded file, with no way round the roles."""

from typing import Unpack

from tracker.api.imports import ImportOptions
from tracker.campaigns.importing.result import ImportResult
from tracker.formats.archive.document import is_archive
from tracker.formats.results import text_of
from tracker.formats.source import ReadOptions, Source
from tracker.web.access import Visitor, require, require_every_campaign


def import_upload(
    visitor: Visitor, name: str, source: Source, *, create: bool = False, **options: Unpack[ImportOptions]
) -> ImportResult:
    """A JSON export carries approvals and authors, so only an approver may restore one."""
    if create and name not in visitor.db:
        require_every_campaign(visitor)
    if not visitor.allows("approve"):
        text = text_of(Source(source.label, source.data), ReadOptions(encoding=options.get("encoding")))
        if text is not None and is_archive(text):
            require(visitor, "approve", "Restoring a JSON export")
    return visitor.db.import_file(name, source, create=create, **options)
