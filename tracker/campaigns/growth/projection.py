"""A campaign's MTBF once its delayed fixes are in."""

from dataclasses import replace

from tracker.campaigns.growth.fits import confidence_of
from tracker.campaigns.growth.model_data import order_notes, timed_sightings, timeline
from tracker.campaigns.growth.series import series
from tracker.campaigns.record import Record
from tracker.campaigns.selection import EVERYTHING, Selection
from tracker.domain.controls import Command, Option
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.text import listed
from tracker.growth import projection
from tracker.growth.projection import Projection


def project(record: Record, selection: Selection = EVERYTHING, confidence: float | None = None) -> Projection:
    data = series(record, selection)
    if not data.run:
        raise InputError("There is no counted test to project from.")
    line = timeline(data)
    seen = timed_sightings(data, line, repeats=True)
    for what, missing, how in (
        (
            "the time of every failure",
            [d.id for time, d in seen if time is None],
            Command("defect link", Option("time")),
        ),
        (
            "every defect's class",
            [d.id for _, d in seen if d.fix_class is None],
            Command("defect edit", Option("fix_class")),
        ),
    ):
        if missing:
            ids = listed(list(dict.fromkeys(missing)))
            raise InputError(
                Advice(
                    "A projection needs {what}, and these lack it: {ids}. Use {how}, or a defect list.",
                    what=what,
                    ids=ids,
                    how=how,
                )
            )
    failures = [(time or 0.0, defect.id, defect.fix_class or "", defect.effectiveness) for time, defect in seen]
    result = projection.project(
        sorted(failures, key=lambda failure: failure[:2]), line.hours, confidence=confidence_of(record, confidence)
    )
    return replace(result, notes=(*result.notes, *order_notes(data, line), *data.scope))
