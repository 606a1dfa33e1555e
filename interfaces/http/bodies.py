"""Request bodies: bounded in size, and read as JSON by the same rules as a file."""

import json
from dataclasses import dataclass
from typing import Any

from fastapi import Depends, Request

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.values import Value, parse
from ratingbook.infrastructure.files.document_values import Misread
from ratingbook.infrastructure.files.json_documents import parse_json
from ratingbook.interfaces.http.threads import readers

_QUICK_BYTES = 16_384  # more than this is parsed in a thread, so that other requests go on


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
