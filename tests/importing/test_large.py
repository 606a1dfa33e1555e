"""A large import decides without the write lock, and must give what it would give under it."""

import pytest
from sqlalchemy import inspect

from ratingbook.application.common import unit_of_work
from ratingbook.application.importing import service
from ratingbook.domain.errors import InvalidInput
from tests.databases import connected
from tests.given import WHY, actions, rated
from tests.reports.given import told

HEADER = "subject,date,grade,issuer,kind"
ROWS = "\n".join(
    ["bank,2026-01-10,A(RU),,bank", "bank,2026-02-10,BB(RU),,bank"]
    + [f"bond-{number},2026-01-10,A(RU),bank," for number in range(9)]
)


@pytest.fixture(autouse=True)
def _every_import_is_large(monkeypatch):
    monkeypatch.setattr(service, "_MANY_ROWS", 1)
    monkeypatch.setattr(unit_of_work, "_CACHE_SIZE", 2)


class Meanwhile:
    """Counts the passes over the rows, and does something at the end of the first."""

    def __init__(self, act=lambda: None):
        self.act, self.passes = act, 0

    def __call__(self, stage, done, total):
        if (stage, done) == ("Importing", total):
            self.passes += 1
            if self.passes == 1:
                self.act()


def test_another_write_goes_on_meanwhile_and_the_import_is_recorded_after_it(book, load, clock):
    load("bank,2025-06-10,AA(RU),,bank", HEADER)
    seen = []

    def write():
        rated(book, "other")
        clock.advance(hours=1)
        seen.append(book.now())

    report = load(ROWS, HEADER, progress=(meanwhile := Meanwhile(write)))

    assert (report.imported, meanwhile.passes, book.ratings.count()) == (11, 1, 11)
    assert told(book.ratings.list(known_at=seen[0]).items, "subject grade") == [
        *("bank AA(RU)", "other A(RU)")
    ]
    assert book.ratings.history("bond-8").items[0].recorded_at > seen[0]
    assert book.record.verify().ok


@pytest.mark.parametrize("exists", [True, False])
def test_a_write_to_what_it_read_makes_it_decide_again(book, load, exists):
    if exists:
        book.subjects.register_entity("bank", name="Bank", kind="bank")

    def write():
        if not exists:
            book.subjects.register_entity("bank", name="Bank", kind="bank")
        book.actions.assign("bank", "A(RU)", on="2026-01-10", **WHY)

    report = load(ROWS, HEADER, progress=(meanwhile := Meanwhile(write)))

    assert (report.imported, report.duplicates, meanwhile.passes) == (10, 1, 2)
    assert actions(book, "bank") == ["assign", "revise"]
    assert book.record.verify().ok


def test_one_that_must_read_its_own_rows_takes_the_lock(book, load):
    load("a,2026-01-10,A(RU),region,\nb,2026-01-10,A(RU),region,regional", HEADER)
    assert told(book.ratings.list().items, "review_due") == ["2026-07-11"] * 2


def test_a_late_rejection_leaves_nothing(book, load):
    with pytest.raises(InvalidInput, match="no grade to keep"):
        load(ROWS + "\nzeta,2026-01-10,(Stable),,", HEADER)
    assert book.record.checkpoint().events == 0


def test_the_indexes_outlast_it_and_a_rebuild_even_one_that_is_interrupted(book, load, db):
    def indexes():
        with connected(db) as connection:
            found = inspect(connection).get_indexes("periods")
        return {each["name"]: each["column_names"] for each in found}

    def interrupt(stage, done, total):
        if stage == "Rebuilding":
            raise KeyboardInterrupt

    before = indexes()
    assert "periods_by_review_due" in before
    load(ROWS, HEADER)
    assert indexes() == before
    with pytest.raises(KeyboardInterrupt):
        book.record.rebuild(progress=interrupt)
    assert indexes() == before
    book.record.rebuild()
    assert indexes() == before
    assert book.record.verify().ok
