"""A campaign out to a file or a DataFrame, and a JSON export back in."""

from pathlib import Path
from typing import TYPE_CHECKING

from tracker.api.session import Handle, Session
from tracker.campaigns.importing.result import ImportResult
from tracker.campaigns.record import AsOf
from tracker.domain.records import Revision
from tracker.formats.output import PathLike, checked_output, write_atomically
from tracker.formats.values.words import word
from tracker.store import Store
from tracker.store.engine import MEMORY

if TYPE_CHECKING:
    import pandas as pd


class Exports(Handle):
    def export(self, output: PathLike, *, table: str | None = None, as_of: AsOf = None) -> Path:
        """Writes .csv or .xlsx; .json, with every revision; or the plan as .toml. `table` names one table."""
        from tracker.campaigns.exporting import ENDINGS

        path = checked_output(output, ENDINGS, self._session.store.backend.file)
        content, notices = self._exported(path.suffix, table, as_of)
        write_atomically(path, content)
        for notice in notices:
            self._session.notify(notice)
        return path

    def export_bytes(self, format: str = "json", *, table: str | None = None, as_of: AsOf = None) -> bytes:
        """What `export` would write to a file that ends in `format`."""
        content, notices = self._exported(format, table, as_of)
        for notice in notices:
            self._session.notify(notice)
        return content

    def frame(self, table: str = "tests", *, as_of: AsOf = None) -> "pd.DataFrame":
        """Its "tests", "measurements", "defects" or "history" of growth, as a DataFrame. It needs pandas."""
        from tracker.campaigns.frames import frame

        with self._reading(as_of) as record:
            return frame(record, table)

    def _exported(self, format: str, table: str | None, as_of: AsOf) -> tuple[bytes, list[str]]:
        from tracker.campaigns.exporting import ENDINGS, export

        ending = word(format.removeprefix("."), {name[1:]: name[1:] for name in ENDINGS}, "An export's format")
        with self._reading(as_of) as record:
            return export(record, f".{ending}", table)


def restore(session: Session, name: str, text: str, *, create: bool, dry_run: bool, file: str = "") -> ImportResult:
    """Takes in a JSON export, in one transaction. `file` is the name that the result shows."""
    from tracker.campaigns.exporting import from_archive, restore_history

    history, store = from_archive(text), session.store
    if create and dry_run and not store.has(name):  # a trial must not leave a database behind
        store = Store(MEMORY)
    with store.writing(name, Revision(0, "", session.author, "import"), create=create, keep=not dry_run) as writer:
        result = restore_history(writer, history, file, dry_run=dry_run)
    for notice in result.notices:
        session.notify(notice)
    return result
