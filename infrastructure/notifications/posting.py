"""Webhook requests, signed by the Standard Webhooks convention."""

import asyncio
import os
import ssl
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime

import httpx
import standardwebhooks

from ratingbook.application.notifications.attempts import Rejected, Undelivered
from ratingbook.application.notifications.ports import Webhook


class Poster(AbstractContextManager["Poster"]):
    """`timeout` bounds a whole attempt, which only asyncio can: a socket's own timeout starts
    again with each byte. So it needs a thread in which no event loop runs.

    The bare transport follows no redirect, and logs no URL.
    """

    def __init__(self, timeout: float) -> None:
        self._timeout, self._runner = timeout, asyncio.Runner()
        self._transport = httpx.AsyncHTTPTransport(verify=ssl.create_default_context())

    def __exit__(self, *exception: object) -> None:
        with self._runner:
            self._runner.run(self._transport.aclose())

    def post_to_webhook(self, target: Webhook, id: str, body: str, now: datetime) -> None:
        signature = standardwebhooks.Webhook(target.secret).sign(id, now.astimezone(UTC), body)
        self._post(target.url, id, body, now, signature)

    def post_with_key(
        self, url: str, sign: Callable[[bytes], str], id: str, body: str, now: datetime
    ) -> None:
        """The convention's asymmetric form, for which the receiver needs only a public key."""
        signature = sign(f"{id}.{int(now.timestamp())}.{body}".encode())
        self._post(url, id, body, now, f"v1a,{signature}")

    def _post(self, url: str, id: str, body: str, now: datetime, signature: str) -> None:
        headers = {
            "content-type": "application/json",
            "user-agent": "ratingbook",
            "webhook-id": id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": signature,
        }
        try:
            request = httpx.Request("POST", url, headers=headers, content=body)
            response = self._runner.run(self._send(request))
        except TimeoutError:
            raise Undelivered(f"No answer came within {self._timeout:g} seconds.") from None
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
            raise Undelivered(f"The request failed: {_cause(error)}.") from None
        status = response.status_code
        if status == httpx.codes.GONE:
            raise Rejected("It answered 410, which asks for no more messages.")
        if not response.is_success:
            note = ", and redirects are not followed" if 300 <= status < 400 else ""
            raise Undelivered(f"It answered {status}{note}.", _requested_wait(response, now))

    async def _send(self, request: httpx.Request) -> httpx.Response:
        async with asyncio.timeout(self._timeout):
            response = await self._transport.handle_async_request(request)
            await response.aclose()  # the body is never read, so its size cannot matter
            return response


def _requested_wait(response: httpx.Response, now: datetime) -> timedelta:
    """`Retry-After` holds seconds or a date. One that cannot be read asks for nothing."""
    asked = response.headers.get("retry-after", "").strip()
    if asked.isascii() and asked.isdecimal():
        return timedelta(seconds=min(float(asked), 1e9))
    with suppress(ValueError, OverflowError):
        until = parsedate_to_datetime(asked)
        return until.replace(tzinfo=until.tzinfo or UTC) - now
    return timedelta()


def _cause(error: BaseException) -> str:
    """The innermost error says most. A malformed answer is not quoted: it may echo the URL."""
    if isinstance(error, httpx.ProtocolError):
        return "the connection closed without a valid HTTP answer"
    while inner := error.__cause__ or error.__context__:
        error = inner
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)
    return str(error).rstrip(".")[:200] or type(error).__name__
