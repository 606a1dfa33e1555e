"""Real servers on loopback for the book to deliver to."""

import json
import socket
import ssl
import subprocess
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from typing import NamedTuple

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from ratingbook.interfaces.settings import Settings

LOGIN = {"smtp_user": "book", "smtp_password": "invented-password"}


class Request(NamedTuple):
    path: str
    headers: dict
    body: bytes


class Receiver(ThreadingHTTPServer):
    """It answers with each of `statuses` in turn, then 204. `meanwhile` runs before it answers."""

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}/hook"
        self.requests, self.statuses, self.meanwhile = [], [], lambda handler: None
        self.headers = {}

    def __enter__(self):
        Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    @property
    def messages(self):
        return [json.loads(request.body) for request in self.requests]

    @property
    def types(self):
        return [message["type"] for message in self.messages]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        self.server.requests.append(Request(self.path, dict(self.headers), body))
        status = self.server.statuses.pop(0) if self.server.statuses else 204
        try:
            self.server.meanwhile(self)
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            for header in self.server.headers.items():
                self.send_header(*header)
            self.end_headers()
        except OSError:  # the book gave up waiting
            pass

    def log_message(self, *arguments):
        pass


class Inbox:
    """It gives each address in `refusals` that reply."""

    def __init__(self):
        self.mails, self.envelopes, self.logins, self.refusals = [], [], [], {}
        self.meanwhile, self.port = lambda: None, free_port()

    def settings(self, **more):
        usual = {"smtp_host": "127.0.0.1", "smtp_from": "book@agency.example"}
        return Settings(**usual | {"smtp_port": self.port, "smtp_security": "none"} | more)

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        self.envelopes.append(envelope.rcpt_tos)
        self.meanwhile()
        return "250 OK"

    def authenticate(self, server, session, envelope, mechanism, given):
        self.logins.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=self.logins[-1] == tuple(LOGIN.values()), handled=False)


@contextmanager
def mail_server(**options):
    inbox = Inbox()
    server = Controller(
        inbox,
        "127.0.0.1",
        inbox.port,
        server_hostname="mail.example",
        authenticator=inbox.authenticate,
        **options,
    )
    server.start()
    try:
        yield inbox
    finally:
        server.stop()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def self_signed(folder):
    """A certificate's file, and a server's context that presents it for 127.0.0.1."""
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    request = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 "
        "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*request.split(), *files], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return str(certificate), context
