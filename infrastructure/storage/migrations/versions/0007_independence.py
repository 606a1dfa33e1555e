"""The indexes of conflicts of interest and of rotation's limits."""

from alembic import op
from sqlalchemy import Column, Date, Text

revision = "0007"
down_revision = "0006"

Key = Text().with_variant(Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "conflicts",
        Column("id", Key, primary_key=True),
        Column("entity", Key, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("conflicts_by_entity", "conflicts", ["entity"])
    op.create_table(
        "rotation_limits",
        Column("entity", Key, primary_key=True),
        Column("last_day", Date, primary_key=True),
        sqlite_with_rowid=False,
    )
