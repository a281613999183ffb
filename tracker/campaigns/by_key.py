"""A mapping that reads its items as they are asked for."""

from collections.abc import Callable, ItemsView, Iterator, MutableMapping, ValuesView
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")
_FEW = 50  # beyond these, one read of all is quicker than a read of each


class ByKey(MutableMapping[K, V]):
    """`one` reads an item, or gives None. `every` reads them all, when they are gone through or many are wanted.

    With `blank`, no key is missing.
    """

    def __init__(
        self, one: Callable[[K], V | None], every: Callable[[], dict[K, V]], blank: Callable[[], V] | None = None
    ) -> None:
        self._one, self._every, self._blank = one, every, blank
        self._items: dict[K, V] = {}
        self._absent: set[K] = set()
        self._reads = 0
        self._whole = False

    def __getitem__(self, key: K) -> V:
        if key not in self._items and not self._whole and key not in self._absent:
            self._reads += 1
            if self._reads > _FEW:
                self._read_all()
            elif (found := self._one(key)) is None:
                self._absent.add(key)
            else:
                self._items[key] = found
        if self._blank and key not in self._items:
            self._items[key] = self._blank()
        return self._items[key]

    def __setitem__(self, key: K, value: V) -> None:
        self._items[key] = value
        self._absent.discard(key)

    def __delitem__(self, key: K) -> None:
        self._items.pop(key, None)
        self._absent.add(key)

    def expect(self, keys: int) -> None:
        """So many are about to be asked for."""
        self._reads += keys if keys > _FEW else 0

    def __iter__(self) -> Iterator[K]:
        return iter(self._read_all())

    def __len__(self) -> int:
        return len(self._read_all())

    def values(self) -> ValuesView[V]:
        return self._read_all().values()

    def items(self) -> ItemsView[K, V]:
        return self._read_all().items()

    def _read_all(self) -> dict[K, V]:
        if not self._whole:
            stored = {key: value for key, value in self._every().items() if key not in self._absent}
            self._items, self._whole = stored | self._items, True
        return self._items
