"""The demo: a simulated campaign that goes in through the ordinary import."""

import os
from dataclasses import dataclass
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import NamedTuple

from tracker.api.campaign import Campaign
from tracker.api.database import Database, connect
from tracker.domain.argument_types import naming_wrong_types
from tracker.domain.controls import Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.formats.source import Source

_PLAN = "plan.toml"
_REPORTS = {"progress.html": "progress", "qualification.html": "qualification"}
_DATABASE = "tracker.db"


class _Example(NamedTuple):
    campaign: str
    folder: str
    results: tuple[str, ...]
    studies: tuple[str, ...]
    retests: dict[str, str]  # by test, the defects whose fixes it verified


_ACTUATOR = _Example(
    "actuator",
    "examples",
    ("tests.csv", "measurements.csv", "defects.csv"),
    ("stall-force.toml",),
    {"T08": "D1 D2 D3 D5 D6", "T11": "D7 D8", "T13": "D4 D9", "T18": "D11", "T21": "D12", "T25": "D10"},
)
_GEARBOX = _Example(
    "gearbox", "examples/endurance", ("tests.csv", "defects.csv"), ("life.toml", "life-a.toml"), {"E5": "D1 D2"}
)


@dataclass(frozen=True, slots=True)
class Demo:
    folder: Path
    database: str
    campaign: str
    reports: tuple[Path, ...]


@naming_wrong_types
def demo(folder: str | os.PathLike[str] | None = None, *, database: str | None = None, endurance: bool = False) -> Demo:
    """Builds the demo in `folder`, which must hold none of its files; by default in a new one.

    With `endurance`, it is a small campaign of articles that run side by side.
    """
    example = _GEARBOX if endurance else _ACTUATOR
    inputs = ("README.md", _PLAN, *example.studies, *example.results)
    home = _new_folder() if folder is None else Path(folder)
    if home.exists() and not home.is_dir():
        raise InputError(f"{home} is a file. Name a folder for the demo.")
    for name in (*inputs, *_REPORTS, _DATABASE):
        if os.path.lexists(home / name):
            raise InputError(f"{home / name} is already there, and the demo overwrites nothing. Name another folder.")
    database = database or str(home / _DATABASE)
    with connect(database, author="demo") as db:
        if example.campaign in db:
            raise InputError(
                Advice(
                    'That database already has a campaign "{campaign}". Run the demo without {database}.',
                    campaign=example.campaign,
                    database=Option("database"),
                )
            )
        home.mkdir(parents=True, exist_ok=True)
        for name in inputs:
            (home / name).write_bytes(files("tracker").joinpath(f"{example.folder}/{name}").read_bytes())
        campaign = load_demo(db, endurance=endurance)
        reports = tuple(campaign.report(kind, home / name) for name, kind in _REPORTS.items())
    return Demo(home, database, example.campaign, reports)


def load_demo(db: Database, *, endurance: bool = False) -> Campaign:
    """Puts its campaign into an open database, and writes no file."""
    example = _GEARBOX if endurance else _ACTUATOR
    home = files("tracker").joinpath(example.folder)
    inputs = {
        name: Source(name, home.joinpath(name).read_bytes()) for name in (_PLAN, *example.studies, *example.results)
    }
    campaign = db._start(list(inputs.values()), None)
    for name in example.results:
        campaign.import_file(inputs[name])
    for test, defects in example.retests.items():
        for defect in defects.split():
            campaign.verify_defect(defect, test=test)
    if not endurance:
        campaign.approve(
            close="R6",
            by="Quality inspector (simulated)",
            reason="All dimensions conform.",
            reference="inspection record IR-7 (simulated)",
        )
    return campaign


def _new_folder() -> Path:
    names = (Path("tracker-demo" if number == 1 else f"tracker-demo-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
