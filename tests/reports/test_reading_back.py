"""A report that was saved as a table can be imported."""

import pytest

from ratingbook.interfaces import open_book, open_history
from ratingbook.interfaces.reports.formats import save_table
from tests.given import WHY
from tests.reports.given import told

NAMES = ["+Plus", "-Minus", "=SUM(A1)", "@At"]


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def imported_again(book, tmp_path, clock):
    def load(report, name, **options):
        save_table(report.table(), str(tmp_path / name))
        with open_book(tmp_path / "other.db", clock=clock) as other:
            done = other.imports.load(open_history(tmp_path / name), **options)
            return done, other.ratings.list().items

    for number, name in enumerate(NAMES):
        book.subjects.register_entity(f"bank-{number}", name=name, kind="bank")
        book.actions.assign(f"bank-{number}", "A(RU)", on="2026-01-15", **WHY)
    book.actions.withdraw("bank-0", reason="contract_ended", on="2026-02-15", **WHY)
    return load


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("report", ["actions", "public_ratings"])
def test_names_stay_as_they_were_and_a_withdrawal_stays_one(book, imported_again, report, name):
    _, ratings = imported_again(getattr(book.reports, report)(), name)
    assert {each.subject_name: (each.status, each.withdrawal_reason) for each in ratings} == {
        **dict.fromkeys(NAMES, ("active", None)),
        "+Plus": ("withdrawn", "contract_ended"),
    }


def test_an_estimate_is_not_published_by_an_import(book, imported_again):
    book.subjects.register_entity("private", name="Private", kind="bank")
    book.actions.assign("private", "B(RU)", estimate=True, **WHY)
    done, ratings = imported_again(book.reports.actions(), "out.csv", skip_bad_rows=True)
    assert (done.rejected, told(ratings, "subject_name")) == (1, NAMES)
