"""Builds the demo book in a temporary folder, and moves it into place when it is complete."""

from pathlib import Path
from tempfile import TemporaryDirectory

from ratingbook.application.book import Book
from ratingbook.application.common.context import Clock
from ratingbook.domain.errors import Refusal, Rule, Unavailable
from ratingbook.domain.people.names import DEMO_MAKER
from ratingbook.domain.sources import RECORD
from ratingbook.infrastructure.storage.backups import publish_new, require_new
from ratingbook.infrastructure.storage.location import Location
from ratingbook.interfaces.bootstrap import open_book
from ratingbook.interfaces.demo import committee, corporates, financials, governance, states
from ratingbook.interfaces.demo.agency import DemoAgency, SimulatedClock

NEW_BOOK_ONLY = Rule("demo-needs-new-book", RECORD)


def make_demo(db: str | Path, *, clock: Clock | None = None) -> None:
    """Make the demo book where there is no book yet. `clock` says what today is."""
    location = Location(db)
    with open_book(db, clock=clock) as target:
        try:
            if location.path:
                _make_file(location.path, target)
            else:
                _fill_database(location.name, target)
        except FileExistsError as error:
            raise _already_exists(error.filename2 or error.filename or location.name) from None
        except OSError as error:
            raise Unavailable(
                f"Cannot make the demo at {location.name}: {error.strerror or error}.",
                "Check that its folder exists, that you may write there, and that there is room.",
            ) from None


def _make_file(path: Path, target: Book) -> None:
    require_new(path)
    with TemporaryDirectory(".part", f".{path.name[:40]}.", path.parent) as folder:
        publish_new(_build(folder, target), path)


def _fill_database(name: str, target: Book) -> None:
    if target.exists():
        raise _already_exists(f"the book at {name}")
    with TemporaryDirectory() as folder:
        target.keeping.restore(_build(folder, target))  # in one transaction


def _build(folder: str, target: Book) -> Path:
    path, clock = Path(folder, "demo.db"), SimulatedClock(target.today(), target.timezone)
    parts = (governance, financials, corporates, states, committee)
    with open_book(path, actor=DEMO_MAKER, clock=clock) as book:
        DemoAgency(book, clock).run([each for part in parts for each in part.SCENARIOS])
    if Path(f"{path}-wal").exists():  # SQLite reports no failed checkpoint on closing
        raise OSError("it could not be written whole")
    return path


def _already_exists(what: str | Path) -> Refusal:
    return Refusal(
        NEW_BOOK_ONLY,
        f"Cannot make the demo: {what} exists, and is left as it is.",
        "Name a new file or an empty database with --db.",
    )
