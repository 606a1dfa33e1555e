"""Backup, restore, and moving between databases."""

import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput, NotFound, Refusal, Unavailable
from ratingbook.interfaces import open_book
from tests.cli.terminal import Terminal
from tests.given import WHY, adopt, bond, rated, refused
from tests.notifications.receivers import Receiver
from tests.record.test_tamper_evidence import tamper


@pytest.fixture
def file(tmp_path):
    (folder := tmp_path / "backups #1?").mkdir()
    return folder / "copy 100%.db"


@pytest.fixture
def backup(file, tmp_path, clock):
    """Of another book, which is not empty."""
    with open_book(tmp_path / "other.db", clock=clock) as other:
        rated(other)
        other.keeping.backup(file)
    return file


def everything(book):
    history = book.ratings.history("bond").items
    lists = (book.ratings.list(), book.deadlines.due(), book.notifications.feed())
    return book.record.checkpoint(), history, *(each.items for each in lists)


def stop_at(stage):
    def progress(now, done, total):
        if now == stage:
            raise KeyboardInterrupt

    return progress


def test_a_book_moves_from_a_file_to_either_database_and_back_unchanged(db, clock, tmp_path):
    with (
        open_book(tmp_path / "first.db", clock=clock) as first,
        open_book(db, clock=clock) as second,
        open_book(tmp_path / "third.db", clock=clock) as third,
    ):
        token = first.users.add("analyst-1", role="analyst").token
        rated(first)
        bond(first)
        adopt(first)
        first.record.correct("bank", 1, reason="Mistyped.", replacement={"grade": "A-(RU)"})
        clock.advance(days=400)
        first.deadlines.sweep()

        out = first.keeping.backup(tmp_path / "out.db")
        second.keeping.restore(out.file)
        back = third.keeping.restore(second.keeping.backup(tmp_path / "back.db").file)

        assert back.checkpoint == out.checkpoint == first.record.checkpoint().checkpoint
        for moved in (second, third):
            assert everything(moved) == everything(first)
            assert moved.users.authenticate(token).user == "analyst-1"
            assert moved.deadlines.sweep().flagged == 0
            moved.actions.affirm("bank", **WHY)
            assert moved.record.verify(checkpoint=out.checkpoint).ok


def test_a_backup_is_the_book_as_it_began_while_others_go_on_writing(book, file):
    rated(book)
    before = book.record.checkpoint()
    with ThreadPoolExecutor(1) as other:
        copy = book.keeping.backup(
            file, progress=lambda *_: other.submit(book.actions.affirm, "bank", **WHY).result()
        )
    assert book.record.checkpoint().events > copy.events == before.events
    with open_book(file) as kept:
        assert kept.record.verify(checkpoint=before.checkpoint).ok


def test_a_backup_is_one_file_that_only_its_owner_can_read(book, file):
    def modes(*_):
        seen.update(stat.S_IMODE(each.stat().st_mode) & 0o077 for each in file.parent.rglob("*"))

    rated(book)
    seen = set()
    book.keeping.backup(file, progress=modes)
    assert (seen, stat.S_IMODE(file.stat().st_mode)) == ({0}, 0o600)
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("when", ["before", "meanwhile"])
def test_a_backup_never_overwrites(book, file, when):
    def take_the_name(stage="Copying", *_):
        if stage == "Copying":
            file.write_text("precious")

    rated(book)
    if when == "before":
        take_the_name()
    with pytest.raises(InvalidInput, match="never overwrites"):
        book.keeping.backup(file, progress=take_the_name)
    assert (file.read_text(), list(file.parent.iterdir())) == ("precious", [file])


def test_a_backup_is_not_put_beside_an_earlier_books_log(book, file):
    Path(f"{file}-wal").touch()
    with pytest.raises(InvalidInput, match="-wal exists"):
        book.keeping.backup(file)


def test_an_interrupted_backup_leaves_nothing(book, file):
    rated(book)
    with pytest.raises(KeyboardInterrupt):
        book.keeping.backup(file, progress=stop_at("Rebuilding"))
    assert list(file.parent.iterdir()) == []


