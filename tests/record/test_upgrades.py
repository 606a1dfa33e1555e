"""Opening a book of an older format: the tables change, and the read models are rebuilt."""

import pytest
from alembic import command
from alembic.config import Config

from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage import migrations, schema
from ratingbook.interfaces import open_book
from tests.databases import connected, new_database, tamper
from tests.durability.disks import make_read_only, small_disk
from tests.given import entity
from tests.promises.test_books import unpacked


@pytest.fixture
def older(db, clock, tmp_path):
    """A book of the first format, with two events and empty read models."""
    with new_database("sqlite", tmp_path) as source:
        with open_book(source, clock=clock) as book:
            entity(book, "first")
            entity(book, "second")
        with connected(source) as connection:
            events = connection.exec_driver_sql("SELECT * FROM events").mappings().all()
            head = connection.exec_driver_sql("SELECT * FROM chain_head").mappings().one()
    with connected(db) as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", migrations.__path__[0])
        command.upgrade(config, "0001")
        connection.execute(schema.events.insert(), [dict(event) for event in events])
        connection.execute(schema.chain_head.update().values(dict(head)))
    return db


def format_of(db):
    with connected(db) as connection:
        return migrations.format_of(connection, "the book")


def test_the_read_models_are_rebuilt(older):
    with open_book(older) as book:
        assert [subject.id for subject in book.subjects.list().items] == ["first", "second"]
        assert book.record.verify().ok
    assert format_of(older) == migrations.FORMATS[-1]


def test_verifying_does_not_upgrade(older):
    with open_book(older) as book:
        assert book.record.verify().ok
    assert format_of(older) == "0001"


def test_a_broken_chain_is_left_as_it_is_and_its_bad_event_is_named(older):
    tamper(older, "UPDATE events SET topic = 'other' WHERE id = 2")

    with open_book(older) as book:
        with pytest.raises(Unavailable, match=r"not upgraded\. Event 2 "):
            book.subjects.list()
        assert book.record.verify().first_bad_event == 2
    assert format_of(older) == "0001"


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_a_backup_of_any_format_verifies_in_a_read_only_folder(book):
    entity(book)
    with small_disk(16) as disk:
        files = [book.keeping.backup(disk / "new.db").file, unpacked("0003", disk)]
        make_read_only(disk)
        with open_book(files[0]) as new, open_book(files[1]) as old:
            found = [each.record.verify() for each in (new, old)]
            assert [(each.ok, each.older_format) for each in found] == [(True, False), (True, True)]
            assert new.subjects.get("bank").id == "bank"
            with pytest.raises(Unavailable, match="you may write"):
                entity(new, "other")
