"""The `Idempotency-Key` header, which every route that writes takes."""

import asyncio
import json
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

from fastapi import Request, Response

from ratingbook.application.book import Book
from ratingbook.infrastructure.files.document_values import Misread
from ratingbook.infrastructure.files.json_documents import parse_json
from ratingbook.interfaces.http.paths import route_path
from ratingbook.interfaces.http.threads import Threads

HEADER = "Idempotency-Key"
Handler = Callable[[Request], Coroutine[Any, Any, Response]]

# Each waits for a route that needs a writer's thread, so they cannot be those threads.
_waiting = Threads("keyed", 12)


async def answer_once(request: Request, handle: Handler) -> Response:
    """The route's writes and its stored answer commit together."""
    book: Book = request.scope["book"]
    body, loop = await request.body(), asyncio.get_running_loop()
    key, token = request.headers[HEADER], request.headers["authorization"].split()[-1]

    def run_route() -> bytes:
        response = asyncio.run_coroutine_threadsafe(handle(request), loop).result()
        head = json.dumps([response.status_code, dict(response.headers)])
        return f"{head}\n".encode() + response.body

    def once() -> bytes:
        return book.requests.once(key, _fingerprint(request, body), token, run_route)

    head, _, content = (await _waiting.run(once)).partition(b"\n")
    status, headers = json.loads(head)
    return Response(content, status, headers)


def _fingerprint(request: Request, body: bytes) -> bytes:
    """The same for a retry whose JSON or query is written in another order."""
    with suppress(UnicodeError, Misread):  # it may be a file
        data = parse_json(body.decode("utf-8-sig") or "{}")
        body = json.dumps(data, sort_keys=True, default=repr).encode()
    query = sorted(request.query_params.multi_items(), key=lambda pair: pair[0])
    return json.dumps([request.method, route_path(request.scope), query]).encode() + body
