import shutil

import pytest
from playwright.sync_api import sync_playwright

from ratingbook.interfaces import open_book
from ratingbook.interfaces.demo import make_demo
from tests.clock import Clock
from tests.console.browsing import CHROMIUM, OFFLINE
from tests.console.reader import Console


@pytest.fixture
def plain(file_db, clock, blank_file):
    """An empty book on SQLite: pages do not depend on the database, and sessions test both."""
    with open_book(shutil.copy(blank_file, file_db), actor="holder", clock=clock) as book:
        yield book


@pytest.fixture
def console(plain):
    with Console(plain) as running:
        yield running


@pytest.fixture
def analyst(console):
    return console.user("analyst")


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.db"
    make_demo(path, clock=Clock())
    return path


@pytest.fixture
def demo(demo_file, tmp_path, clock):
    clock.advance(hours=6)
    with open_book(shutil.copy(demo_file, tmp_path), actor="holder", clock=clock) as book:
        yield book
