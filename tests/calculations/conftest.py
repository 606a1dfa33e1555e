import pytest

from ratingbook.interfaces import open_book


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def calculations(tmp_path, clock):
    """With no book behind it."""
    with open_book(tmp_path / "never-made.db", clock=clock) as book:
        yield book.calculations
