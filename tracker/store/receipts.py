"""Which requests to log a test were already carried out. A receipt is written in its test's own transaction."""

from typing import NamedTuple

from sqlalchemy import bindparam, insert, select

from tracker.store.schema import receipt
from tracker.store.writer import Writer

_FIND = select(receipt).where(receipt.c.campaign == bindparam("campaign"), receipt.c.key == bindparam("key"))
_KEEP = insert(receipt)


class Receipt(NamedTuple):
    request: str  # a digest of what was asked
    test: str
    revision: int


def find(writer: Writer, key: str) -> Receipt | None:
    row = writer.connection.execute(_FIND, {"campaign": writer.campaign, "key": key}).first()
    return None if row is None else Receipt(row.request, row.test, row.revision)


def keep(writer: Writer, key: str, given: Receipt) -> None:
    writer.connection.execute(_KEEP, {"campaign": writer.campaign, "key": key, **given._asdict()})
