import pytest

from tests.people.staff import Staff


@pytest.fixture
def staff(book):
    return Staff(book)
