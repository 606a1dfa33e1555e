import pytest

from tests.cli.terminal import Terminal


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def cli(db, clock, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    return Terminal(db, clock)
