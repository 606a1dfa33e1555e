"""Limits the size of a request's body."""

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class LimitBodies:
    """Refuses when the body is read, so a 401 or a 403 comes first and nothing is buffered."""

    def __init__(self, app: ASGIApp, most_bytes: int) -> None:
        self._app, self._most = app, most_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received = 0

        async def limited() -> Message:
            nonlocal received
            declared = Headers(scope=scope).get("content-length", "")
            self._require_within(int(declared) if declared.isdecimal() else 0)
            message = await receive()
            received += len(message.get("body", b""))
            self._require_within(received)
            return message

        await self._app(scope, limited if scope["type"] == "http" else receive, send)

    def _require_within(self, size: int) -> None:
        if size > self._most:
            raise HTTPException(
                413,
                f"The request's body is larger than {self._most:,} bytes. Send less at a time, use "
                "the command line, or raise RATINGBOOK_MAX_REQUEST_BYTES.",
            )
