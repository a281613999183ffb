"""A table as a logger, an oscilloscope or a testing machine saves it: samples, with settings around them."""

from dataclasses import dataclass, replace
from itertools import pairwise

from tracker.domain.controls import Option
from tracker.domain.entries import Batch
from tracker.domain.errors import InputError
from tracker.domain.notes import Advice
from tracker.domain.plan import Plan
from tracker.domain.text import listed
from tracker.formats.instruments.beside import blocks_beside_settings
from tracker.formats.instruments.blocks import Block, split_blocks
from tracker.formats.instruments.heading import describes_channels, ends_with_units
from tracker.formats.instruments.increments import states_spacing
from tracker.formats.instruments.plain_table import plain_grids
from tracker.formats.instruments.samples import SEARCHED, Opening
from tracker.formats.instruments.settings import Setting, tell_of_settings
from tracker.formats.instruments.spacing_columns import without_spacing_columns
from tracker.formats.shapes import read_grid
from tracker.formats.source import ReadOptions
from tracker.formats.tables.grid import Grid
from tracker.formats.tables.headers import Vocabulary
from tracker.formats.tables.position import is_steady, names_counter, unit_in_header
from tracker.formats.values.dates import clock_seconds, is_day

_OF_RESULTS = {"test", "outcome", "characteristic", "defect", "defects", "cumulative_defects", "successes", "trials"}
_OF_TESTS = {"article", "stage", "kind", "category", "configuration", "operator", "title"}
_MANY_ROWS = 20
_LOGGED_APART = 60  # seconds; rows that are further apart may be tests


@dataclass(frozen=True, slots=True)
class LoggerFile:
    grids: list[Grid]  # each with its header as its first row
    settings: list[Setting]
    notices: list[str]

    def batches(
        self, stem: str, vocabulary: Vocabulary, plan: Plan, options: ReadOptions, sheet: str | None = None
    ) -> list[Batch]:
        batches = [
            read_grid(grid, stem, vocabulary, plan, replace(options, header_row=grid.first_number), sheet)
            for grid in self.grids
        ]
        batches[0].notices += dict.fromkeys(self.notices)
        tell_of_settings(batches[0], self.settings)
        return batches


def read_logger_text(text: str, vocabulary: Vocabulary, options: ReadOptions) -> LoggerFile | None:
    """None for any other table. That is told from its first lines, so that it is not read twice."""
    if options.header_row is not None:
        return None
    opening = Opening(text, options.delimiter)
    if not opening.run:
        return None
    sample = opening.sample()
    if not _is_logged(sample, vocabulary):
        if vocabulary.test and len(sample.rows) < SEARCHED and ends_with_units(sample.rows):
            raise InputError("it has a header but no rows.")
        return None
    return _logger_file(opening.whole(vocabulary), vocabulary, options)


def read_logger_grid(grid: Grid, vocabulary: Vocabulary, options: ReadOptions) -> LoggerFile | None:
    if options.header_row is not None or grid.merged:
        return None
    if not _is_logged(replace(grid, rows=grid.rows[:SEARCHED]), vocabulary):
        return None
    return _logger_file(grid, vocabulary, options)


def _blocks(grid: Grid, vocabulary: Vocabulary) -> tuple[list[Block], list[Setting]]:
    """None of a table of results, nor of numbers that nothing names."""
    if _are_samples(beside := blocks_beside_settings(grid), vocabulary):
        return beside, []
    grid, spacing = without_spacing_columns(grid)
    blocks, footer = split_blocks(grid, vocabulary)
    for block in blocks[:1]:
        block.settings += spacing
    return (blocks, footer) if _are_samples(blocks, vocabulary) else ([], [])


def _are_samples(blocks: list[Block], vocabulary: Vocabulary) -> bool:
    if not blocks or not blocks[0].width or _fields(blocks[0], vocabulary) & _OF_RESULTS:
        return False
    return bool(blocks[0].names) or describes_channels(blocks[0].settings) or states_spacing(blocks[0].settings)


def _fields(block: Block, vocabulary: Vocabulary) -> set[str | None]:
    """`No.` may count samples as well as tests, so it says nothing unless it is mapped."""
    columns = (vocabulary.column(index, name) for index, name in enumerate(block.names))
    return {column.field for column in columns if column.rank < 0 or not names_counter(column.header)}


def _is_logged(sample: Grid, vocabulary: Vocabulary) -> bool:
    blocks, _ = _blocks(sample, vocabulary)
    if blocks and vocabulary.test is None and _is_no_test_log(blocks[0], vocabulary):
        cause = (
            "it has settings and samples, as an instrument's file of one test does. Name that test with {id}. "
            "If each row is a test, name the column that tells them apart with {map}."
        )
        raise InputError(Advice(cause, id=Option("test", "ID"), map=Option("map", {"test": "COLUMN"})))
    return bool(blocks and vocabulary.test)


def _is_no_test_log(block: Block, vocabulary: Vocabulary) -> bool:
    """It has settings, and its rows follow each other as only samples do."""
    if not block.settings or _fields(block, vocabulary) & _OF_TESTS:
        return False
    dated = any(map(is_day, block.rows[0]))
    if not block.names or (states_spacing(block.settings) and not dated):
        return True
    if (time := block.time_column) is not None:
        may_be_tests = dated or vocabulary.field_of(block.names[0]) == "test"
        return not may_be_tests or unit_in_header(block.names[time]) in ("s", "ms") or _are_close(block.seen(time))
    first = block.seen(0)
    numbered = names_counter(block.names[0]) or (
        all(map(str.isdecimal, first)) and not vocabulary.known(block.names[:1])
    )
    return not dated and not numbered and len(first) >= _MANY_ROWS and is_steady(first)


def _are_close(times: list[str]) -> bool:
    """Seconds apart; or, over many rows, evenly apart."""
    seconds = [second for time in times if (second := _second_of_day(time)) is not None]
    steps = sorted((after - before) % 86_400 for before, after in pairwise(seconds))
    if not steps or not steps[-1]:
        return False
    return steps[len(steps) // 2] <= _LOGGED_APART or (len(steps) >= _MANY_ROWS and steps[-1] - steps[0] < 2)


def _second_of_day(time: str) -> float | None:
    return clock_seconds(time) or clock_seconds(time.replace("T", " ").partition(" ")[2].removesuffix("Z"))


def _logger_file(grid: Grid, vocabulary: Vocabulary, options: ReadOptions) -> LoggerFile | None:
    blocks, footer = _blocks(grid, vocabulary)
    if not blocks:
        return None
    notices = []
    if footer:
        notices.append(f"Rows left out below the samples, as not being results: {listed(list(map(str, footer)))}.")
    grids = plain_grids(blocks, grid, vocabulary, options.decimal, notices)
    grid.rows, settings = [], [setting for block in blocks for setting in block.settings]
    for plain in grids:
        plain.settings = [[setting.name, *setting.values] for setting in settings]
    return LoggerFile(grids, settings + [replace(line, below=True) for line in footer], notices)
