import pytest

from tests.http.service import Service


@pytest.fixture
def service(book):
    with Service(book) as running:
        yield running
