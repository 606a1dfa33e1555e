"""An upload's advice names the form's fields, since its user has no command line."""

import tempfile

import pytest

from ratingbook.interfaces import open_book
from ratingbook.interfaces.console import import_uploads
from tests.console.reader import Console


@pytest.fixture
def admin(file_db, clock, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(import_uploads, "_WAITED_SECONDS", 60)
    with open_book(file_db, actor="holder", clock=clock) as book, Console(book) as console:
        book.create()
        yield console.user("admin")


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        (
            "agency,subject,date,grade\nOne,a,2020-01-15,A\nOther,b,2020-01-15,A\n",
            "Pick one with “Agency to import”.",
        ),
        ("subject,date,grade\na,01/02/2020,A\n", "Give “Date order: day, month, year” or “Date"),
        ("Who,Moment,Rating\na,2020-01-15,A\n", "the right ones with “Subject” and “Date”."),
    ],
)
def test_a_refused_upload_points_to_a_field(admin, rows, advice):
    page = admin.open("/imports").press("Read the file", upload=("history.csv", rows.encode()))
    assert advice in page.alert
    assert "--" not in page.alert
