"""Writing under a key, so that the same request can safely be sent again."""

from typing import Any

from tracker.campaigns import digests
from tracker.campaigns.draft import Draft
from tracker.campaigns.logbook.nearby import written_detail
from tracker.campaigns.values.details import TestDetail
from tracker.domain.errors import ConflictError, RepeatedError
from tracker.domain.text import checked_name
from tracker.store import receipts


class Request:
    """A request to log a test under a key, which may be sent again. Each author has keys of their own."""

    def __init__(self, draft: Draft, key: str, arguments: dict[str, Any]) -> None:
        self.draft = draft
        self.key = digests.of_request([draft.writer.stamp.author, checked_name(key, "An idempotency key")])
        self.digest = digests.of_request({name: value for name, value in arguments.items() if value is not None})

    def answered(self) -> TestDetail | None:
        """The first answer, where there was one."""
        receipt = receipts.find(self.draft.writer, self.key)
        if receipt and receipt.request != self.digest:
            raise ConflictError(f"That idempotency key logged test {receipt.test}, with other values. Use a new key.")
        return None if receipt is None else written_detail(self.draft.at(receipt.revision), receipt.test)

    def answer(self, test: str) -> None:
        receipts.keep(self.draft.writer, self.key, receipts.Receipt(self.digest, test, self.draft.revision))


def claim(draft: Draft, key: str) -> None:
    """For a write of any kind, which stands or falls with its receipt. The same key again is refused."""
    key = digests.of_request([draft.writer.stamp.author, "form", key])
    if receipts.find(draft.writer, key):
        raise RepeatedError("That was already stored.")
    receipts.keep(draft.writer, key, receipts.Receipt("", "", draft.revision))
