from types import SimpleNamespace

import pytest

from ratingbook.interfaces.http.middleware import authentication
from tests.people.staff import Staff


@pytest.fixture
def staff(book):
    return Staff(book)


@pytest.fixture
def waits(monkeypatch):
    """The delays that failed sign-ins were given, in place of waiting for them."""
    asked = []

    async def sleep(seconds):
        asked.append(seconds)

    monkeypatch.setattr(authentication, "asyncio", SimpleNamespace(sleep=sleep))
    return asked
