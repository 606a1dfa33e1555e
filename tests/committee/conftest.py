import shutil

import pytest

from ratingbook.interfaces import open_book
from tests.committee.given import Agency, StillClock
from tests.given import WHY


def staff(book):
    """The users, and a German bank that is rated A(RU)."""
    agency = Agency(book)
    agency.hire()
    book.subjects.register_entity(
        "bank", name="Invented bank", kind="bank", country="DE", timezone="Europe/Berlin"
    )
    book.actions.assign("bank", "A(RU)", **WHY)
    return agency


@pytest.fixture
def clock():
    return StillClock()


@pytest.fixture(scope="session")
def staffed_file(tmp_path_factory, blank_file):
    path = shutil.copy(blank_file, tmp_path_factory.mktemp("staffed") / "book.db")
    with open_book(path, actor="holder", clock=StillClock("2026-01-05T10:00")) as book:
        staff(book)
    return path


@pytest.fixture
def agency(staffed_file, file_db, clock):
    """On SQLite alone."""
    with open_book(shutil.copy(staffed_file, file_db), actor="holder", clock=clock) as book:
        yield Agency(book)


@pytest.fixture
def agency_on_both(book):
    return staff(book)
