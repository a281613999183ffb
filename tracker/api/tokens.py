"""A database's access tokens."""

from collections.abc import Iterable

from tracker.api.session import Session
from tracker.domain.access import ROLES, Link, Token
from tracker.domain.controls import Command
from tracker.domain.errors import InputError, NotFoundError
from tracker.domain.notes import Advice
from tracker.domain.text import checked_name, fold
from tracker.formats.values.words import word
from tracker.store import tokens


class Tokens:
    _session: Session

    def create_token(self, user: str, *, role: str, campaigns: str | Iterable[str] | None = None) -> str:
        """Returns the token, which cannot be had again: only its hash is stored. `campaigns` limits it to those."""
        chosen = word(role, {name: name for name in ROLES}, "A role")
        names = None if campaigns is None else self._spelt([campaigns] if isinstance(campaigns, str) else campaigns)
        return tokens.create(self._session.store, checked_name(user, "A user's name"), chosen, names)

    def _spelt(self, campaigns: Iterable[str]) -> list[str]:
        names = []
        for name in campaigns:
            with self._session.reading(name) as record:
                names.append(record.name)
        if not names:
            raise InputError("Name the campaigns that the token is for, or give no list for all of them.")
        return list(dict.fromkeys(names))

    def tokens(self) -> list[Token]:
        return tokens.every(self._session.store)

    def authenticate(self, token: str) -> Token | None:
        """None for a token that is unknown or revoked."""
        return tokens.find(self._session.store, tokens.hash_of(token))

    def _sign_in(self, token: str, seconds: int) -> str:
        """Returns the secret for a browser's cookie."""
        return tokens.begin_sign_in(self._session.store, token, seconds)

    def _sign_out(self, secret: str) -> None:
        tokens.end_sign_in(self._session.store, secret)

    def _holder(self, secret: str, link: Link | None, *, by_cookie: bool) -> Token | None:
        """Of a token, or of the sign-in that one began. Only the server that printed a link knows that one."""
        digest = tokens.signed_in_with(self._session.store, secret) if by_cookie else tokens.hash_of(secret)
        if link and digest == tokens.hash_of(link.secret):
            return Token(0, link.user, "approve", "")
        return tokens.find(self._session.store, digest) if digest else None

    def revoke_token(self, which: str | int) -> list[Token]:
        """By its id, by the token itself, or all of one user's. Returns those that it revoked."""
        name, live = str(which).strip(), [token for token in self.tokens() if token.revoked is None]
        itself = self.authenticate(name)
        chosen = [token for token in live if str(token.id) == name or token == itself]
        ids = [token.id for token in chosen or (token for token in live if fold(token.user) == fold(name))]
        if not ids:  # what was typed may be a token, so it is not repeated
            raise NotFoundError(
                Advice("No token in use has that id or user. {list} shows them.", list=Command("token list"))
            )
        tokens.revoke(self._session.store, ids)
        return [token for token in self.tokens() if token.id in ids]
