"""The one function that wires a book together, for every interface, script and test."""

import getpass
from datetime import UTC, datetime
from pathlib import Path

from ratingbook.application.access.actor import Actor
from ratingbook.application.book import Book
from ratingbook.application.common.context import Clock, Config, Context
from ratingbook.application.common.lookup import clean
from ratingbook.infrastructure.calendars import business_calendar
from ratingbook.infrastructure.files.input_files import InputFileFormats
from ratingbook.infrastructure.sorter import disk_sorter
from ratingbook.infrastructure.storage.backups import BackupFiles
from ratingbook.infrastructure.storage.store import SqlStore
from ratingbook.interfaces.channels import channels
from ratingbook.interfaces.settings import Settings, load_settings


def open_book(
    db: str | Path | None = None,
    *,
    actor: str | None = None,
    settings: Settings | None = None,
    clock: Clock | None = None,
) -> Book:
    """The book at a file path or an SQLAlchemy URL. Nothing is created until the first write.

    Whoever holds the database may do everything, and acts under the name `actor`: by default,
    the setting, or else the system's login name. `Book.acting_as` narrows that to a role.
    """
    settings = settings or load_settings()
    return Book(
        Context(
            store=SqlStore(
                db or settings.db, settings.lock_timeout_seconds, settings.silent_writer_seconds
            ),
            clock=clock or (lambda: datetime.now(UTC)),
            config=Config(
                settings.timezone,
                settings.backdating_days,
                settings.dependency_days,
                settings.digest_hour,
                settings.digest_days,
            ),
            actor=Actor.holder(clean(actor or settings.actor or _login_name(), "The actor")),
            calendars=business_calendar,
            input_files=InputFileFormats(),
            sorter=disk_sorter,
            channels=channels(settings),
            backups=BackupFiles(),
        )
    )


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "operator"
