"""Where a run goes: a database or a server. Its folder holds what has not got there yet."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from tracker.api.database import connect
from tracker.api.folders import Outcome, take_files
from tracker.api.remote import Remote
from tracker.campaigns.importing.result import ImportResult
from tracker.domain.errors import StoreError
from tracker.formats.output import write_atomically
from tracker.formats.plain import plain
from tracker.formats.source import Source
from tracker.formats.stations.runs import fingerprint

ENDING = ".jsonl"


class Destination:
    def __init__(self, name: str, results: Path, database: str | None, server: str | None) -> None:
        self.name, self._database = name, database
        self._remote = None if server is None else Remote(server, name)
        # One campaign's files must never go to another, so names that would share a folder are told apart.
        self.folder = results / (name if re.fullmatch(r"\w[\w-]{0,80}", name) else fingerprint(name))
        self.notices: list[str] = []

    def plan(self) -> dict[str, Any] | None:
        """As JSON. Where the destination is down, the one that was last seen, if any."""
        kept = self.folder / ".plan.json"
        try:
            plan = self._fetched_plan()
        except StoreError as error:
            with suppress(OSError, ValueError):
                plan = json.loads(kept.read_bytes())
                self.notices.append(f"{error} The limits are those of the last run.")
                return dict(plan)
            self.notices.append(f"{error} The plan's limits will be applied once the results are stored.")
            return None
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(kept, json.dumps(plan).encode())
        return plan

    def deliver(self) -> Iterator[tuple[Path, Outcome]]:
        """Every file that waits, the oldest first. Those that are stored move into `stored`."""
        waiting = sorted(self.folder.glob(f"*{ENDING}"))
        for name, outcome in take_files(waiting, self._take, self.notices.append, watch=False):
            file = Path(name)
            if isinstance(outcome, ImportResult):
                with suppress(OSError):  # if it stays, it is sent again and adds nothing
                    (self.folder / "stored").mkdir(exist_ok=True)
                    file.replace(self.folder / "stored" / file.name)
            yield file, outcome

    def _fetched_plan(self) -> dict[str, Any]:
        if self._remote:
            return self._remote.plan()
        with connect(self._database, on_notice=self.notices.append) as db:
            return dict(plain(db.campaign(self.name).plan()))

    def _take(self, source: Source) -> ImportResult:
        if self._remote:
            return self._remote.import_file(source, {})
        with connect(self._database, on_notice=lambda _: None) as db:  # the result carries them
            return db.import_file(self.name, source)
