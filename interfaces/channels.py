"""Wires the settings to the ways out of the book: webhooks, mail, calendars and checkpoints.

Each library loads on first use, since almost no command needs one.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime

from ratingbook.application.audit.signatures import CheckpointKeys, SignedCheckpoint
from ratingbook.application.notifications.ports import Appointment, Channels, Mail, Post
from ratingbook.infrastructure.storage.store import commit_early
from ratingbook.interfaces.settings import Settings


def channels(settings: Settings) -> Channels:
    wired = _Wired(settings)
    destinations = {
        "folder": (settings.checkpoint_folder, wired.save_checkpoint),
        "webhook": (settings.checkpoint_url, wired.post_checkpoint),
        "mail": (settings.checkpoint_email, wired.mail_checkpoint),
    }
    return Channels(
        posting=wired.posting,
        mail=wired.mail if settings.smtp_host else None,
        calendar=wired.calendar,
        checkpoint_keys=wired.keys,
        checkpoint_destinations={name: send for name, (to, send) in destinations.items() if to},
    )


class _Wired:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    @contextmanager
    def posting(self) -> Iterator[Post]:
        from ratingbook.infrastructure.notifications.posting import Poster

        with Poster(self._settings.delivery_timeout_seconds) as poster:
            yield poster.post_to_webhook

    def mail(self, message: Mail) -> None:
        from ratingbook.infrastructure.notifications.mail import MailServer

        commit_early()  # the lock must not wait for a mail server, nor a mail tell of a lost write
        settings = self._settings
        MailServer(
            host=settings.smtp_host or "",
            port=settings.smtp_port,
            security=settings.smtp_security,
            sender=settings.smtp_from or "",
            user=settings.smtp_user,
            password=settings.smtp_password.get_secret_value() if settings.smtp_password else "",
            timeout=settings.delivery_timeout_seconds,
        ).send(message)

    def calendar(self, name: str, appointments: Iterable[Appointment], now: datetime) -> bytes:
        from ratingbook.infrastructure.notifications.calendar_file import calendar_file

        return calendar_file(name, appointments, now)

    def keys(self) -> CheckpointKeys:
        from ratingbook.infrastructure.notifications.checkpoint_files import CheckpointFiles

        return CheckpointFiles(self._settings.checkpoint_key)

    def save_checkpoint(self, signed: SignedCheckpoint) -> None:
        from ratingbook.infrastructure.notifications.checkpoint_files import save_in_folder

        assert self._settings.checkpoint_folder
        save_in_folder(self._settings.checkpoint_folder, signed)

    def post_checkpoint(self, signed: SignedCheckpoint) -> None:
        from ratingbook.infrastructure.notifications.posting import Poster

        url, body = str(self._settings.checkpoint_url), signed.model_dump_json()
        with Poster(self._settings.delivery_timeout_seconds) as poster:
            poster.post_with_key(url, self.keys().sign, signed.name, body, signed.time)

    def mail_checkpoint(self, signed: SignedCheckpoint) -> None:
        from ratingbook.infrastructure.notifications.checkpoint_files import as_file

        text = (
            f"The book's checkpoint at {signed.signed_at} is\n\n{signed.checkpoint}\n\n"
            "Keep the attached file with the earlier ones. `ratingbook signed-checkpoint verify` "
            "checks a book against them.\n"
        )
        to, subject = (
            self._settings.checkpoint_email or "",
            f"Signed checkpoint, {signed.signed_at}",
        )
        attachment = (f"{signed.name}.json", as_file(signed))
        self.mail(Mail(signed.name, to, subject, text, signed.time, attachment))
