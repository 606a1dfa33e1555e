"""What ratings' read models need for terms, errors, exceptions and the allow-list."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("ratings", sa.Column("term", sa.Text()))
    op.add_column("periods", sa.Column("error_due", sa.Date()))
    op.add_column("periods", sa.Column("deviated_from", KEY))
    op.add_column("periods", sa.Column("public", sa.Boolean()))
    op.add_column("periods", sa.Column("warnings", sa.Text()))
    op.add_column("periods", sa.Column("may_have_exceptions", sa.Boolean()))
    op.drop_index("periods_by_deviation", "periods")
    _sparse_index("periods_by_deviation", ["deviated_from"], "deviated_from")
    _sparse_index("periods_by_error_due", ["until", "error_due", "rating"], "error_due")
    _sparse_index("periods_with_exceptions", ["rating"], "may_have_exceptions")


def _sparse_index(name: str, columns: list[str], where: str) -> None:
    condition = sa.text(f"{where} IS NOT NULL")
    op.create_index(name, "periods", columns, sqlite_where=condition, postgresql_where=condition)
