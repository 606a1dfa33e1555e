import pytest
from sqlalchemy import insert, select, update
from sqlalchemy.exc import DBAPIError

from ratingbook.domain.errors import InvalidInput, Unavailable
from ratingbook.infrastructure.storage.event_store import chain
from ratingbook.infrastructure.storage.schema import chain_head, events
from ratingbook.interfaces import open_book
from tests.clock import day
from tests.databases import connected, tamper
from tests.given import WHY, rated, refused

LAST = 6


@pytest.fixture(autouse=True)
def six_events(book):
    rated(book, on=day(-800))  # the subject, the rating and its assignment
    book.actions.revise("bank", "B(RU)", on=day(-700), **WHY)
    book.actions.affirm("bank", on=day(-600), **WHY)
    book.deadlines.sweep()


def stored(db):
    with connected(db) as connection:
        return connection.execute(select(events).order_by(events.c.id)).all()


def test_an_untouched_book_verifies(book):
    checkpoint = book.record.checkpoint()
    book.actions.affirm("bank", **WHY)

    result = book.record.verify(checkpoint=checkpoint.checkpoint)

    assert (result.ok, result.events, checkpoint.events) == (True, LAST + 1, LAST)


@pytest.mark.parametrize("position", [1, 4, LAST])
@pytest.mark.parametrize("damage", ["state", "topic", "stream", "removed"])
def test_a_changed_or_removed_event_is_named(book, db, position, damage):
    row = update(events).where(events.c.id == position)
    tamper(
        db,
        {
            "state": row.values(state=stored(db)[position - 1].state.replace(b"holder", b"nobody")),
            "topic": row.values(topic="rating.withdrawn"),
            "stream": row.values(originator_id="rating:other"),
            "removed": f"DELETE FROM events WHERE id = {position}",
        }[damage],
    )

    result = book.record.verify()

    assert (result.ok, result.first_bad_event) == (False, position)
    with refused(book, "chain-intact"):
        book.record.rebuild()


@pytest.mark.parametrize("first", [4, LAST - 1])
def test_reordered_events_are_named(book, db, first):
    moves = [(first, 99), (first + 1, first), (99, first + 1)]
    tamper(db, *(f"UPDATE events SET id = {new} WHERE id = {old}" for old, new in moves))

    assert book.record.verify().first_bad_event == first


@pytest.mark.parametrize("position", [0, LAST + 1])
def test_an_inserted_event_is_named_even_with_a_well_made_link(book, db, position):
    last = stored(db)[-1]
    forged = (position, "flag:forged", 1, last.topic, last.state)
    tamper(db, insert(events).values((*forged, chain.link(last.digest, *forged))))

    assert book.record.verify().first_bad_event == position


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE periods SET grade = 'AAA(RU)' WHERE seq = 1",
        "DELETE FROM periods WHERE seq = 2",
        "UPDATE subjects SET name = 'Another'",
        "DELETE FROM flags",
        "INSERT INTO dependencies VALUES ('intruder', 1, 'b')",
        "INSERT INTO dependencies VALUES ('zzz', 1, 'b')",
        "INSERT INTO dependencies VALUES ('', 1, 'b')",
        "UPDATE last_sweep SET position = 99",
        "INSERT INTO last_sweep SELECT * FROM last_sweep",
    ],
)
def test_a_read_model_that_differs_from_the_events_is_caught_and_rebuilt(book, db, statement):
    ratings = book.ratings.list()
    tamper(db, statement)

    assert not book.record.verify().ok
    assert book.record.verify(chain_only=True).ok
    assert book.record.rebuild() == LAST
    assert book.record.verify().ok
    assert book.ratings.list() == ratings


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
@pytest.mark.parametrize(
    "statement",
    [
        f"UPDATE periods SET review_due = '{day(-235):%G-W%V-%u}' WHERE until IS NULL",
        "UPDATE periods SET effective_on = replace(effective_on, '-', '')",
        "UPDATE periods SET imported = '' WHERE seq = 1",
        "UPDATE periods SET grade = CAST(grade AS BLOB)",
        "UPDATE periods SET grade = CAST(x'ff' AS TEXT)",
        "UPDATE periods SET known_from = known_from + 0.5",
        "INSERT INTO dependencies SELECT id || char(0), 1, 'b' FROM ratings",
        "INSERT INTO dependencies SELECT CAST(id AS BLOB), 1, 'b' FROM ratings",
        "UPDATE last_sweep SET today = '2026-W25-1'",
        "UPDATE last_sweep SET today = 'never'",
        "UPDATE last_sweep SET position = 'all'",
        "UPDATE chain_head SET recorded_at = 'now'",
    ],
)
def test_a_value_that_only_looks_right_is_caught_and_rebuilt(book, db, statement):
    tamper(db, statement)

    assert not book.record.verify().ok
    book.record.rebuild()
    assert book.record.verify().ok


