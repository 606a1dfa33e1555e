"""The read models of the committee's cases, and an entity's time zone."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("subjects", sa.Column("timezone", sa.Text()))
    op.create_table(
        "cases",
        sa.Column("id", KEY, primary_key=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("opened_at", sa.BigInteger(), nullable=False),
        sa.Column("scheduled_for", sa.BigInteger()),
        sa.Column("ended_on", sa.Date()),
        sa.Column("released_at", sa.BigInteger()),
        sqlite_with_rowid=False,
    )
    op.create_index("cases_by_status", "cases", ["status"])
    op.create_table(
        "case_links",
        sa.Column("case_id", KEY, primary_key=True),
        sa.Column("kind", KEY, primary_key=True),
        sa.Column("name", KEY, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_index("case_links_by_name", "case_links", ["kind", "name"])
