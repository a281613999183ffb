"""What a doubt is: a stricter reading of the record, with what to tell the user of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from tracker.campaigns.qualification.reading import Reading
from tracker.campaigns.qualification.signatures import News


@dataclass(frozen=True, slots=True)
class Settled:
    reading: Reading
    news: News  # what is in doubt, and how to clear it


Doubt = Callable[[Reading], Settled | None]


def settled(reading: Reading, doubts: Iterable[Doubt]) -> tuple[Reading, dict[Doubt, News]]:
    """The reading with these doubts settled in turn, and those of them that arose."""
    arisen = {}
    for doubt in doubts:
        if found := doubt(reading):
            reading, arisen[doubt] = found.reading, found.news
    return reading, arisen
