"""One study being assessed: its keys, the files that it names, and its way to a campaign's measurements."""

from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from tracker.assess.results import Assessment
from tracker.campaigns.record import Record
from tracker.domain.errors import InputError, suggestion
from tracker.domain.estimate import DEFAULT_CONFIDENCE, checked_confidence
from tracker.domain.lazy import Lazy
from tracker.domain.notes import Caution, Note
from tracker.domain.records import Measurement
from tracker.formats.instruments.channels import Channel
from tracker.formats.source import Source
from tracker.formats.tables.matrix import read_matrix
from tracker.formats.tables.numeric_table import NumericTable
from tracker.formats.toml.sections import Section, as_number, read_toml
from tracker.formats.traces import read_channel

KINDS = (
    "tolerance",
    "curve",
    "excursion",
    "stress-strength",
    "limit-state",
    "system",
    "capacity",
    "damage",
    "fatigue",
    "panel",
    "box",
    "life",
)
_READERS = Lazy("tracker.campaigns.studies", {kind: f"{kind.replace('-', '_')}:assess" for kind in KINDS})
COMMON_KEYS = ("kind", "title", "confidence", "campaign", "decimal")
_DEEPEST = 8


@dataclass(frozen=True, slots=True)
class Intake:
    """Which logged results a study may take, where a requirement narrows them; and what it then took."""

    tests: frozenset[str] | None = None  # None for any
    unfiltered: frozenset[str] = frozenset()  # tests to take whatever the study's own filters say
    one_per_article: bool = False  # its worst
    high_is_worse: frozenset[str] = frozenset()  # of the variables, which have no limit to tell that by
    strays: tuple[Measurement, ...] = ()  # to take beside those on record
    running: bool = False  # whether to take the values of running tests
    taken: set[str] = field(default_factory=set, compare=False)  # tests
    shared: set[str] = field(default_factory=set, compare=False)  # articles that gave several results
    variables: set[str] = field(default_factory=set, compare=False)


@dataclass(frozen=True, slots=True)
class Study:
    keys: Section
    files: Mapping[str, str]  # the text of each file that it names
    record: Callable[[str | None], Record]  # a campaign, by the name that the study gives if it gives one
    confidence: float = DEFAULT_CONFIDENCE
    executor: Executor | None = None
    campaign: str | None = None
    notes: list[Note] = field(default_factory=list)  # on its inputs; they join the result's
    depth: int = 0
    intake: Intake = field(default_factory=Intake)

    def allow(self, *keys: str | Collection[str]) -> None:
        """All the keys that this kind may have, beside the common ones."""
        self.keys.allow(
            [*COMMON_KEYS, *(key for group in keys for key in ([group] if isinstance(group, str) else group))]
        )

    def table(self, section: Section, key: str) -> NumericTable:
        """The table in the file that `key` names."""
        return NumericTable(self._file(section, key), self.keys.text("decimal"))

    def matrix(self, section: Section, key: str) -> tuple[list[str], list[list[float]]]:
        """The names of its rows, and the rows."""
        return read_matrix(self._file(section, key), self.keys.text("decimal"))

    def channel(self, section: Section, key: str, like: str) -> Channel:
        """The one that `column` names, of a logger's file. `like` is a unit of the kind that it should have."""
        file, decimal = self._file(section, key), self.keys.text("decimal")
        return read_channel(file, section.text("column"), like, decimal, section.text("unit"))

    def part(self, section: Section, key: str, confidence: float) -> Assessment:
        """Another study at `confidence`: the file that `key` names, or else `section` itself."""
        if self.depth == _DEEPEST:
            section.refuse("the studies name one another in a circle, or nest too deeply.")
        keys = read_toml(self._file(section, key)) if key in section else section
        return assess(replace(self, keys=keys, confidence=confidence, notes=[], depth=self.depth + 1))

    def _file(self, section: Section, key: str) -> Source:
        name = section.needed(key, section.text(key))
        if name not in self.files:
            section.refuse(f'{key} should name a .csv, .tsv, .txt, .dat, .lvm or .toml file, not "{name}".')
        return Source(name, self.files[name].encode())


def assess(study: Study) -> Assessment:
    keys = study.keys
    kind = keys.needed("kind", keys.text("kind")).lower()
    if kind not in KINDS:
        keys.refuse(f'there is no kind of study "{kind}".{suggestion(kind, KINDS)}')
    study = replace(study, campaign=keys.text("campaign") or study.campaign)
    try:
        result: Assessment = _READERS[kind](study)
    except InputError as error:
        if error.place:
            raise
        keys.refuse(error.message)
    notes = dict.fromkeys((*result.notes, *study.notes))
    return replace(result, notes=tuple(sorted(notes, key=lambda note: not isinstance(note, Caution))))


def stated_confidence(keys: Section) -> float | None:
    return keys.checked("confidence", lambda value: checked_confidence(as_number(value)))
