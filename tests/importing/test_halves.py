"""A very large import shares its work with a second process, and must give the same book."""

import sys

import pytest

from ratingbook.application.importing import halves, run, service
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure import second_process, sorter
from ratingbook.interfaces import open_book, open_history
from tests.given import WHY

HEADER = "agency,subject,date,grade,issuer,isin"
ROWS = [
    f"Bell Ratings,{name}{bond},{year}-01-10,{grade},{name if bond else ''},"
    for year, grade in ((2022, "A"), (2024, "BBB"), (2024, "BBB"))
    for name in ("ash", "birch", "cedar", "ELM", "Elm", "elm", "fir", "oak", "yew")
    for bond in ("", "-1")
]
OLD_BOND, NEW_BOND = "US0378331005", "US5949181045"


@pytest.fixture
def in_halves(monkeypatch):
    """Makes later imports very large. Gives whether each took the other process's work."""
    adopted, adopt = [], halves.StagingSession.adopt

    def watched(*arguments):
        adopted.append(adopt(*arguments))
        return adopted[-1]

    def start():
        monkeypatch.setattr(service, "_MANY_ROWS", 1)
        monkeypatch.setattr(run, "_ROWS_FOR_TWO", 1)
        monkeypatch.setattr(sorter, "_ROWS_A_RUN", 20)
        monkeypatch.setattr(sorter, "_ROWS_A_BLOCK", 2)
        monkeypatch.setattr(second_process, "_cores", lambda: 2)
        monkeypatch.setattr(halves.StagingSession, "adopt", watched)
        return adopted

    return start


@pytest.fixture
def load(tmp_path):
    def load(book, rows, **options):
        (file := tmp_path / "history.csv").write_text("\n".join([HEADER, *rows]))
        return book.imports.load(open_history(file), **options)

    return load


@pytest.fixture
def book(db, clock):
    """The first import makes it, and so is decided on a stand-in."""
    with open_book(db, actor="holder", clock=clock) as opened:
        yield opened


@pytest.fixture
def compare(book, load, in_halves, tmp_path, clock):
    """Imports the rows in halves, and checks the book against one that took them in one piece."""

    def outcome(book, rows):
        report = load(book, rows)
        assert book.record.verify().ok
        counts = report.imported, report.duplicates, report.ratings, book.agency.name()
        events = book.record.checkpoint().events
        return counts, events, [*report.findings], [*book.reports.public_history()]

    def compare(rows, earlier=()):
        with open_book(tmp_path / "plain.db", actor="admin", clock=clock) as plain:
            for each in (plain, book) if earlier else ():
                load(each, earlier)
            expected = outcome(plain, rows)
        adopted = in_halves()
        assert outcome(book, rows) == expected
        return adopted

    return compare


@pytest.mark.parametrize("earlier", [[], ["Bell Ratings,alder,2021-01-10,A,,"]])
def test_two_processes_give_what_one_does(compare, earlier):
    assert compare(ROWS, earlier) == [True]


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
class TestOneProcessDoesItAll:
    def test_if_both_halves_hold_one_subject(self, compare):
        twice = [f"Bell Ratings,shared,2023-01-10,A,{issuer}," for issuer in ("ash", "yew")]
        assert compare(ROWS + twice) == [False]

    def test_if_a_bond_may_have_a_new_isin(self, compare):
        old, new = (f"Bell Ratings,{id},2023-01-10,A,yew,{id}" for id in (OLD_BOND, NEW_BOND))
        assert compare([*ROWS, new], earlier=[*ROWS[:18], old]) == []

    @pytest.mark.parametrize("python", ["/bin/false", "/no/such/python"])
    def test_if_the_other_fails(self, compare, monkeypatch, caplog, python):
        monkeypatch.setattr(sys, "executable", python)
        assert compare(ROWS) == []
        assert "this one does the rest" in caplog.text


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_a_rejection_in_the_later_half_leaves_nothing(book, load, in_halves):
    book.create()
    in_halves()
    with pytest.raises(InvalidInput, match="no grade to keep"):
        load(book, [*ROWS, "Bell Ratings,zelkova,2026-01-10,(Stable),,"])
    assert book.record.checkpoint().events == 0


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_a_write_to_what_the_later_half_read_makes_it_decide_again(book, load, in_halves):
    def write(stage, done, total):
        if adopted and not book.subjects.count():
            book.subjects.register_entity("yew", name="Yew", kind="bank")
            book.actions.assign("yew", "A", scale="long-term", on="2022-01-10", **WHY)

    book.create()
    adopted = in_halves()
    report = load(book, ROWS, progress=write)

    assert (adopted, report.imported) == ([True], 35)
    assert book.record.verify().ok
