"""Wires the settings to the ways out of the book."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from datetime import datetime

from ratingbook.application.notifications.ports import Appointment, Channels, Mail, Post
from ratingbook.interfaces.settings import Settings


def channels(settings: Settings) -> Channels:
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
