"""A place for a new book on each kind of database."""

import os
from contextlib import contextmanager
from uuid import uuid4

import pytest
from sqlalchemy import create_engine, make_url

from ratingbook.infrastructure.storage.location import Location

POSTGRES = os.environ.get("RATINGBOOK_TEST_POSTGRES")
BOTH = [
    "sqlite",
    pytest.param(
        "postgresql",
        marks=pytest.mark.skipif(not POSTGRES, reason="RATINGBOOK_TEST_POSTGRES is unset"),
    ),
]


@contextmanager
def new_database(kind, folder, server=POSTGRES):
    """Yields what `--db` takes. No book is there yet."""
    name = f"test_{uuid4().hex}"
    if kind == "sqlite":
        yield str(folder / f"{name}.db")
        return
    with connected(server) as connection:
        connection.exec_driver_sql(f"CREATE SCHEMA {name}")
    url = make_url(server).update_query_dict({"options": f"-csearch_path={name}"})
    try:
        yield url.render_as_string(hide_password=False)
    finally:
        with connected(server) as connection:
            connection.exec_driver_sql(f"DROP SCHEMA {name} CASCADE")


@contextmanager
def connected(db):
    """A plain connection in a transaction, as anyone who holds the database could open."""
    engine = create_engine(Location(db).url)
    try:
        with engine.begin() as connection:
            yield connection
    finally:
        engine.dispose()


def tamper(db, *statements):
    """As someone who owns the database, and so can switch its guards off."""
    with connected(db) as connection:
        if connection.dialect.name == "sqlite":
            for guard in ("update", "delete", "replace"):
                connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS events_no_{guard}")
        else:
            connection.exec_driver_sql("ALTER TABLE events DISABLE TRIGGER ALL")
        for statement in statements:
            run = connection.exec_driver_sql if isinstance(statement, str) else connection.execute
            run(statement)
