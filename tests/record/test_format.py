"""The stored format: its schema, its version, and what it refuses to open."""

from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from ratingbook.domain.aggregate import Event
from ratingbook.domain.errors import InvalidInput, Unavailable
from ratingbook.infrastructure.storage.event_store.mapper import all_event_types
from ratingbook.infrastructure.storage.schema import metadata
from ratingbook.interfaces import Settings, open_book
from tests.databases import connected
from tests.given import entity


def test_the_migrations_make_the_schema_that_the_code_uses(book, db):
    with connected(db) as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_book_from_a_newer_release_is_refused_by_name(book, db):
    with connected(db) as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '0999'")
        connection.exec_driver_sql("UPDATE book_release SET release = '9.1.0'")

    with open_book(db) as newer:
        for attempt in (newer.ratings.list, lambda: entity(newer)):
            with pytest.raises(Unavailable, match=r"format 0999.*ratingbook 9\.1\.0"):
                attempt()


def test_what_is_not_a_book_is_left_alone(file_db, tmp_path):
    with connected(file_db) as connection:
        connection.exec_driver_sql("CREATE TABLE invoices (id INTEGER)")
    (text := tmp_path / "history.csv").write_text("subject,date,grade\n" * 100)

    for path, cause in [(file_db, "another program's"), (text, "not a database")]:
        before = Path(path).read_bytes()
        with open_book(path) as book, pytest.raises(Unavailable, match=cause):
            entity(book)
        assert Path(path).read_bytes() == before


def test_a_folder_that_does_not_exist_is_named(tmp_path):
    with open_book(tmp_path / "no" / "book.db") as book, pytest.raises(Unavailable, match="folder"):
        entity(book)


def test_a_writer_that_waits_too_long_is_told_who_holds_the_book(book, db):
    impatient = open_book(db, settings=Settings(lock_timeout_seconds=0.05))
    with impatient, connected(db) as holder:
        holder.exec_driver_sql("UPDATE chain_head SET position = position")
        with pytest.raises(Unavailable, match="Another writer"):
            entity(impatient)
        assert impatient.ratings.list().items == []


@pytest.mark.parametrize("name", ["a b?c#d%41.db", "книга.db", "year=2026.db"])
def test_a_book_is_kept_under_exactly_the_name_given(tmp_path, name):
    with open_book(tmp_path / name) as book:
        entity(book)

    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("db", ["mysql://localhost/book", "sqlite://", ":memory:", "://"])
def test_a_place_that_cannot_keep_a_book_is_refused(db):
    with pytest.raises(InvalidInput, match="Give a file's path"):
        open_book(db)


@pytest.mark.parametrize("rest", ["port=many", "colour=red", "dbname='open"])
def test_a_connection_string_that_cannot_be_read_is_not_quoted(rest):
    with pytest.raises(InvalidInput, match="connection string") as caught:
        open_book(f"host=127.0.0.1 password=invented {rest}")
    assert "invented" not in str(caught.value)


def test_every_event_that_can_be_stored_has_a_topic_of_its_own():
    def leaves(kind):
        subclasses = kind.__subclasses__()
        return {leaf for each in subclasses for leaf in leaves(each)} if subclasses else {kind}

    assert set(all_event_types().values()) == leaves(Event)
