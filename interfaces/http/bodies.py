"""Request bodies: bounded in size, and read as JSON by the same rules as a file."""

import json
from dataclasses import dataclass
from typing import Any

from fastapi import Depends, HTTPException, Request
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import Value, parse
from ratingbook.infrastructure.files.document_values import Misread
from ratingbook.infrastructure.files.json_documents import parse_json
from ratingbook.interfaces.http.threads import readers

_QUICK_BYTES = 16_384  # more than this is parsed in a thread, so that other requests go on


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


@dataclass(frozen=True, eq=False)
class JsonBody:
    """FastAPI's own reader would round numbers to floats, and accept NaN and repeated keys."""

    shape: Any
    what: str | None

    async def __call__(self, request: Request) -> Any:
        content = await request.body()
        if len(content) > _QUICK_BYTES:
            return await readers.run(self._read, content)
        return self._read(content)

    def _read(self, content: bytes) -> object:
        data = _json_object(content) if content else {}
        return parse(self.shape, data, self.what) if self.what else data


def body(model: type[Value], what: str = "The input") -> Any:
    """A body validated as `model`. Give the `what` that the application gives to `parse`."""
    return Depends(JsonBody(model, what))


def document(shape: Any) -> Any:
    """A JSON object that the application validates itself. `shape` describes it in OpenAPI."""
    return Depends(JsonBody(shape, None))


def _json_object(content: bytes) -> dict[str, Any]:
    try:
        data = parse_json(content.decode("utf-8-sig"))
        if b"\\ud" in content.lower():  # an escape can spell half of a character
            json.dumps(data, ensure_ascii=False, default=str).encode()
    except UnicodeError:
        raise InvalidInput("The body is not UTF-8 text.", "Send JSON in UTF-8.") from None
    except Misread as fault:
        where = f"The body, line {fault.line}, column {fault.column}"
        raise InvalidInput(f"{where}: {fault.problem}.", fault.remedy) from None
    if not isinstance(data, dict):
        raise InvalidInput("The body is not a JSON object.", "Send keys and values inside {}.")
    return data
