"""Keeps the record of a test campaign, and says how reliability has grown and how much ground is covered.

with tracker.connect("valve.db") as db:
    valve = db.create_campaign("valve")
    valve.log(defects=1, measurements={"pressure": "10.2 MPa"})
    print(valve.growth().reliability.lower)

It is also a plugin of pytest, which need not touch it: PYTEST_DONT_REWRITE.
"""

from typing import TYPE_CHECKING

from tracker.domain.errors import ConflictError, FileError, InputError, NotFoundError, StoreError, TrackerError
from tracker.domain.lazy import Lazy

if TYPE_CHECKING:
    from tracker import assess, coverage, growth, planning
    from tracker.api.campaign import Campaign
    from tracker.api.database import Database, connect
    from tracker.api.demo import demo
    from tracker.api.planning import compare_variants, plot_plan, write_design
    from tracker.api.remote import send
    from tracker.api.studies import assess_study, plot_study

__all__ = [
    "Campaign",
    "ConflictError",
    "Database",
    "FileError",
    "InputError",
    "NotFoundError",
    "StoreError",
    "TrackerError",
    "assess",
    "assess_study",
    "compare_variants",
    "connect",
    "coverage",
    "demo",
    "growth",
    "planning",
    "plot_plan",
    "plot_study",
    "send",
    "write_design",
]

# Loaded on first use: the numerics need no database, and logging needs no numerics.
_LAZY = Lazy(
    __name__,
    {
        **{package: package for package in ("assess", "coverage", "growth", "planning")},
        "Campaign": "api.campaign:Campaign",
        "Database": "api.database:Database",
        "connect": "api.database:connect",
        "demo": "api.demo:demo",
        "send": "api.remote:send",
        **{name: f"api.planning:{name}" for name in ("compare_variants", "plot_plan", "write_design")},
        **{name: f"api.studies:{name}" for name in ("assess_study", "plot_study")},
    },
)
if not TYPE_CHECKING:
    __getattr__, __dir__ = _LAZY.attribute, _LAZY.listing
