"""Public histories, against figures that were counted from the files independently."""

import pytest

from ratingbook.interfaces import open_history
from tests.given import WHY
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared


@pytest.fixture
def db(file_db):
    return file_db


def loaded(book, clock, name, **options):
    """Imports it, and checks that doing so again adds nothing."""
    clock.set("2026-07-17")
    source = open_history(SHARED / "data" / name)
    report = book.imports.load(source, **options)
    assert book.imports.load(source, **options).imported == 0
    return report.rows, report.duplicates, report.rejected, book.ratings.count()


def test_moodys(book, clock):
    assert loaded(book, clock, "moodys-17g7.csv", skip_bad_rows=True) == (12_063, 109, 1, 4_842)
    assert book.ratings.count(as_of="2016-06-30", status="active") == 1_889
    assert book.ratings.count(as_of="2020-12-31", status="active") == 2_024


def test_acra_in_the_bank_of_russias_register(book, clock):
    assert loaded(book, clock, "bank-of-russia-register.csv", agency="ACRA") == (1_422, 0, 0, 849)

    overdue = book.deadlines.due(overdue=True).items
    assert len(overdue) == 62
    assert [book.deadlines.sweep().flagged for _ in range(2)] == [62, 0]
    book.actions.affirm(overdue[0].subject, **WHY)
    assert book.ratings.history(overdue[0].rating).items[-1].days_late > 0
    assert book.record.verify().ok


def test_the_plain_history(book, clock):
    assert loaded(book, clock, "plain-history.csv") == (4_000, 23, 0, 1_829)
    assert book.ratings.get("1", as_of="2000-05-30").grade == "CCC+"
