"""Access tokens. Each is 256 random bits, so a plain hash keeps it as safe as a slow one would."""

import hashlib
import secrets
from datetime import UTC, datetime

from sqlalchemy import bindparam, insert, select, update

from tracker.domain.access import Role, Token
from tracker.store.clock import timestamp
from tracker.store.schema import token
from tracker.store.store import Store

_KNOWN = select(token.c.id, token.c.user, token.c.role, token.c.created, token.c.revoked).order_by(token.c.id)
_IN_USE = _KNOWN.where(token.c.hash == bindparam("hash"), token.c.revoked.is_(None))


def create(store: Store, user: str, role: Role) -> str:
    secret = f"trk_{secrets.token_urlsafe(32)}"
    store.must_exist()
    with store.backend.transaction(write=True) as connection:
        connection.execute(insert(token).values(user=user, role=role, hash=_hash(secret), created=_now()))
    return secret


def every(store: Store) -> list[Token]:
    store.must_exist()
    with store.backend.transaction() as connection:
        return [Token(**row) for row in connection.execute(_KNOWN).mappings()]


def find(store: Store, secret: str) -> Token | None:
    """None for one that is unknown or revoked."""
    store.must_exist()
    with store.backend.glance() as connection:
        return next(
            (Token(**row) for row in connection.execute(_IN_USE, {"hash": _hash(secret)}).mappings().all()), None
        )


def revoke(store: Store, ids: list[int]) -> None:
    with store.backend.transaction(write=True) as connection:
        connection.execute(update(token).where(token.c.id.in_(ids), token.c.revoked.is_(None)).values(revoked=_now()))


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _now() -> str:
    return timestamp(datetime.now(UTC))
