"""What heads a report: its number and issue, the organisation, its logo and who signs."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    for name in ("organisation", "report_number", "progress_number", "report_issue", "logo", "logo_hash"):
        op.add_column("settings", sa.Column(name, sa.Text))
    op.add_column("settings", sa.Column("signatories", sa.JSON))
