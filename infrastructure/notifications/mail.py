"""Plain-text e-mail over SMTP."""

import smtplib
import ssl
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import format_datetime
from typing import Literal

from ratingbook.application.notifications.ports import Mail, Undelivered

_PORTS = {"starttls": 587, "tls": 465, "none": 25}


@dataclass(frozen=True)
class MailServer:
    """Its certificate is checked against the system's, and there is no falling back from TLS."""

    host: str
    port: int | None
    security: Literal["starttls", "tls", "none"]
    sender: str
    user: str | None
    password: str = field(repr=False)
    timeout: float

    def send(self, mail: Mail) -> None:
        try:
            message = self._message(mail)
            with closing(self._connect()) as smtp:
                if self.security == "starttls":
                    smtp.starttls(context=ssl.create_default_context())
                if self.user:
                    smtp.login(self.user, self.password)
                smtp.send_message(message, self.sender, [mail.to])
                with suppress(OSError):  # it has been accepted, and must not be sent again
                    smtp.quit()
        except (OSError, ValueError) as error:
            raise Undelivered(f"Mail through {self.host} failed: {_cause(error)}.") from None

    def _connect(self) -> smtplib.SMTP:
        port, domain = self.port or _PORTS[self.security], self.sender.rpartition("@")[2]
        if self.security == "tls":
            context = ssl.create_default_context()
            return smtplib.SMTP_SSL(self.host, port, domain, timeout=self.timeout, context=context)
        return smtplib.SMTP(self.host, port, domain, timeout=self.timeout)

    def _message(self, mail: Mail) -> EmailMessage:
        message = EmailMessage()  # its policy refuses a line break in a header
        message["From"] = self.sender
        message["To"] = mail.to
        message["Subject"] = mail.subject
        message["Date"] = format_datetime(mail.at)
        message["Message-ID"] = f"<{mail.id}@{self.sender.rpartition('@')[2]}>"
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(mail.text, cte="quoted-printable")
        return message


def _cause(error: Exception) -> str:
    match error:
        case smtplib.SMTPAuthenticationError():
            return "the server refused the user or the password"
        case UnicodeError():  # its own text would quote the password
            return "the host, the user or the password has a character that SMTP cannot carry"
        case smtplib.SMTPRecipientsRefused():
            code, reply = next(iter(error.recipients.values()))
        case smtplib.SMTPResponseException():
            code, reply = error.smtp_code, error.smtp_error  # type: ignore[assignment]
        case _:
            return str(error).rstrip(".")[:200]
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return f"{code} {''.join(c if c.isprintable() else ' ' for c in text[:200])}".rstrip(". ")
