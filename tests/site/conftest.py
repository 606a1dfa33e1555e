import pytest

from ratingbook.interfaces import write_site


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "www").mkdir()
    return tmp_path / "www" / "site"


@pytest.fixture
def publish(book, folder):
    """Write the site, and return its folder."""
    book.agency.rename("Invented Ratings")

    def write(**options):
        write_site(book, folder, **options)
        return folder

    return write
