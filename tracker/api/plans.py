"""A campaign's plan: read whole, or changed from a page or over HTTP. Each change is an ordinary revision."""

from collections.abc import Mapping, Sequence

from tracker.api.session import Handle
from tracker.campaigns.apply_plan import apply_plan
from tracker.campaigns.history import changes
from tracker.campaigns.record import AsOf
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.plan import Plan
from tracker.domain.plan_tables import PlanTable
from tracker.domain.text import fold
from tracker.formats.source import Source


class Plans(Handle):
    def plan(self, *, as_of: AsOf = None) -> Plan:
        with self._reading(as_of) as record:
            return record.plan

    def _upload_plan(self, files: Sequence[Source], reason: str | None, *, dry_run: bool = False) -> list[str]:
        """Applies a plan that came with its studies, and reads no file. Returns what it changed."""
        from tracker.formats.toml.plan import plan_among, read_plan
        from tracker.formats.toml.study_sources import sent_or_stored

        source = plan_among(files)
        stamp = source.name, source.hash
        with self._session.writing(self.name, "campaign apply", reason, source=stamp, keep=not dry_run) as draft:
            self._refuse_if_changed(draft, [("plan", "")])
            wanted = read_plan(source, sent_or_stored(files, draft.plan), draft.plan.settings)
            if fold(wanted.name) != fold(self.name):
                raise InputError(
                    f'It is the plan of "{wanted.name}". To use it here, write name = "{self.name}" in it.'
                )
            draft.notices += source.notices
            apply_plan(draft, wanted)
            return list(changes.written_to_the_plan(draft))

    def _put_in_plan(
        self, table: PlanTable, name: str | None, texts: Mapping[str, str], files: Sequence[Source], reason: str | None
    ) -> str:
        """Changes the keys of the item `name`; or with none, adds an item. Returns its name."""
        from tracker.formats.plan_tables.cells import Notation
        from tracker.formats.plan_tables.items import read_item, with_items
        from tracker.formats.toml.study_sources import sent_or_stored

        with self._writing("plan edit", reason, [("plan", f"{table.noun} {name}")] if name else []) as draft:
            plan = draft.plan
            if name is None and table.find(plan, texts[table.key]):
                raise InputError(f'The plan already has the {table.noun} "{texts[table.key]}". Edit that one.')
            old = None if name is None else item_named(plan, table, name)
            item = read_item(plan, table, old, texts, Notation(), sent_or_stored(files, plan))
            apply_plan(draft, with_items(plan, table, [item]))
        return str(getattr(item, table.key))

    def _remove_from_plan(self, table: PlanTable, name: str, reason: str | None) -> None:
        from tracker.formats.plan_tables.items import without_item

        with self._writing("plan edit", reason, [("plan", f"{table.noun} {name}")]) as draft:
            apply_plan(draft, without_item(draft.plan, table, item_named(draft.plan, table, name)))

    def _edit_settings(self, texts: Mapping[str, str], reason: str | None, logo: Source | None = None) -> None:
        from tracker.formats.plan_tables.items import with_settings
        from tracker.formats.toml.report import with_logo

        with self._writing("plan edit", reason, [("plan", "settings")]) as draft:
            plan = with_settings(draft.plan, texts)
            apply_plan(draft, with_logo(plan, logo.name, logo) if logo else plan)


def item_named(plan: Plan, table: PlanTable, name: str) -> object:
    if item := table.find(plan, name):
        return item
    raise NotFoundError(f'The plan has no {table.noun} "{name}".')
