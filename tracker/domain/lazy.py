"""Names whose modules load on first use, so that a command pays only for what it needs."""

import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any


class Lazy(Mapping[str, Any]):
    """`homes` gives each name's place within `package`: "module:attribute", or "module" for the module itself."""

    def __init__(self, package: str, homes: Mapping[str, str]) -> None:
        self._package, self._homes = package, homes

    @classmethod
    def of(cls, package: str, names_by_module: Mapping[str, str]) -> "Lazy":
        """From each module's names, with spaces between them."""
        homes = {name: f"{module}:{name}" for module, names in names_by_module.items() for name in names.split()}
        return cls(package, homes)

    def __getitem__(self, name: str) -> Any:
        home, _, attribute = self._homes[name].partition(":")
        module = import_module(f"{self._package}.{home}")
        return getattr(module, attribute) if attribute else module

    def __contains__(self, name: object) -> bool:
        return name in self._homes

    def __iter__(self) -> Iterator[str]:
        return iter(self._homes)

    def __len__(self) -> int:
        return len(self._homes)

    def attribute(self, name: str) -> Any:
        """To serve as the package's `__getattr__`."""
        if name not in self:
            raise AttributeError(f"module {self._package!r} has no attribute {name!r}")
        return self[name]

    def listing(self) -> list[str]:
        """To serve as the package's `__dir__`."""
        return sorted({*vars(sys.modules[self._package]), *self})
