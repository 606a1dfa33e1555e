import tempfile
from threading import Event

import pytest

from ratingbook.interfaces import open_book
from ratingbook.interfaces.console import import_uploads
from ratingbook.interfaces.import_options import UploadOptions
from tests.console.reader import Console

HISTORY = "Who,Date,Rating,Mark\n<b>Mills</b>,2020-01-15,A,BB\n<b>Mills</b>,2023-01-15,A-,B\n"
PLAIN = "subject,date,grade,solicited\na,2026-01-15,A,{}\n"


@pytest.fixture
def console(file_db, clock, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(import_uploads, "_WAITED_SECONDS", 60)
    with open_book(file_db, actor="holder", clock=clock) as book, Console(book) as running:
        book.create()
        yield running


@pytest.fixture
def admin(console):
    return console.user("admin")


def uploaded(user, content, name="history.csv"):
    return user.open("/imports").press("Read the file", upload=(name, content.encode()))


def test_a_file_is_mapped_checked_and_only_then_imported(console, admin, tmp_path):
    page = uploaded(admin, HISTORY)
    assert "Cannot tell which columns" in page.alert
    page = page.press("Read it again", {"map.subject": "Who"})
    assert page.all("//*[@id='sample']//td[2]") == ["<b>Mills</b>"] * 2
    assert "The column Mark holds grades" in page.text

    page = page.press("Import 2 rows", {"map.grade": "Mark"})
    assert page.all("//*[@id='sample']//td[4]") == ["BB", "B"]
    assert console.book.ratings.count() == 0

    page = page.press("Import 2 rows")
    assert (page.path, console.book.ratings.list().items[0].grade) == ("/imports/1", "B")
    assert "came 730 days late" in page.follow("Late review: 1").text
    assert console.book.imports.get(1).actor == "admin-9"
    assert [*tmp_path.rglob("history.csv")] == []


def test_rejected_rows_are_left_out_only_when_asked(console, admin):
    page = uploaded(admin, PLAIN.format("yes") + "b,never,A,\n").press("Import 1 row")
    assert "“never” is not a date" in page.text
    assert ("nothing was imported" in page.alert, console.book.ratings.count()) == (True, 0)
    assert page.press("Import 1 row", skip_bad_rows="yes").path == "/imports/1"


def test_compliance_accepts_a_restated_row_and_an_analyst_cannot(console, admin):
    for said in ("yes", "no"):
        uploaded(admin, PLAIN.format(said)).press("Import")
    assert "Accept" not in console.user("analyst").open("/imports/2").text
    page = console.user("compliance").open("/imports/2")
    assert "reason" in page.press("Accept finding 1").alert

    assert "corrected" in page.press("Accept finding 1", reason="Republished.").text
    assert console.book.ratings.get("a").solicited is False


def test_a_file_with_nothing_new_says_so(admin):
    pages = [uploaded(admin, PLAIN.format("yes")).press("Import") for _ in range(2)]
    assert "no new rows" in pages[1].text


def test_an_upload_is_its_own_users_until_it_is_discarded(console, admin):
    page = uploaded(admin, PLAIN.format("yes"))
    assert console.user("admin", "admin-2").open(page.path).status == 404
    assert console.user("compliance").open(page.path).status == 403
    page.press("Discard")
    assert admin.open(page.path).status == 404
    assert "file's name" in uploaded(admin, "", "../state.json").alert
    assert "No file" in admin.open("/imports").press("Read the file").alert


def test_a_long_run_shows_its_progress_and_a_stopped_one_says_so(admin, monkeypatch):
    release, finished, load = Event(), Event(), UploadOptions.load

    def slow(*arguments):
        release.wait(60)
        report = load(*arguments)
        finished.set()
        return report

    monkeypatch.setattr(UploadOptions, "load", slow)
    monkeypatch.setattr(import_uploads, "_WAITED_SECONDS", 0)
    page = uploaded(admin, PLAIN.format("yes"))
    assert (page.response.headers["Refresh"], page.all("//label[@for='progress']")) == (
        "2",
        ["Reading: 0 rows"],
    )
    monkeypatch.setattr(import_uploads, "_SILENT_SECONDS", -1)
    assert "The server stopped" in admin.open(page.path).alert
    release.set()
    assert finished.wait(60)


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
    """Its user has no command line."""
    page = uploaded(admin, rows)
    assert advice in page.alert
    assert "--" not in page.alert
