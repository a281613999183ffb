"""The command line. A command parses its arguments, calls the API of the same name, and prints."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO, cast

from tracker.domain.errors import InputError, TrackerError

NEGATIVE_VERDICT, BAD_INPUT, FAILURE, INTERRUPTED = 1, 2, 3, 130


class _Piped:
    """A reader that stops early, as `head` does, changes no exit status: that of `check` is still its verdict."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._unless_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._unless_closed():
            self._stream.flush()

    @contextmanager
    def _unless_closed(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


def main(arguments: list[str] | None = None) -> None:
    """Runs one command. Every error ends here, as a message and an exit status."""
    if arguments is None:  # the process is ours
        _collect_seldom()
        sys.stdout, sys.stderr = (cast(TextIO, _Piped(stream)) for stream in (sys.stdout, sys.stderr))
    try:
        _run(arguments)
    except KeyboardInterrupt:  # typer handles it only once it is loaded
        sys.exit(INTERRUPTED)


def _run(arguments: list[str] | None) -> None:
    from tracker.cli.app import app
    from tracker.cli.output import tell

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console that lacks β must not stop a command, and a pipe gets UTF-8
            stream.reconfigure(errors="replace", encoding=stream.encoding if stream.isatty() else "utf-8")
    try:
        app(
            _database_first(sys.argv[1:] if arguments is None else arguments),
            prog_name="tracker",
            windows_expand_args=False,
        )
    except (TrackerError, OSError, MemoryError) as error:
        tell(error.message if isinstance(error, TrackerError) else str(error) or "There is not enough memory.")
        sys.exit(BAD_INPUT if isinstance(error, InputError) else FAILURE)
    except Exception as error:  # status 1 would read as a verdict
        if os.environ.get("TRACKER_DEBUG"):
            raise
        tell(f"The tracker failed: {error!r}. Set TRACKER_DEBUG=1 to see where.")
        sys.exit(FAILURE)


def _collect_seldom() -> None:
    """Nearly all that a command makes lives until it ends, and searching that for garbage is a fifth of a short run."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _database_first(arguments: list[str]) -> list[str]:
    """`--db` belongs before the command, but people put it among the command's own options."""
    options = arguments[: arguments.index("--")] if "--" in arguments else arguments
    for start in reversed(range(len(options))):
        end = start + (2 if options[start] == "--db" else 1)
        if options[start].partition("=")[0] == "--db" and end <= len(options):
            return [*arguments[start:end], *arguments[:start], *arguments[end:]]
    return arguments
