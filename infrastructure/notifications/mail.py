"""Plain-text e-mail over SMTP."""

import smtplib
import ssl
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.utils import format_datetime
from typing import Any, Literal

from ratingbook.application.notifications.attempts import (
    LONGEST_WAIT,
    MailServerDown,
    Rejected,
    Undelivered,
)
from ratingbook.application.notifications.ports import Mail

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
# RFC 5321, section 4.5.3.2.6. The server may be delivering it, so to give up is to send it twice.
_SECONDS_TO_ACCEPT = 600
_END_OF_MESSAGE = b"\r\n.\r\n"
_CLOSING, _LOGIN_NEEDED = 421, 530


class _Smtp(smtplib.SMTP):
    def send(self, s: Any) -> None:
        """The reply to a whole message gets a long wait, and any other the usual one."""
        if self.sock:
            self.sock.settimeout(self.timeout)
        super().send(s)
        if self.sock and isinstance(s, bytes) and s.endswith(_END_OF_MESSAGE):
            self.sock.settimeout(_SECONDS_TO_ACCEPT)


class _SmtpOverTls(_Smtp, smtplib.SMTP_SSL):
    pass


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
            raise _failure(error, f"Mail through {self.host} failed: {_cause(error)}.") from None

    def _connect(self) -> smtplib.SMTP:
        port, domain = self.port or _PORTS[self.security], self.sender.rpartition("@")[2]
        if self.security == "tls":
            context = ssl.create_default_context()
            return _SmtpOverTls(self.host, port, domain, timeout=self.timeout, context=context)
        return _Smtp(self.host, port, domain, timeout=self.timeout)

    def _message(self, mail: Mail) -> EmailMessage:
        message = EmailMessage()  # its policy refuses a line break in a header
        message["From"] = self.sender
        message["To"] = mail.to
        message["Subject"] = mail.subject
        message["Date"] = format_datetime(mail.at)
        message["Message-ID"] = f"<{mail.id}@{self.sender.rpartition('@')[2]}>"
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(mail.text, cte="quoted-printable")
        if mail.attachment:
            name, content = mail.attachment
            message.add_attachment(content, "application", "json", filename=name)
        return message


def _failure(error: Exception, text: str) -> Undelivered:
    """A 5xx reply is final (RFC 5321, section 4.2.1). One that is about the server, our login or
    our address is tried again after an hour, since someone may have put it right."""
    code, _ = _reply(error)
    about_this_mail = isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError)
    if about_this_mail and code not in (_CLOSING, _LOGIN_NEEDED):
        return Rejected(text) if code >= 500 else Undelivered(text)
    if isinstance(error, smtplib.SMTPNotSupportedError) and "SMTPUTF8" in str(error):
        return Rejected(text)
    return MailServerDown(text, LONGEST_WAIT) if code >= 500 else MailServerDown(text)


def _reply(error: Exception) -> tuple[int, bytes | str]:
    match error:
        case smtplib.SMTPRecipientsRefused():
            return next(iter(error.recipients.values()))
        case smtplib.SMTPResponseException():
            return error.smtp_code, error.smtp_error
    return 0, ""


def _cause(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "the server refused the user or the password"
    if isinstance(error, UnicodeError):  # its own text would quote the password
        return "the host, the user or the password has a character that SMTP cannot carry"
    code, reply = _reply(error)
    if not code:
        return str(error).rstrip(".")[:200]
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    return f"{code} {''.join(c if c.isprintable() else ' ' for c in text[:200])}".rstrip(". ")
