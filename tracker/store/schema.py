"""The tables as the queries see them. Only the Alembic revisions make them; a test holds the two equal.

A table of facts has a column for each field of its record type, under the same name.
"""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

from tracker.domain.fields import LABELS
from tracker.domain.plan import Analog, Characteristic, Component, Configuration, PlannedTest, Requirement, Settings
from tracker.domain.records import Defect, Measurement, PackedCurve, Sighting, Step, Test
from tracker.domain.signoff import Approval, Content, Evidence, IssuedReport
from tracker.store import lookups

VERSION = "0011"
CHAINED_SINCE = "0004"  # the first schema whose revisions have hashes
LOOKUPS = tuple({**lookups.OF_A_TEST, **lookups.OF_A_DEFECT})  # they follow from a row's facts, and are no facts
BOOKKEEPING = ("row_id", "campaign", "added", "retired", *LOOKUPS)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)
_JSON = JSON(none_as_null=True)


def _columns(kind: Any, names: str, nullable: bool = True) -> list[Column[Any]]:
    return [Column(name, kind, nullable=nullable) for name in names.split()]


def _required(kind: Any, names: str) -> list[Column[Any]]:
    return _columns(kind, names, nullable=False)


def _lookups(columns: Mapping[str, lookups.Lookup]) -> list[Column[Any]]:
    """Every insert fills them in."""

    def column(name: str, lookup: lookups.Lookup) -> Column[Any]:
        kind = Double if name in ("moment", "serial") else BigInteger
        return Column(name, kind, default=lambda context: lookup(context.get_current_parameters()))

    return [column(name, lookup) for name, lookup in columns.items()]


