"""Assesses a study file. A database is opened only where the study asks for a campaign."""

import os
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import ExitStack
from functools import cache
from typing import Any

from tracker.api.database import Database, connect
from tracker.api.pictures import plotted
from tracker.assess.results import Assessment
from tracker.campaigns.record import AsOf, Record
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.notes import Advice
from tracker.formats.source import FileLike, Source
from tracker.formats.toml.sections import read_toml
from tracker.formats.toml.studies import named_files


@naming_wrong_types
def assess_study(
    study: FileLike,
    *,
    database: Database | str | os.PathLike[str] | None = None,
    campaign: str | None = None,
    confidence: float | None = None,
    as_of: AsOf = None,
    executor: Executor | None = None,
) -> Assessment:
    """The confidence is by default the study's, else its campaign's, else 0.9. `campaign` overrules the study's."""
    from tracker.campaigns.studies.study import Study, assess, stated_confidence

    source = Source.read(study)
    keys = read_toml(source)
    with ExitStack() as stack:
        record = _opener(stack, database, campaign, as_of)
        level = stated_confidence(keys) if confidence is None else checked_confidence(confidence)
        if level is None:
            named = campaign or keys.text("campaign")
            level = record(named).plan.settings.confidence if named else DEFAULT_CONFIDENCE
        return assess(Study(keys, named_files(source), record, level, executor))


@naming_wrong_types
def plot_study(result: Assessment, output: FileLike | None = None, *, ax: object = None) -> Any:
    """Draws a study's plots, with its figures and caveats."""
    from tracker.reporting.charts.study import study_sheet

    return plotted(lambda: study_sheet(result), output, ax)


def _opener(
    stack: ExitStack, database: Database | str | os.PathLike[str] | None, campaign: str | None, as_of: AsOf
) -> Callable[[str | None], Record]:
    @cache
    def opened() -> Database:
        return database if isinstance(database, Database) else stack.enter_context(connect(database))

    @cache
    def record(name: str | None) -> Record:
        name = campaign or name
        if name is None:
            raise InputError(
                Advice(
                    'it takes logged values, so it needs campaign = "NAME", or {campaign}.', campaign=Option("campaign")
                )
            )
        return stack.enter_context(opened()._session.reading(name, as_of))

    return record
