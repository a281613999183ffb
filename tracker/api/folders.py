"""Files and folders into a campaign, once or for as long as they are watched.

The folder is the queue, and nothing else is kept: a file that comes twice adds nothing.
"""

import glob
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from tracker.api.session import Listener
from tracker.campaigns.importing.result import ImportResult
from tracker.domain.errors import DestinationError, FileError, InputError, StoreError
from tracker.domain.notes import joined
from tracker.domain.text import listed
from tracker.formats.paths import expand
from tracker.formats.source import FileLike, Source
from tracker.formats.wholeness import SHORTEST_WAIT, ends_its_line, seconds_to_stand

Take = Callable[[Source], ImportResult]
Outcome = ImportResult | InputError
OnResult = Callable[[Outcome], object]

_LOOK_EVERY, _LONGEST_PAUSE, _FIRST_RETRY, _LONGEST_RETRY = 0.5, 10.0, 10.0, 600.0  # seconds


def take_files(
    paths: Sequence[FileLike], take: Take, notify: Listener, *, watch: bool
) -> Iterator[tuple[str, Outcome]]:
    """Each file with what became of it. With `watch` it never ends."""
    if watch:
        yield from Watcher(paths, take, notify).run()
    files, passed_over = expand(paths)
    _tell_of(passed_over, notify)
    for file in files:
        try:
            yield file, take(Source.read(file))
        except DestinationError:
            raise
        except InputError as error:
            yield file, error


def collected(outcomes: Iterable[tuple[str, Outcome]], on_result: OnResult | None, *, watch: bool) -> list[Outcome]:
    kept = []
    for _, outcome in outcomes:
        if on_result:
            on_result(outcome)
        if not watch:
            kept.append(outcome)
    return kept


def _tell_of(passed_over: list[str], notify: Listener) -> None:
    if passed_over:
        notify(f"Passed over, as their endings are not those of results: {listed(passed_over)}.")


@dataclass(slots=True)
class _File:
    stamp: tuple[int, int]  # its size and time of change
    since: float  # when it was first seen so, by this machine's clock: that of a share may differ
    due: float | None  # None once it is stored
    retry: float = _FIRST_RETRY
    refusal: str = ""


class Watcher:
    def __init__(self, paths: Sequence[FileLike], take: Take, notify: Listener) -> None:
        for path in (os.fspath(path) for path in paths):
            if not (Path(path).expanduser().exists() or glob.has_magic(path)):
                raise InputError(f"There is no {path} to watch. Name a folder, a file or a pattern.")
        self._paths, self._take, self._notify = paths, take, notify
        self._files: dict[str, _File] = {}
        self._passed_over: set[str] = set()
        self._ended_lines: set[str] = set()
        self._failures = 0  # of the server or the database, in a row

    def run(self) -> Iterator[tuple[str, Outcome]]:
        while True:
            yield from self.look(time.monotonic)
            time.sleep(min(_LOOK_EVERY * (1 + self._failures), _LONGEST_PAUSE))

    def look(self, clock: Callable[[], float]) -> Iterator[tuple[str, Outcome]]:
        """Takes what is due. Where the destination is down, the rest wait too, and so keep their order."""
        self._refresh(clock())
        try:
            for name, file in list(self._files.items()):
                if file.due is not None and file.due <= clock() and (outcome := self._try(name, file, clock())):
                    yield name, outcome
        except StoreError as error:
            if not self._failures:
                self._notify(joined((error.message, "The files wait in their folder."), " "))
            self._failures += 1

    def _refresh(self, now: float) -> None:
        try:
            names, passed_over = expand(self._paths)
        except OSError:  # a folder went away while it was being listed
            return
        _tell_of([name for name in passed_over if name not in self._passed_over], self._notify)
        self._passed_over = set(passed_over)
        files = {}
        for name in names:
            if stamp := _stamp(name):
                known = self._files.get(name)
                files[name] = known if known and known.stamp == stamp else _File(stamp, now, now + SHORTEST_WAIT)
        self._files = files

    def _try(self, name: str, file: _File, now: float) -> Outcome | None:
        try:
            source = Source.read(name)
            if _stamp(name) != file.stamp:
                return None
            if now < (whole := file.since + seconds_to_stand(source.data, ended_lines=name in self._ended_lines)):
                self._notify(f"{name} may not be whole yet. It is taken if it stands for {whole - now:.0f} s more.")
                file.due = whole
                return None
            self._ended_lines.update([name] if ends_its_line(source.data) else ())
            result = self._take(source)
        except (DestinationError, StoreError):
            raise
        except InputError as error:
            return self._refused(file, error, now)
        except Exception as error:  # one file must not stop the station
            return self._refused(file, FileError([("", f"the tracker failed on it: {error!r}.")], name), now)
        file.due, self._failures = None, 0
        return result

    def _refused(self, file: _File, error: InputError, now: float) -> InputError | None:
        """It is tried again ever more seldom, as the plan may be mended meanwhile. One cause is told once."""
        file.due, file.retry = now + file.retry, min(2 * file.retry, _LONGEST_RETRY)
        told, file.refusal = file.refusal, str(error)
        return None if told == file.refusal else error


def _stamp(name: str) -> tuple[int, int] | None:
    path = Path(name).expanduser()
    try:
        found = path.stat()
    except OSError:
        return None
    return None if path.is_dir() else (found.st_size, found.st_mtime_ns)