def test_damaged_read_models_are_not_handed_on_and_a_broken_chain_is_refused(book, db, file):
    rated(book)
    tamper(db, "UPDATE periods SET grade = 'AAA(RU)'")
    with open_book(book.keeping.backup(file).file) as kept:
        assert kept.record.verify().ok
    tamper(db, "DELETE FROM events WHERE id = 2")
    with refused(book, "chain-intact"):
        book.keeping.backup(file.with_name("second.db"))
    assert list(file.parent.iterdir()) == [file]


def test_a_restore_goes_into_an_empty_book_only(book, backup):
    rated(book, "own")
    with refused(book, "restore-into-empty"):
        book.keeping.restore(backup)


def test_an_interrupted_restore_leaves_the_book_empty_and_the_backup_as_it_was(book, backup):
    content = backup.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        book.keeping.restore(backup, progress=stop_at("Rebuilding"))
    assert (book.record.verify().ok, book.record.checkpoint().events) == (True, 0)
    assert book.keeping.restore(backup).events == 3
    assert (backup.read_bytes(), list(backup.parent.iterdir())) == (content, [backup])


def test_webhooks_arrive_paused_with_their_secret_and_position(book, clock, file, tmp_path):
    with Receiver() as receiver, open_book(tmp_path / "old.db", clock=clock) as old:
        rated(old)
        old.notifications.webhooks.add("site", receiver.url)
        old.actions.affirm("bank", **WHY)
        old.keeping.backup(file)

        assert book.keeping.restore(file).paused_webhooks == ["site"]
        assert book.notifications.deliver().messages == 0
        book.notifications.webhooks.resume("site")
        for each in (old, book):
            clock.set("2026-06-16")
            each.notifications.deliver()
    from_old, from_restored = receiver.requests
    assert from_old == from_restored


@pytest.mark.parametrize(
    ("damage", "error", "words"),
    [
        ("UPDATE events SET topic = 'rating.revised' WHERE id = 3", Refusal, "Event 3"),
        ("DELETE FROM events WHERE id = 3", Refusal, "cut short"),
        ("UPDATE alembic_version SET version_num = '9999'", Unavailable, "Upgrade ratingbook"),
        ("DROP TABLE book_release", Unavailable, "not a book"),
        (lambda file: file.write_text("subject,grade\n" * 99), NotFound, "no backup"),
        (lambda file: file.write_bytes(file.read_bytes()[:9000]), Unavailable, "damaged"),
        (lambda file: file.write_bytes(b""), NotFound, "no backup"),
        (Path.unlink, NotFound, "no backup"),
    ],
)
def test_a_bad_backup_is_refused_and_creates_no_book(backup, file_db, damage, error, words):
    if callable(damage):
        damage(backup)
    else:
        tamper(backup, damage)
    with open_book(file_db) as new, pytest.raises(error, match=words):
        new.keeping.restore(backup)
    assert not Path(file_db).exists()


def test_a_book_in_use_can_be_restored_from_with_its_latest_events(file_db, tmp_path):
    with open_book(file_db) as live, open_book(tmp_path / "new.db") as new:
        rated(live)
        assert new.keeping.restore(file_db).digest == live.record.checkpoint().digest


def test_only_an_admin_copies_a_book(book, backup):
    keeping = book.acting_as("someone", "compliance").keeping
    for copy in (keeping.backup, keeping.restore):
        with pytest.raises(Forbidden):
            copy(backup)


def test_the_commands(backup, file_db, clock, tmp_path):
    cli = Terminal(file_db, clock)
    assert "There is no book" in cli.run("backup", tmp_path / "second.db").err
    assert cli.text("restore", backup).startswith("Restored 3 events")
    assert cli.json("backup", tmp_path / "second.db")["events"] == 3
    missing = cli.run("backup", tmp_path / "nowhere" / "third.db")
    assert (missing.status, "Check that its folder exists" in missing.err) == (1, True)
