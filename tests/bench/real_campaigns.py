"""The public records that the bounds and forecasts are tried on, each as counts by test or by equal interval."""

import csv
import json
import sys

import numpy as np

from tests.growth.published import load
from tests.support import SHARED_DATA

INTERVALS = 60  # for a record of failure times
# The rest of that folder repeats one of these, has under 20 steps, or has steps of unequal size.
COUNTED = {
    "software": [
        "tohma",
        *(f"musa_{name}_daily" for name in ("sys1", "sys3", "sys4", "sys17", "sys27", "ss1a", "ss3")),
    ],
    "hardware": ["ariane1to4_launches", "ariane5_launches"],
}
TIMED = {
    "software": {"ntds": 250},
    "hardware": {"mil189_exact27": 300, "crow_extended56": 400, "nist_case_study1": 1500, "reliawiki_duane23": None},
}
FLEETS = ("crow_1974", "valve_seats")


def table(name):
    if not SHARED_DATA.is_dir():
        sys.exit("The public records are not beside the checkout, in ../shared/data.")
    return list(csv.DictReader((SHARED_DATA / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def campaigns():
    """(kind, counts) of each file in the folder of campaigns."""
    tables = {path.name: table(f"campaigns/{path.stem}") for path in sorted(SHARED_DATA.glob("campaigns/*.csv"))}
    files = json.loads((SHARED_DATA / "campaigns/index.json").read_text(encoding="utf-8"))["files"]
    return [(files[name]["kind"], np.array([float(row["defects"]) for row in rows])) for name, rows in tables.items()]


def others():
    """(kind, counts) of the growth and life data that make a series."""
    found = [(kind, load(f"{name}.csv").counts) for kind, names in COUNTED.items() for name in names]
    found += [(kind, binned(load(f"{n}.csv").times, end)) for kind, ends in TIMED.items() for n, end in ends.items()]
    return found + [("hardware", fleet(table(f"life/{name}"))) for name in FLEETS]


def binned(times, end):
    """Without an end, the last failure closed the record and is left out."""
    times, end = (times, end) if end else (times[:-1], times[-1])
    return np.histogram(times, np.linspace(0, end, INTERVALS + 1))[0].astype(float)


def fleet(rows):
    """Failures by age, for as long as every article was watched."""
    end = min(float(row["time"]) for row in rows if row["failed"] == "0")
    return binned([float(row["time"]) for row in rows if row["failed"] == "1"], end)
