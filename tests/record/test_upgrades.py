"""Opening a book of an older format: the tables change, and the read models are rebuilt."""

import pytest
from alembic import command
from alembic.config import Config

from ratingbook.domain.errors import Unavailable
from ratingbook.infrastructure.storage import migrations, schema
from ratingbook.interfaces import open_book
from tests.databases import connected, new_database, tamper
from tests.given import entity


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