@pytest.mark.parametrize("moved", ["recorded_at + 1", "recorded_at - 1", "NULL", str(2**62)])
def test_a_moved_time_in_the_head_is_caught_and_rebuilt(book, db, moved):
    before = book.record.checkpoint()
    tamper(db, f"UPDATE chain_head SET recorded_at = {moved}")

    assert "time in the head" in book.record.verify(chain_only=True).problem
    book.record.rebuild()
    assert book.record.checkpoint() == before


def test_a_sweep_cursor_that_would_hide_an_overdue_review_is_caught(book, db):
    rated(book, "other", on=day(-400))
    assert book.record.verify().ok
    tamper(db, f"UPDATE last_sweep SET position = {book.record.checkpoint().events}")

    assert "last_sweep" in book.record.verify().problem


def test_a_table_that_was_dropped_or_redefined_is_named(book, db):
    hide = "ALTER TABLE periods ENABLE ROW LEVEL SECURITY"
    drop = "CREATE TRIGGER quiet BEFORE INSERT ON periods BEGIN SELECT raise(IGNORE); END"
    tamper(db, hide if "://" in db else drop)
    assert "`periods` was redefined" in book.record.verify().problem

    tamper(db, "ALTER TABLE events RENAME TO kept", "CREATE VIEW events AS SELECT * FROM kept")
    assert "`events` is missing" in book.record.verify().problem


def test_a_book_that_claims_an_older_format_does_not_escape_the_checks(book, db):
    tamper(db, "UPDATE alembic_version SET version_num = '0003'")

    assert not book.record.verify().ok


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_an_index_that_disagrees_with_its_table_is_caught(book, db):
    where = "WHERE name = 'ratings_by_subject'"
    tamper(
        db, "DROP INDEX ratings_by_subject", "CREATE INDEX ratings_by_subject ON ratings (scale)"
    )
    redefine = f"UPDATE sqlite_master SET sql = replace(sql, '(scale)', '(subject)') {where}"
    tamper(db, "PRAGMA writable_schema = ON", redefine)

    with open_book(db) as reopened:
        assert "ratings_by_subject" in reopened.record.verify().problem


def test_a_statement_that_fails_is_not_blamed_on_the_database_being_down(book, db):
    tamper(db, "ALTER TABLE periods RENAME COLUMN grade TO other")

    with pytest.raises(RuntimeError, match=r"own SQL statements failed: .*grade"):
        book.ratings.list()


def test_only_a_checkpoint_catches_a_book_that_was_consistently_cut_short_or_rewritten(book, db):
    checkpoint = book.record.checkpoint().checkpoint
    head = update(chain_head).values(position=LAST - 1, digest=stored(db)[-2].digest)
    tamper(db, f"DELETE FROM events WHERE id = {LAST}", head, "DELETE FROM flags")
    book.record.rebuild()
    assert book.record.verify().ok
    assert "cut short" in book.record.verify(checkpoint=checkpoint).problem

    book.actions.affirm("bank", **WHY)

    assert "rewritten" in book.record.verify(checkpoint=checkpoint).problem
    with pytest.raises(InvalidInput, match="not a checkpoint"):
        book.record.verify(checkpoint="6:abc")


def test_a_book_without_the_head_of_its_chain_does_not_verify(book, db):
    tamper(db, "DELETE FROM chain_head")

    assert not book.record.verify().ok


def test_a_damaged_event_gives_a_clear_error_when_it_is_read(book, db):
    tamper(db, update(events).where(events.c.id == 4).values(state=b"{"))

    with pytest.raises(Unavailable, match="ratingbook verify"):
        book.ratings.history("bank")


def test_the_database_itself_refuses_to_change_or_remove_events(book, db):
    overwrite = "TRUNCATE events" if "://" in db else "REPLACE INTO events SELECT * FROM events"
    for statement in ("UPDATE events SET topic = 'x'", "DELETE FROM events", overwrite):
        with pytest.raises(DBAPIError, match="append-only"), connected(db) as connection:
            connection.exec_driver_sql(statement)

    assert book.record.verify().ok
