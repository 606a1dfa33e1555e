"""The tables as this release uses them. `migrations` creates them, and a test compares the two.

`events` and `chain_head` are the record. The read models follow, which `rebuild` recreates from the
events. `last_sweep` only saves work, and the runtime state at the end is no part of the record.
"""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

from ratingbook.domain.vocabulary import RatingDeadlineKind

metadata = MetaData()

# Keys sort by code point on both databases, so that pages and cursors agree between them.
Key = Text().with_variant(Text(collation="C"), "postgresql")
# An instant is whole microseconds since 1970, which both databases keep and compare exactly.
Micros = BigInteger
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@lru_cache(maxsize=256)
def micros(instant: datetime) -> int:
    return (instant - _EPOCH) // timedelta(microseconds=1)


def instant(micros: int) -> datetime:
    return _EPOCH + timedelta(microseconds=micros)


# `id` is the position in the chain, and `digest` the link.
events = Table(
    "events",
    metadata,
    Column(
        "id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True, autoincrement=False
    ),
    Column("originator_id", Key, nullable=False),
    Column("originator_version", Integer, nullable=False),
    Column("topic", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Column("digest", LargeBinary, nullable=False),
    Index("events_aggregate_idx", "originator_id", "originator_version", unique=True),
)

# One row. It shows an event removed from the end, and PostgreSQL's writers queue on it.
chain_head = Table(
    "chain_head",
    metadata,
    Column("position", BigInteger, nullable=False),
    Column("digest", LargeBinary, nullable=False),
    Column("recorded_at", Micros),
)

# One row: the release that last changed the format, so that an older one can name it.
book_release = Table("book_release", metadata, Column("release", Text, nullable=False))

last_sweep = Table(
    "last_sweep",
    metadata,
    Column("swept_at", Micros, nullable=False),
    Column("today", Date, nullable=False),
    Column("position", BigInteger, nullable=False),
)


def _read_model(name: str, *items: Any) -> Table:
    """Its first column is the key of the aggregate that its rows come from."""
    return Table(name, metadata, *items, sqlite_with_rowid=False)


def _sparse(name: str, *columns: str, where: str) -> Index:
    """It is partial on PostgreSQL too, but to say so here would import that dialect each time."""
    return Index(name, *columns, sqlite_where=text(f"{where} IS NOT NULL"))


subjects = _read_model(
    "subjects",
    Column("id", Key, primary_key=True),
    Column("event", Integer, primary_key=True),
    Column("known_from", Micros, nullable=False),
    Column("known_to", Micros),
    Column("type", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("kind", Text),
    Column("lei", Key),
    Column("country", Text),
    Column("issuer", Key),
    Column("isin", Key),
    Column("guarantor", Key),
    Column("parent", Key),
    Column("search_text", Text, nullable=False),
    Column("timezone", Text),
    *(
        _sparse(f"subjects_by_{column}", column, where=column)
        for column in ("lei", "isin", "issuer", "guarantor", "parent")
    ),
)

ratings = _read_model(
    "ratings",
    Column("id", Key, primary_key=True),
    Column("subject", Key, nullable=False),
    Column("scale", Text, nullable=False),
    Column("currency", Text, nullable=False),
    Column("debt_class", Text),
    Column("term", Text),
    Index("ratings_by_subject", "subject"),
)

DEADLINE_COLUMNS: dict[RatingDeadlineKind, str] = {
    "review": "review_due",
    "expiry": "expires_on",
    "watch": "watch_due",
    "methodology_change": "observation_due",
    "dependency": "dependency_due",
    "error": "error_due",
}

# A row for each `Period` of a rating's timeline: what happened, and the state that it left.
periods = _read_model(
    "periods",
    Column("rating", Key, primary_key=True),
    Column("seq", Integer, primary_key=True),
    Column("effective_on", Date, nullable=False),
    Column("until", Date),
    Column("until_known", Micros),
    Column("known_from", Micros, nullable=False),
    Column("known_to", Micros),
    Column("version", Integer, nullable=False),
    Column("event", Integer, nullable=False),
    Column("recorded_at", Micros, nullable=False),
    Column("actor", Text, nullable=False),
    Column("action", Text),  # null for a mark or a change of analyst
    Column("change", Text),
    Column("imported", Boolean, nullable=False),
    Column("days_late", Integer),
    Column("status", Text, nullable=False),
    Column("grade", Text),
    Column("marked_e", Boolean, nullable=False),
    Column("estimate", Boolean, nullable=False),
    Column("sca", Text),
    Column("outlook", Text),
    Column("watch", Text),
    Column("last_action_on", Date),
    Column("review_due", Date),
    Column("expires_on", Date),
    Column("watch_due", Date),
    Column("observation_due", Date),
    Column("dependency_due", Date),
    Column("withdrawal_reason", Text),
    Column("methodology", Key),
    Column("methodology_version", Text),
    Column("solicited", Boolean),
    Column("issuer_paid", Boolean),
    Column("analyst", Text),
    Column("deviation", Text),
    Column("rationale", Text),
    Column("error_due", Date),
    Column("deviated_from", Key),  # the methodology, which a decision may have left
    Column("public", Boolean),
    Column("warnings", Text),  # a JSON list
    Column("may_have_exceptions", Boolean),  # true, or null
    *(
        _sparse(f"periods_by_{column}", "until", column, "rating", where=column)
        for column in DEADLINE_COLUMNS.values()
    ),
    _sparse("periods_by_methodology", "methodology", "effective_on", where="methodology"),
    _sparse("periods_by_deviation", "deviated_from", where="deviated_from"),
    _sparse("periods_with_exceptions", "rating", where="may_have_exceptions"),
)

dependencies = _read_model(
    "dependencies",
    Column("rating", Key, primary_key=True),
    Column("event", Integer, primary_key=True),
    Column("source", Key, primary_key=True),
    Index("dependencies_by_source", "source"),
)

corrections = _read_model(
    "corrections",
    Column("rating", Key, primary_key=True),
    Column("event", Integer, primary_key=True),
    Column("corrects", Integer, nullable=False),
    Column("recorded_at", Micros, nullable=False),
)

receipts = _read_model(
    "receipts",
    Column("rating", Key, primary_key=True),
    Column("event", Integer, primary_key=True),
    Column("actor", Key, nullable=False),
    Column("key", Key, nullable=False),
    Column("item", Integer, nullable=False),
    Column("digest", Text, nullable=False),
    Index("receipts_by_key", "key"),
)

flags = _read_model(
    "flags",
    Column("id", Key, primary_key=True),
    Column("target", Key, nullable=False),
    Column("kind", Text, nullable=False),
    Column("due_on", Date, nullable=False),
    Column("flagged_on", Date, nullable=False),
    Column("recorded_at", Micros, nullable=False),
    Index("flags_by_deadline", "target", "kind", "due_on"),
)

# Live tokens only.
tokens = _read_model(
    "tokens",
    Column("user_name", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("digest", Key, nullable=False),
    Column("role", Text, nullable=False),
    Index("tokens_by_digest", "digest"),
)

cases = Table(
    "cases",
    metadata,
    Column("id", Key, primary_key=True),
    Column("status", Text, nullable=False),
    Column("opened_at", Micros, nullable=False),
    Column("scheduled_for", Micros),
    Column("ended_on", Date),
    Column("released_at", Micros),
    Index("cases_by_status", "status"),
    sqlite_with_rowid=False,
)

# `kind` is reader, rating or entity.
case_links = Table(
    "case_links",
    metadata,
    Column("case_id", Key, primary_key=True),
    Column("kind", Key, primary_key=True),
    Column("name", Key, primary_key=True),
    Index("case_links_by_name", "kind", "name"),
    sqlite_with_rowid=False,
)

conflicts = Table(
    "conflicts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("entity", Key, nullable=False),
    Index("conflicts_by_entity", "entity"),
    sqlite_with_rowid=False,
)

# Each day that is, or once was, somebody's last with the entity.
rotation_limits = Table(
    "rotation_limits",
    metadata,
    Column("entity", Key, primary_key=True),
    Column("last_day", Date, primary_key=True),
    sqlite_with_rowid=False,
)

# Runtime state.

sessions = Table(
    "sessions",
    metadata,
    Column("digest", Key, primary_key=True),
    Column("purpose", Text, nullable=False),
    Column("token_digest", Key, nullable=False),
    Column("expires_at", Micros, nullable=False),
)


def _attempts() -> list[Column[Any]]:
    return [
        Column("holder", Text),
        Column("held_until", Micros),
        Column("failures", Integer, nullable=False),
        Column("last_error", Text),
        Column("retry_at", Micros),
        Column("delivered_at", Micros),
    ]


# In the three tables of deliveries, the columns are in the order of their tuple's fields.
webhooks = Table(
    "webhooks",
    metadata,
    Column("name", Key, primary_key=True),
    Column("url", Text, nullable=False),
    Column("secret", Text, nullable=False),  # signing needs the secret itself, not a hash
    Column("position", BigInteger, nullable=False),
    Column("paused", Boolean, nullable=False),
    Column("added_by", Text, nullable=False),
    Column("added_at", Micros, nullable=False),
    *_attempts(),
)

mailboxes = Table(
    "mailboxes",
    metadata,
    Column("user_name", Key, primary_key=True),
    Column("settled_on", Date),
    *_attempts(),
)

channels = Table(
    "channels",
    metadata,
    Column("name", Key, primary_key=True),
    Column("settled_on", Date),
    *_attempts(),
)

answers = Table(
    "answers",
    metadata,
    Column("id", Key, primary_key=True),
    Column("request", Text, nullable=False),
    Column("encrypted", LargeBinary, nullable=False),
)

drafts = Table(
    "drafts",
    metadata,
    Column("user_name", Key, primary_key=True),
    Column("key", Key, primary_key=True),
    Column("title", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("saved_at", Micros, nullable=False),
    Column("fields", Text, nullable=False),
)
