"""A disk that really is full: a clear error, the book intact, and work goes on given room."""

import resource
import subprocess
from contextlib import ExitStack

import pytest

from ratingbook.domain.errors import Unavailable
from ratingbook.interfaces import open_book, open_history
from tests.databases import BOTH
from tests.durability.disks import filled, small_disk
from tests.durability.processes import command
from tests.durability.servers import postgres
from tests.given import WHY, actions, rated

ADVICE = r"the book is intact\. Free some disk space"


@pytest.fixture
def history(tmp_path):
    rows = (f"firm-{number},2020-01-01,A(RU)" for number in range(600))
    (file := tmp_path / "history.csv").write_text("\n".join(["subject,date,grade", *rows]))
    return file


@pytest.mark.parametrize("kind", BOTH)
def test_a_write_to_a_full_disk_fails_clearly_and_leaves_the_book_intact(kind, history, clock):
    with ExitStack() as stack:
        disk = stack.enter_context(small_disk(48))
        db = (
            disk / "book.db" if kind == "sqlite" else stack.enter_context(postgres(disk=disk)).url()
        )
        book = stack.enter_context(open_book(db, clock=clock))
        rated(book)
        before = book.record.checkpoint()

        with filled(disk, but_bytes=200_000):
            with pytest.raises(Unavailable, match=ADVICE):
                book.imports.load(open_history(history))
            assert book.record.checkpoint() == before

            def affirm_until_it_is_full():
                for _ in range(2000):
                    acknowledged.append(book.actions.affirm("bank", rationale="Long. " * 3000))

            acknowledged = []
            with pytest.raises(Unavailable, match=ADVICE):
                affirm_until_it_is_full()
            assert actions(book, "bank").count("affirm") == len(acknowledged)
            assert book.record.verify(checkpoint=before.checkpoint).ok

        assert book.imports.load(open_history(history)).imported == 600
        assert book.record.verify(checkpoint=before.checkpoint).ok


def test_a_command_that_meets_a_limit_on_file_size_says_so_without_a_traceback(file_db, history):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    with open_book(file_db) as book:
        rated(book)
        before = book.record.checkpoint()
    done = subprocess.run(
        command("import", history, "--db", file_db),
        preexec_fn=limit,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (1, "", False)
    assert "Check the disk and its free space" in done.stderr
    with open_book(file_db) as book:
        assert book.record.checkpoint() == before
        book.actions.affirm("bank", **WHY)
        assert book.record.verify().ok


def test_a_backup_to_a_disk_that_is_too_small_is_whole_or_absent(file_db, history):
    """It may run out while it makes the tables, while it copies, or only as it closes."""
    outcomes = set()
    with open_book(file_db) as book, small_disk(4) as disk:
        book.imports.load(open_history(history))
        for room in (0, 100_000, 600_000, 1_500_000, 3_900_000):
            with filled(disk, but_bytes=room):
                try:
                    copy = book.keeping.backup(disk / "copy.db")
                except Unavailable as error:
                    outcomes.add("refused" if str(disk / "copy.db") in error.problem else error)
                    assert [each.name for each in disk.iterdir()] == ["ballast"]
                else:
                    outcomes.add("written")
        with open_book(copy.file) as kept:
            assert kept.record.verify(checkpoint=copy.checkpoint).ok
    assert outcomes == {"refused", "written"}
