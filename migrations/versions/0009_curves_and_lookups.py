"""Packed curves, derived characteristics, tests run together, an MTBF to show, and lookups for a write."""

import sqlalchemy as sa
from alembic import op

from tracker.store.ddl import facts_table

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    facts_table(
        "curve",
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("test", "characteristic", "positions_hash", "values_hash")
        ),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("points", "finite")),
        *(sa.Column(name, sa.Double, nullable=False) for name in ("first_position", "last_position")),
        *(sa.Column(name, sa.Double) for name in ("least", "most", "mean")),
        *(sa.Column(name, sa.Text) for name in ("unit", "entered_hash")),
        by="test",
    )
    op.create_table(
        "unsettled",
        sa.Column("campaign", sa.Integer),
        sa.Column("defect", sa.Integer),
        sa.PrimaryKeyConstraint("campaign", "defect", name="pk_unsettled"),
    )
    for table, kind, names in (
        ("characteristic", sa.Text(), "derived_from take"),
        ("characteristic", sa.Double(), "at level"),
        ("characteristic", sa.JSON(), "over"),
        ("test", sa.BigInteger(), "id_key source_key origin_key configuration_key article_key uncounted day"),
        ("test", sa.Double(), "moment serial"),
        ("test", sa.Text(), "together"),
        ("test", sa.JSON(), "shared_hours"),
        ("requirement", sa.Double(), "mtbf hours"),
        ("defect", sa.BigInteger(), "id_key title_key"),
    ):
        for name in names.split():
            op.add_column(table, sa.Column(name, kind))
    for table, names in (
        ("test", "entry id_key source_key origin_key configuration_key article_key uncounted"),
        ("defect", "id_key title_key"),
        ("sighting", "test"),
        ("step", "test"),
        ("revision", "source_hash"),
    ):
        for name in names.split():
            op.create_index(f"ix_{table}_{name}", table, ["campaign", name])
    for name in ("moment", "day"):
        op.create_index(f"ix_test_{name}", "test", ["campaign", name, "entry"])
    serial = sa.text("serial IS NOT NULL")
    op.create_index("ix_test_serial", "test", ["campaign", "moment"], sqlite_where=serial, postgresql_where=serial)
