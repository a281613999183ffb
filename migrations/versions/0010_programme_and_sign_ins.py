"""Planned tests, configurations, corrective actions, tokens for some campaigns only, and browsers' sign-ins."""

import sqlalchemy as sa
from alembic import op

from tracker.store.ddl import facts_table

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    facts_table(
        "planned_test",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("count", sa.Integer, nullable=False),
        *(sa.Column(name, sa.JSON, nullable=False) for name in ("requirements", "measures")),
        *(sa.Column(name, sa.Text) for name in ("title", "due", "owner", "stage", "kind", "category")),
        by="id",
        unique=True,
    )
    facts_table(
        "configuration",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("changes", sa.Text),
        by="name",
        unique=True,
    )
    op.add_column("test", sa.Column("planned", sa.Text))
    for name in ("description", "cause", "action", "owner", "due", "link"):
        op.add_column("defect", sa.Column(name, sa.Text))
    op.add_column("token", sa.Column("campaigns", sa.JSON))
    op.create_table(
        "sign_in",
        sa.Column("hash", sa.Text),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("token_hash", "expires")),
        sa.PrimaryKeyConstraint("hash", name="pk_sign_in"),
    )
