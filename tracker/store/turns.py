"""Writers that wait for one lock queue here, so that they hold one connection between them, and not for ever."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event, Lock

from tracker.domain import progress
from tracker.domain.errors import StoreError

SPELL = 0.25  # seconds of one wait; SQLite does not hear Ctrl-C during it
_STALLED = 1.0  # seconds for which a queue has not moved

Refusal = Callable[[], StoreError]


@dataclass(slots=True)
class _Queue:
    writers: deque[Event] = field(default_factory=deque)  # a plain lock would let newcomers starve those that wait
    moved: float = field(default_factory=time.monotonic)


class Turns:
    """A server sets both limits low, since each waiting request takes one of its threads."""

    def __init__(self) -> None:
        self.patience = 120.0  # seconds; a large import holds the lock for a while
        self.most_held_up: int | None = None  # writers that may wait in queues that have stalled
        self._guard = Lock()
        self._queues: dict[str, _Queue] = {}
        self._held_up = 0

    def wait_on(self, started: float, refusal: Refusal) -> None:
        """To be called after each spell of waiting."""
        if (waited := time.monotonic() - started) > self.patience:
            raise refusal()
        if waited >= SPELL:
            progress.report("waiting for another writer", waited, self.patience)

    @contextmanager
    def turn(self, key: str, refusal: Refusal) -> Iterator[Callable[[], None]]:
        """Gives a function to call after each spell spent waiting for the database's own lock."""
        started, held_up = time.monotonic(), False

        def waited() -> None:
            nonlocal held_up
            with self._guard:
                if not held_up and time.monotonic() - queue.moved > _STALLED:
                    if self.most_held_up is not None and self._held_up >= self.most_held_up:
                        raise refusal()
                    held_up, self._held_up = True, self._held_up + 1
            self.wait_on(started, refusal)

        mine = Event()
        with self._guard:
            queue = self._queues.setdefault(key, _Queue())
            queue.writers.append(mine)
            queue.writers[0].set()
        try:
            while not mine.is_set():
                waited()
                mine.wait(SPELL)
            yield waited
            queue.moved = time.monotonic()
        finally:
            with self._guard:
                self._held_up -= held_up
                queue.writers.remove(mine)
                if queue.writers:
                    queue.writers[0].set()
                else:
                    del self._queues[key]
