"""The console's sessions, and the mark of a demo book."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "sessions",
        sa.Column("digest", KEY, primary_key=True),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("token_digest", KEY, nullable=False),
        sa.Column("expires_at", sa.BigInteger(), nullable=False),
    )
    op.create_table("demo_mark", sa.Column("marked_at", sa.BigInteger(), nullable=False))
