"""An open database of campaigns."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Self, Unpack

from tracker.api.campaign import Campaign
from tracker.api.imports import ImportOptions, import_file
from tracker.api.logbook import Logbook
from tracker.api.public import public
from tracker.api.session import Listener, Session
from tracker.api.tokens import Tokens
from tracker.campaigns.apply_plan import apply_plan
from tracker.campaigns.importing.result import ImportResult
from tracker.campaigns.record import AsOf, Record
from tracker.campaigns.views import Status, status
from tracker.domain.access import Token
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.controls import Command
from tracker.domain.errors import InputError, NotFoundError, StoreError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.integrity import Verification
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan, Settings
from tracker.formats.source import FileLike, Readable, Source
from tracker.formats.values.arguments import optional_text, time_zone
from tracker.store import Store, schema


@public
class Database(Tokens):
    """Made by `tracker.connect`. It holds no transaction between calls."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Database {self._session.store.backend.name!r}>"

    def __contains__(self, name: str) -> bool:
        return self._session.store.has(name)

    def close(self) -> None:
        self._session.store.close()

    def _serve(self, patience: float, most_held_up: int) -> None:
        """Bounds how long a request waits for a lock, in seconds, and how many may."""
        turns = self._session.store.backend.turns
        turns.patience, turns.most_held_up = patience, most_held_up

    def acting_as(self, author: str, *, on_notice: Listener | None = None) -> "Database":
        """The same open database, written to under another name. Closing either closes both."""
        return Database(Session(self._session.store, author, on_notice or self._session.notify))

    def _for(self, token: Token, on_notice: Listener) -> "Database":
        """As its holder may see it."""
        return Database(Session(self._session.store.limited_to(token.campaigns), token.user, on_notice))

    def _store_once(self, key: str) -> None:
        """The next write raises `RepeatedError` if one under this key has been stored."""
        self._session.once = key

    def _begin(self) -> str | None:
        """Makes the database where there is none, and then returns its name."""
        store = self._session.store
        return store.backend.name if not store.open() and store.open(create=True) else None

    def campaign(self, name: str) -> Campaign:
        with self._session.reading(name) as record:
            return Campaign(self._session, record.name)

    def _logbook(self, name: str) -> Logbook:
        """Unlike `campaign`, it spends no query on the name, which the write checks anyway."""
        return Logbook(self._session, name)

    def campaigns(self, *, as_of: AsOf = None) -> list[Status]:
        """The status of each. Revisions are numbered within a campaign, so `as_of` is best a date here."""
        found = []
        with self._session.store.reading_all() as snapshots:
            for record in map(Record, snapshots):
                try:
                    beyond = str(as_of).isdecimal() and int(str(as_of)) > record.revision
                    found.append(status(record.at(None if beyond else as_of)))
                except NotFoundError:  # it did not exist then
                    continue
        return found

    def create_campaign(
        self,
        name: str,
        *,
        title: str | None = None,
        product: str | None = None,
        confidence: float = DEFAULT_CONFIDENCE,
        timezone: str | None = None,
    ) -> Campaign:
        settings = Settings(
            title=optional_text(title),
            product=optional_text(product),
            confidence=checked_confidence(confidence),
            timezone=time_zone(timezone),
        )
        with self._session.writing(name, "campaign create", create=True) as draft:
            if draft.revision > 1:
                raise InputError(
                    Advice(
                        'There is already a campaign "{name}". {apply} changes it.',
                        name=draft.name,
                        apply=Command("campaign apply"),
                    )
                )
            draft.put_plan_item(settings)
        return Campaign(self._session, draft.name)

    def apply(self, plan: FileLike | Source, *, reason: str | None = None) -> Campaign:
        """Creates the campaign that a plan describes, or changes what differs from it."""
        from tracker.formats.toml.plan import read_plan

        source = Source.read(plan)
        return self._apply(read_plan(source), source, reason)

    def _start(self, files: Sequence[Source], name: str | None) -> Campaign:
        """A new campaign, from a plan that came with its studies. It may be given another `name`."""
        from tracker.formats.toml.plan import plan_among, read_plan
        from tracker.formats.toml.study_sources import sent_or_stored

        source = plan_among(files)
        wanted = read_plan(source, sent_or_stored(files, None))
        return self._apply(replace(wanted, name=name or wanted.name), source, None, new=True)

    def _apply(self, wanted: Plan, source: Source, reason: str | None, *, new: bool = False) -> Campaign:
        stamp = (source.name, source.hash)
        with self._session.writing(wanted.name, "campaign apply", reason, source=stamp, create=True) as draft:
            if new and draft.revision > 1:
                raise InputError(f'There is already a campaign "{draft.name}". Give this one another name.')
            apply_plan(draft, wanted)
        for notice in source.notices:
            self._session.notify(notice)
        if not draft.writer.changed:
            self._session.notify("The campaign already agrees with the plan. Nothing changed.")
        return Campaign(self._session, draft.name)

    def import_file(
        self, campaign: str, file: Readable, *, create: bool = False, **options: Unpack[ImportOptions]
    ) -> ImportResult:
        """As `Campaign.import_file`; `create` makes the campaign, in the same transaction, where it is absent."""
        return import_file(self._session, campaign, file, create, options)

    def verify(self, hash: str | None = None) -> Verification:
        """Checks the database and each campaign's chain, and that `hash`, from an issued report, is in one."""
        from tracker.store.verifying import verify

        return verify(self._session.store, hash)

    def copy(self, target: str | os.PathLike[str]) -> list[str]:
        """Copies every campaign and token into an empty database of either kind. Returns the campaigns' names."""
        from tracker.store import copying

        with closing(Store(target)) as store:
            return copying.copy(self._session.store, store)

    def backup(self, file: str | os.PathLike[str]) -> Path:
        """Writes a new SQLite file, from either kind of database, while others go on writing. Returns its path."""
        from tracker.store import copying

        return copying.back_up(self._session.store, file)

    def upgrade(self) -> str:
        """Returns the schema's number. `connect` has already backed up and upgraded an older database."""
        self._session.store.must_exist()
        if self._session.store.backend.reads_a_copy:
            raise StoreError(f"{self._session.store.backend.name} is read-only, and was not upgraded.")
        return schema.VERSION


@naming_wrong_types
def connect(
    database: str | os.PathLike[str] | None = None, *, author: str | None = None, on_notice: Listener | None = None
) -> Database:
    """Opens a SQLite file or a PostgreSQL URL: by default $TRACKER_DB, or else ./tracker.db.

    Nothing is created until a campaign is. Notices go to `on_notice`, or else to the logger "tracker".
    """
    return Database(Session.open(database, author, on_notice))
