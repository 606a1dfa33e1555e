"""The one function that wires a book together, for every interface, script and test."""

import getpass
from collections.abc import Iterable
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from pathlib import Path

from ratingbook.application.access.actor import Actor
from ratingbook.application.book import Book
from ratingbook.application.common.context import Clock, Config, Context
from ratingbook.application.common.lookup import clean
from ratingbook.application.notifications.ports import Appointment, Channels, Mail, Post
from ratingbook.infrastructure.calendars import business_calendar
from ratingbook.infrastructure.sorter import disk_sorter
from ratingbook.infrastructure.storage.backups import BackupFiles
from ratingbook.infrastructure.storage.store import SqlStore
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
            store=SqlStore(db or settings.db, settings.lock_timeout_seconds),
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
            sorter=disk_sorter,
            channels=_channels(settings),
            backups=BackupFiles(),
        )
    )


def _channels(settings: Settings) -> Channels:
    """Each library loads on first use, since almost no command needs one."""

    def posting() -> AbstractContextManager[Post]:
        from ratingbook.infrastructure.notifications.posting import posting

        return posting(settings.delivery_timeout_seconds)

    def mail(message: Mail) -> None:
        from ratingbook.infrastructure.notifications.mail import MailServer

        MailServer(
            host=settings.smtp_host or "",
            port=settings.smtp_port,
            security=settings.smtp_security,
            sender=settings.smtp_from or "",
            user=settings.smtp_user,
            password=settings.smtp_password.get_secret_value() if settings.smtp_password else "",
            timeout=settings.delivery_timeout_seconds,
        ).send(message)

    def calendar(name: str, appointments: Iterable[Appointment], now: datetime) -> bytes:
        from ratingbook.infrastructure.notifications.calendar_file import calendar_file

        return calendar_file(name, appointments, now)

    return Channels(posting, mail if settings.smtp_host else None, calendar)


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "operator"
