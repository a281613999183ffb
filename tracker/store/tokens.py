"""Access tokens, and browsers' sign-ins. Each is 256 random bits, so a plain hash is as safe as a slow one."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy import bindparam, delete, insert, select, update

from tracker.domain.access import Role, Token
from tracker.store.clock import timestamp
from tracker.store.schema import sign_in, token
from tracker.store.store import Store

_KNOWN = select(*(column for column in token.c if column.name != "hash")).order_by(token.c.id)
_IN_USE = _KNOWN.where(token.c.hash == bindparam("hash"), token.c.revoked.is_(None))
_SIGNED_IN = select(sign_in.c.token_hash).where(
    sign_in.c.hash == bindparam("hash"), sign_in.c.expires > bindparam("now")
)


def create(store: Store, user: str, role: Role, campaigns: Sequence[str] | None) -> str:
    secret = new_secret()
    store.must_exist()
    with store.backend.transaction(write=True) as connection:
        row = {"user": user, "role": role, "campaigns": campaigns, "hash": hash_of(secret), "created": _now()}
        connection.execute(insert(token).values(row))
    return secret


def every(store: Store) -> list[Token]:
    store.must_exist()
    with store.backend.transaction() as connection:
        return [_token(row) for row in connection.execute(_KNOWN).mappings()]


def find(store: Store, digest: str) -> Token | None:
    """By its hash. None for one that is unknown or revoked."""
    store.must_exist()
    with store.backend.glance() as connection:
        return next(map(_token, connection.execute(_IN_USE, {"hash": digest}).mappings().all()), None)


def revoke(store: Store, ids: list[int]) -> None:
    with store.backend.transaction(write=True) as connection:
        connection.execute(update(token).where(token.c.id.in_(ids), token.c.revoked.is_(None)).values(revoked=_now()))


def begin_sign_in(store: Store, token_secret: str, seconds: int) -> str:
    """Returns its own secret. A database that cannot be written to leaves the sign-in with this process."""
    secret, expires = secrets.token_urlsafe(32), timestamp(datetime.now(UTC) + timedelta(seconds=seconds))
    row = {"hash": hash_of(secret), "token_hash": hash_of(token_secret), "expires": expires}
    if store.backend.is_read_only():
        store.sign_ins[row["hash"]] = row["token_hash"], expires
        return secret
    with store.backend.transaction(write=True) as connection:
        connection.execute(delete(sign_in).where(sign_in.c.expires <= _now()))
        connection.execute(insert(sign_in).values(row))
    return secret


def signed_in_with(store: Store, secret: str) -> str | None:
    """The hash of the token that began it, while it lasts."""
    if held := store.sign_ins.get(hash_of(secret)):
        return held[0] if held[1] > _now() else None
    store.must_exist()
    with store.backend.glance() as connection:
        return connection.execute(_SIGNED_IN, {"hash": hash_of(secret), "now": _now()}).scalar()


def end_sign_in(store: Store, secret: str) -> None:
    if store.sign_ins.pop(hash_of(secret), None) is None:
        with store.backend.transaction(write=True) as connection:
            connection.execute(delete(sign_in).where(sign_in.c.hash == hash_of(secret)))


def new_secret() -> str:
    return f"trk_{secrets.token_urlsafe(32)}"


def hash_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _token(row: Any) -> Token:
    return Token(**{**row, "campaigns": None if row["campaigns"] is None else tuple(row["campaigns"])})


def _now() -> str:
    return timestamp(datetime.now(UTC))
