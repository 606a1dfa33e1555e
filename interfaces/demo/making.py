"""Makes the demo book aside, and puts it in place only when it is whole."""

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
from ratingbook.interfaces.demo import corporates, financials, governance, states
from ratingbook.interfaces.demo.stage import Stage, WoundClock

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
            raise _taken(error.filename2 or error.filename or location.name) from None
        except OSError as error:
            raise Unavailable(
                f"Cannot make the demo at {location.name}: {error.strerror or error}.",
                "Check that its folder exists, that you may write there, and that there is room.",
            ) from None


def _make_file(path: Path, target: Book) -> None:
    require_new(path)
    with TemporaryDirectory(".part", f".{path.name[:40]}.", path.parent) as folder:
        publish_new(_draft(folder, target), path)


def _fill_database(name: str, target: Book) -> None:
    if target.exists():
        raise _taken(f"the book at {name}")
    with TemporaryDirectory() as folder:
        target.keeping.restore(_draft(folder, target))  # in one transaction


def _draft(folder: str, target: Book) -> Path:
    path, clock = Path(folder, "demo.db"), WoundClock(target.today(), target.timezone)
    parts = (governance, financials, corporates, states)
    with open_book(path, actor=DEMO_MAKER, clock=clock) as book:
        Stage(book, clock).play([storyline for part in parts for storyline in part.STORYLINES])
    if Path(f"{path}-wal").exists():  # closing keeps quiet about a log that it could not move in
        raise OSError("it could not be written whole")
    return path


def _taken(what: str | Path) -> Refusal:
    return Refusal(
        NEW_BOOK_ONLY,
        f"Cannot make the demo: {what} exists, and is left as it is.",
        "Name a new file or an empty database with --db.",
    )
