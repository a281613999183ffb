"""A database's access tokens."""

from tracker.api.session import Session
from tracker.domain.access import ROLES, Token
from tracker.domain.controls import Command
from tracker.domain.errors import NotFoundError
from tracker.domain.notes import Advice
from tracker.domain.text import checked_name, fold
from tracker.formats.values.words import word
from tracker.store import tokens


class Tokens:
    _session: Session

    def create_token(self, user: str, *, role: str) -> str:
        """Returns the token, which cannot be had again: only its hash is stored."""
        chosen = word(role, {name: name for name in ROLES}, "A role")
        return tokens.create(self._session.store, checked_name(user, "A user's name"), chosen)

    def tokens(self) -> list[Token]:
        return tokens.every(self._session.store)

    def authenticate(self, token: str) -> Token | None:
        """None for a token that is unknown or revoked."""
        return tokens.find(self._session.store, token)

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
