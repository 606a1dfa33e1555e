"""Webhooks, and how far their messages and the daily digests have got."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Date, Integer, Text

revision = "0003"
down_revision = "0002"

Key = Text().with_variant(Text(collation="C"), "postgresql")


def _attempts() -> list[Column[Any]]:
    return [
        Column("holder", Text),
        Column("held_until", BigInteger),
        Column("failures", Integer, nullable=False),
        Column("last_error", Text),
        Column("retry_at", BigInteger),
        Column("delivered_at", BigInteger),
    ]


def upgrade() -> None:
    op.create_table(
        "webhooks",
        Column("name", Key, primary_key=True),
        Column("url", Text, nullable=False),
        Column("secret", Text, nullable=False),
        Column("position", BigInteger, nullable=False),
        Column("paused", Boolean, nullable=False),
        Column("added_by", Text, nullable=False),
        Column("added_at", BigInteger, nullable=False),
        *_attempts(),
    )
    op.create_table(
        "mailboxes",
        Column("user_name", Key, primary_key=True),
        Column("settled_on", Date),
        *_attempts(),
    )
