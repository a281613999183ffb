"""A requirement's scope, a required interval, a stated count of no defects, a defect's own date, and mappings."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("requirement", sa.Column("test_kind", sa.Text))
    op.add_column("requirement", sa.Column("category", sa.Text))
    op.add_column("requirement", sa.Column("min_duration", sa.Double))
    op.add_column("characteristic", sa.Column("required_range", sa.JSON))
    op.add_column("characteristic", sa.Column("basis_stated", sa.Boolean))
    op.add_column("test", sa.Column("stated_clean", sa.Boolean))
    op.add_column("defect", sa.Column("reported", sa.Text))
    op.add_column("settings", sa.Column("mappings", sa.JSON))