def _facts(name: str, *groups: list[Column[Any]], key: str | None = None, by: str | None = None) -> Table:
    """Rows carry the revision that added them and the one that retired them. One live row has each `key`."""
    table = Table(
        name,
        metadata,
        Column("row_id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
        *_required(Integer, "campaign added"),
        Column("retired", Integer),
        *(column for group in groups for column in group),
        info={"key": key},
    )
    if name != "measurement":  # checking the key would take longer than storing a million of them
        table.append_constraint(ForeignKeyConstraint(["campaign", "added"], ["revision.campaign", "revision.number"]))
    Index(f"ix_{name}", table.c.campaign, table.c[by or key or "added"])
    if key:
        # It is partial on PostgreSQL too, but to say so here would load that dialect in every command.
        Index(f"uq_{name}_live", table.c.campaign, table.c[key], unique=True, sqlite_where=text("retired IS NULL"))
    return table


campaign = Table(
    "campaign", metadata, Column("id", Integer, primary_key=True), Column("name", Text, nullable=False, unique=True)
)
revision = Table(
    "revision",
    metadata,
    Column("campaign", Integer, ForeignKey("campaign.id"), primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    *_required(Text, "time author action"),
    *_columns(Text, "reason source source_hash hash"),
)

# These five are no part of a campaign's record or its chain.
token = Table(
    "token",
    metadata,
    Column("id", Integer, primary_key=True),
    *_required(Text, "user role created"),
    Column("hash", Text, nullable=False, unique=True),
    Column("revoked", Text),
    Column("campaigns", _JSON),
)
sign_in = Table("sign_in", metadata, Column("hash", Text, primary_key=True), *_required(Text, "token_hash expires"))
receipt = Table(
    "receipt",
    metadata,
    Column("campaign", Integer, ForeignKey("campaign.id"), primary_key=True),
    Column("key", Text, primary_key=True),
    *_required(Text, "request test"),
    *_required(Integer, "revision"),
)
suspect = Table(
    "suspect",
    metadata,
    Column("campaign", Integer, primary_key=True),
    Column("row_id", BigInteger, primary_key=True),
)

unsettled = Table(
    "unsettled",
    metadata,
    Column("campaign", Integer, primary_key=True),
    Column("defect", Integer, primary_key=True),
)

TABLES: dict[type, Table] = {
    Settings: _facts(
        "settings",
        _columns(Text, "title product description timezone date_order"),
        _required(Double, "confidence"),
        _required(_JSON, "documents columns"),
        _columns(_JSON, "growth_plan mappings signatories"),
        _columns(Text, "organisation report_number progress_number report_issue logo logo_hash"),
    ),
    Component: _facts("component", _required(Text, "name"), _columns(Text, "parent"), key="name"),
    Characteristic: _facts(
        "characteristic",
        _required(Text, "name basis"),
        _columns(Text, "unit exclusive position_unit norm_source derived_from take"),
        _columns(Double, "lower upper norm required at level"),
        _columns(_JSON, "profile required_range over"),
        _required(Boolean, "factor"),
        _columns(Boolean, "basis_stated"),
        key="name",
    ),
    Analog: _facts("analog", _required(Text, "name source"), _required(_JSON, "ranges"), key="name"),
    Requirement: _facts(
        "requirement",
        _required(Text, "id text"),
        _columns(Text, "method stage characteristic basis severity study study_text test_kind category"),
        _columns(Double, "reliability coverage min_duration mtbf hours"),
        _columns(Integer, "tests open_defects"),
        _columns(_JSON, "study_files"),
        key="id",
    ),
    PlannedTest: _facts(
        "planned_test",
        _required(Text, "id"),
        _required(Integer, "count"),
        _required(_JSON, "requirements measures"),
        _columns(Text, "title due owner stage kind category"),
        key="id",
    ),
    Configuration: _facts("configuration", _required(Text, "name"), _columns(Text, "changes"), key="name"),
    Test: _facts(
        "test",
        _required(Text, "id entered"),
        _required(Integer, "entry"),
        _columns(Text, " ".join(("date", *LABELS, "outcome operator notes void_reason together planned"))),
        _columns(_JSON, "shared_hours"),
        _columns(Text, "source source_hash origin"),
        _columns(Double, "duration"),
        _columns(Integer, "fixed"),
        _required(_JSON, "attributes"),
        _columns(Boolean, "stated_clean"),
        _lookups(lookups.OF_A_TEST),
        key="id",
    ),
    # NaN is stored as NULL: SQLite would do so anyway, and PostgreSQL would rank it above every limit.
    Measurement: _facts(
        "measurement",
        _required(Text, "test characteristic"),
        _columns(Double, "value position lower upper entered"),
        _columns(Text, "unit exclusive recorded text"),
        _columns(Boolean, "outside superseded"),
        _columns(Integer, "attempt"),
        by="test",
    ),
    PackedCurve: _facts(
        "curve",
        _required(Text, "test characteristic positions_hash values_hash"),
        _required(Integer, "points finite"),
        _required(Double, "first_position last_position"),
        _columns(Double, "least most mean"),
        _columns(Text, "unit entered_hash"),
        by="test",
    ),
    Defect: _facts(
        "defect",
        _required(Integer, "number"),
        _required(Text, "id"),
        _columns(Text, "title component severity fix_class origin reported description cause action owner due link"),
        _columns(Double, "effectiveness"),
        _lookups(lookups.OF_A_DEFECT),
        key="number",
    ),
    Sighting: _facts(
        "sighting", _required(Integer, "defect"), _required(Text, "test"), _columns(Double, "time"), by="defect"
    ),
    Step: _facts(
        "step",
        _required(Integer, "defect order"),
        _required(Text, "state"),
        _columns(Text, "date entered after test note approver"),
        _required(Boolean, "by_count"),
        by="defect",
    ),
    Approval: _facts(
        "approval",
        _required(Text, "decision subject approver reason basis time"),
        _columns(Text, "configuration reference"),
    ),
    Evidence: _facts(
        "evidence",
        _required(Integer, "number size"),
        _required(Text, "subject key name hash"),
        _columns(Text, "note"),
        key="number",
    ),
    IssuedReport: _facts(
        "issued_report",
        _required(Integer, "number revision size"),
        _required(Text, "kind name language version hash time"),
        _columns(Boolean, "qualified"),
        key="number",
    ),
    Content: _facts("content", _required(Text, "hash"), _required(LargeBinary, "data"), key="hash"),
}

# By these, a write finds what it needs without reading the rest.
_tests = TABLES[Test]
for _table, _names in (
    (_tests, "entry id_key source_key origin_key configuration_key article_key uncounted"),
    (TABLES[Defect], "id_key title_key"),
    (TABLES[Sighting], "test"),
    (TABLES[Step], "test"),
    (revision, "source_hash"),
):
    for _name in _names.split():
        Index(f"ix_{_table.name}_{_name}", _table.c.campaign, _table.c[_name])
for _name in ("moment", "day"):
    Index(f"ix_test_{_name}", _tests.c.campaign, _tests.c[_name], _tests.c.entry)
Index("ix_test_serial", _tests.c.campaign, _tests.c.moment, sqlite_where=text("serial IS NOT NULL"))
