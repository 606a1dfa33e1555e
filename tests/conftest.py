import gc
import os
import shutil
from pathlib import Path

import pytest

from ratingbook.interfaces import open_book
from tests.clock import Clock
from tests.databases import BOTH, new_database
from tests.shared import NO_SHARED, SHARED


def pytest_collection_finish():
    """The modules and the tests live to the end, so the cycle collector need not visit them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _failed_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _failed_if_skipped((yield))


def _failed_if_skipped(report):
    """CI has PostgreSQL and a browser, so there only the real files may be missing."""
    if report.skipped and os.environ.get("RATINGBOOK_TEST_NO_SKIPS"):
        excused = not SHARED.is_dir() and NO_SHARED in str(report.longrepr)
        if not excused:
            report.outcome, report.longrepr = "failed", f"No skips are allowed: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch):
    for name in os.environ:
        if name.startswith("RATINGBOOK_") and not name.startswith("RATINGBOOK_TEST_"):
            monkeypatch.delenv(name)


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture(params=BOTH)
def db(request, tmp_path):
    """A test that takes it runs on both databases. Override it with `file_db` for SQLite alone."""
    with new_database(request.param, tmp_path) as location:
        yield location


@pytest.fixture
def file_db(tmp_path):
    return str(tmp_path / "book.db")


@pytest.fixture(scope="session")
def blank_file(tmp_path_factory):
    """Copying it is quicker than running the migrations for each test."""
    path = tmp_path_factory.mktemp("blank") / "blank.db"
    with open_book(path) as blank:
        blank.create()
    return path


@pytest.fixture
def book(db, clock, blank_file):
    """An empty book, held by someone who may do everything."""
    if "://" not in db and not Path(db).exists():
        shutil.copy(blank_file, db)
    with open_book(db, actor="holder", clock=clock) as opened:
        opened.create()
        yield opened
