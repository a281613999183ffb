"""Runs that lacked a planned measurement, and became successes without it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from tracker.campaigns.digests import Fact
from tracker.campaigns.qualification.signatures import News
from tracker.campaigns.record import Record
from tracker.domain.notes import Note
from tracker.domain.plan import PlannedTest
from tracker.domain.text import fold, listed


def excused_runs(record: Record) -> Iterator[tuple[str, News]]:
    """By the id of a concern. The plan was eased, or the test is no longer a run of that planned one."""
    terms = defaultdict(list)
    for version in record.snapshot.versions(PlannedTest):
        terms[fold(version.record.id)].append(version)
    spelt = {fold(characteristic.name): characteristic.name for characteristic in record.plan.characteristics}
    measured = cache(record.values.tests_with_a_reading_of)
    lacked: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for run in record.test_versions if terms else ():
        test = record.ledger.tests[record.ledger.place[run.record.id]]
        for asked in terms.get(fold(run.record.planned or ""), ()) if test.success else ():
            if max(run.added, asked.added) < min(run.retired or math.inf, asked.retired or math.inf):
                for name in asked.record.measures:
                    if test.id not in measured(spelt.get(fold(name), name)):
                        lacked[asked.record.id][name].add(test.id)
    for planned, by_name in lacked.items():
        for name, tests in by_name.items():
            note = Note(
                "{id} was to measure {name}. It was not measured in {ids}, yet a success is now counted there.",
                id=planned,
                name=name,
                ids=listed(sorted(tests, key=record.ledger.place.__getitem__)),
            )
            yield f"planned:{planned}", News(Fact.measurement_excused(name, tests), note)
