"""Who may do what over the network."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Role = Literal["read", "write", "approve"]
ROLES: tuple[Role, ...] = ("read", "write", "approve")  # each may do all that those before it may


@dataclass(frozen=True, slots=True)
class Token:
    """What is known of a token. The token itself is never stored."""

    id: int
    user: str
    role: Role
    created: str  # ISO, UTC
    revoked: str | None = None
    campaigns: tuple[str, ...] | None = None  # None for all

    def allows(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


class Link(NamedTuple):
    """The token in the link that a server prints. It is stored nowhere, so it ends with that server."""

    secret: str
    user: str
