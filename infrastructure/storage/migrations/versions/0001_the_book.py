"""The events, their guards, and the read models."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
REFUSAL = "'the record is append-only: enter a correction instead'"
GUARDS = {
    "sqlite": [
        f"""CREATE TRIGGER events_no_update BEFORE UPDATE ON events
            BEGIN SELECT RAISE(ABORT, {REFUSAL}); END""",
        f"""CREATE TRIGGER events_no_delete BEFORE DELETE ON events
            BEGIN SELECT RAISE(ABORT, {REFUSAL}); END""",
        # INSERT OR REPLACE deletes without firing the trigger above.
        f"""CREATE TRIGGER events_no_replace BEFORE INSERT ON events
            WHEN EXISTS (SELECT 1 FROM events WHERE id = NEW.id)
              OR EXISTS (SELECT 1 FROM events WHERE originator_id = NEW.originator_id
                                                AND originator_version = NEW.originator_version)
            BEGIN SELECT RAISE(ABORT, {REFUSAL}); END""",
    ],
    "postgresql": [
        f"""CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql
            AS $$ BEGIN RAISE EXCEPTION {REFUSAL}; END $$""",
        """CREATE TRIGGER events_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
           FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()""",
    ],
}


def _sparse_index(name: str, table: str, columns: list[str], present: str) -> None:
    where = sa.text(f"{present} IS NOT NULL")
    op.create_index(name, table, columns, sqlite_where=where, postgresql_where=where)


def upgrade() -> None:
    op.create_table("book_release", sa.Column("release", sa.Text(), nullable=False))
    op.create_table(
        "chain_head",
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("recorded_at", sa.BigInteger()),
    )
    op.create_table(
        "corrections",
        sa.Column("rating", KEY, nullable=False),
        sa.Column("event", sa.Integer(), nullable=False),
        sa.Column("corrects", sa.Integer(), nullable=False),
        sa.Column("recorded_at", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("rating", "event"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "dependencies",
        sa.Column("rating", KEY, nullable=False),
        sa.Column("event", sa.Integer(), nullable=False),
        sa.Column("source", KEY, nullable=False),
        sa.PrimaryKeyConstraint("rating", "event", "source"),
        sqlite_with_rowid=False,
    )
    op.create_index("dependencies_by_source", "dependencies", ["source"])
    op.create_table(
        "events",
        sa.Column(
            "id",
            sa.BigInteger().with_variant(sa.Integer(), "sqlite"),
            autoincrement=False,
            nullable=False,
        ),
        sa.Column("originator_id", KEY, nullable=False),
        sa.Column("originator_version", sa.Integer(), nullable=False),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("state", sa.LargeBinary(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(
        "events_aggregate_idx", "events", ["originator_id", "originator_version"], unique=True
    )
    op.create_table(
        "flags",
        sa.Column("id", KEY, nullable=False),
        sa.Column("target", KEY, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("due_on", sa.Date(), nullable=False),
        sa.Column("flagged_on", sa.Date(), nullable=False),
        sa.Column("recorded_at", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sqlite_with_rowid=False,
    )
    op.create_index("flags_by_deadline", "flags", ["target", "kind", "due_on"])
    op.create_table(
        "last_sweep",
        sa.Column("swept_at", sa.BigInteger(), nullable=False),
        sa.Column("today", sa.Date(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
    )
    op.create_table(
        "periods",
        sa.Column("rating", KEY, nullable=False),
        sa.Column("seq", sa.Integer(), nullable=False),
        sa.Column("effective_on", sa.Date(), nullable=False),
        sa.Column("until", sa.Date()),
        sa.Column("until_known", sa.BigInteger()),
        sa.Column("known_from", sa.BigInteger(), nullable=False),
        sa.Column("known_to", sa.BigInteger()),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("event", sa.Integer(), nullable=False),
        sa.Column("recorded_at", sa.BigInteger(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text()),
        sa.Column("change", sa.Text()),
        sa.Column("imported", sa.Boolean(), nullable=False),
        sa.Column("days_late", sa.Integer()),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("grade", sa.Text()),
        sa.Column("marked_e", sa.Boolean(), nullable=False),
        sa.Column("estimate", sa.Boolean(), nullable=False),
        sa.Column("sca", sa.Text()),
        sa.Column("outlook", sa.Text()),
        sa.Column("watch", sa.Text()),
        sa.Column("last_action_on", sa.Date()),
        sa.Column("review_due", sa.Date()),
        sa.Column("expires_on", sa.Date()),
        sa.Column("watch_due", sa.Date()),
        sa.Column("observation_due", sa.Date()),
        sa.Column("dependency_due", sa.Date()),
        sa.Column("withdrawal_reason", sa.Text()),
        sa.Column("methodology", KEY),
        sa.Column("methodology_version", sa.Text()),
        sa.Column("solicited", sa.Boolean()),
        sa.Column("issuer_paid", sa.Boolean()),
        sa.Column("analyst", sa.Text()),
        sa.Column("deviation", sa.Text()),
        sa.Column("rationale", sa.Text()),
        sa.PrimaryKeyConstraint("rating", "seq"),
        sqlite_with_rowid=False,
    )
    _sparse_index(
        "periods_by_dependency_due",
        "periods",
        ["until", "dependency_due", "rating"],
        "dependency_due",
    )
    _sparse_index("periods_by_deviation", "periods", ["methodology", "known_to"], "deviation")
    _sparse_index(
        "periods_by_expires_on", "periods", ["until", "expires_on", "rating"], "expires_on"
    )
    _sparse_index(
        "periods_by_methodology", "periods", ["methodology", "effective_on"], "methodology"
    )
    _sparse_index(
        "periods_by_observation_due",
        "periods",
        ["until", "observation_due", "rating"],
        "observation_due",
    )
    _sparse_index(
        "periods_by_review_due", "periods", ["until", "review_due", "rating"], "review_due"
    )
    _sparse_index("periods_by_watch_due", "periods", ["until", "watch_due", "rating"], "watch_due")
    op.create_table(
        "ratings",
        sa.Column("id", KEY, nullable=False),
        sa.Column("subject", KEY, nullable=False),
        sa.Column("scale", sa.Text(), nullable=False),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("debt_class", sa.Text()),
        sa.PrimaryKeyConstraint("id"),
        sqlite_with_rowid=False,
    )
    op.create_index("ratings_by_subject", "ratings", ["subject"])
    op.create_table(
        "receipts",
        sa.Column("rating", KEY, nullable=False),
        sa.Column("event", sa.Integer(), nullable=False),
        sa.Column("actor", KEY, nullable=False),
        sa.Column("key", KEY, nullable=False),
        sa.Column("item", sa.Integer(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("rating", "event"),
        sqlite_with_rowid=False,
    )
    op.create_index("receipts_by_key", "receipts", ["key"])
    op.create_table(
        "subjects",
        sa.Column("id", KEY, nullable=False),
        sa.Column("event", sa.Integer(), nullable=False),
        sa.Column("known_from", sa.BigInteger(), nullable=False),
        sa.Column("known_to", sa.BigInteger()),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text()),
        sa.Column("lei", KEY),
        sa.Column("country", sa.Text()),
        sa.Column("issuer", KEY),
        sa.Column("isin", KEY),
        sa.Column("guarantor", KEY),
        sa.Column("parent", KEY),
        sa.Column("search_text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", "event"),
        sqlite_with_rowid=False,
    )
    _sparse_index("subjects_by_guarantor", "subjects", ["guarantor"], "guarantor")
    _sparse_index("subjects_by_isin", "subjects", ["isin"], "isin")
    _sparse_index("subjects_by_issuer", "subjects", ["issuer"], "issuer")
    _sparse_index("subjects_by_lei", "subjects", ["lei"], "lei")
    _sparse_index("subjects_by_parent", "subjects", ["parent"], "parent")
    op.create_table(
        "tokens",
        sa.Column("user_name", KEY, nullable=False),
        sa.Column("id", KEY, nullable=False),
        sa.Column("digest", KEY, nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("user_name", "id"),
        sqlite_with_rowid=False,
    )
    op.create_index("tokens_by_digest", "tokens", ["digest"])
    for guard in GUARDS[op.get_bind().dialect.name]:
        op.execute(guard)
    head = sa.table("chain_head", sa.column("position"), sa.column("digest", sa.LargeBinary))
    op.bulk_insert(head, [{"position": 0, "digest": bytes(32)}])
