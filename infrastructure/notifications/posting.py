"""Webhook requests, signed by the Standard Webhooks convention."""

import asyncio
import os
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

import httpx
import standardwebhooks

from ratingbook.application.notifications.ports import Post, Undelivered, Webhook


@contextmanager
def posting(timeout: float) -> Iterator[Post]:
    """`timeout` bounds a whole attempt, which only asyncio can: a socket's own timeout starts
    again with each byte. The bare transport follows no redirect, and logs no URL."""
    transport = httpx.AsyncHTTPTransport(verify=ssl.create_default_context())

    async def status_of(request: httpx.Request) -> int:
        async with asyncio.timeout(timeout):
            response = await transport.handle_async_request(request)
            await response.aclose()  # the body is never read, so its size cannot matter
            return response.status_code

    def post(target: Webhook, id: str, body: str, now: datetime) -> None:
        headers = {
            "content-type": "application/json",
            "user-agent": "ratingbook",
            "webhook-id": id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": standardwebhooks.Webhook(target.secret).sign(
                id, now.astimezone(UTC), body
            ),
        }
        try:
            request = httpx.Request("POST", target.url, headers=headers, content=body)
            status = runner.run(status_of(request))
        except TimeoutError:
            raise Undelivered(f"No answer came within {timeout:g} seconds.") from None
        except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
            raise Undelivered(f"The request failed: {_cause(error)}.") from None
        if 300 <= status < 400:
            raise Undelivered(f"It answered {status}, and redirects are not followed.")
        if not 200 <= status < 300:
            raise Undelivered(f"It answered {status}.")

    with asyncio.Runner() as runner:
        try:
            yield post
        finally:
            runner.run(transport.aclose())


def _cause(error: BaseException) -> str:
    """The innermost error says most. A malformed answer is not quoted: it may echo the URL."""
    if isinstance(error, httpx.ProtocolError):
        return "the connection closed without a valid HTTP answer"
    while inner := error.__cause__ or error.__context__:
        error = inner
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)
    return str(error).rstrip(".")[:200] or type(error).__name__
