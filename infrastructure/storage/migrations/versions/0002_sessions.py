"""The console's sessions."""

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
