"""Answers to requests with an idempotency key; and how the mail server and checkpoints fare."""

from alembic import op
from sqlalchemy import BigInteger, Column, Date, Integer, LargeBinary, Text

revision = "0005"
down_revision = "0004"

Key = Text().with_variant(Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "answers",
        Column("id", Key, primary_key=True),
        Column("request", Text, nullable=False),
        Column("encrypted", LargeBinary, nullable=False),
    )
    op.create_table(
        "channels",
        Column("name", Key, primary_key=True),
        Column("settled_on", Date),
        Column("holder", Text),
        Column("held_until", BigInteger),
        Column("failures", Integer, nullable=False),
        Column("last_error", Text),
        Column("retry_at", BigInteger),
        Column("delivered_at", BigInteger),
    )
