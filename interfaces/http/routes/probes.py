"""The health probes and `/metrics`."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from ratingbook.application.book import Book
from ratingbook.application.monitoring.service import PublicationLate
from ratingbook.domain.errors import BookError, Unavailable
from ratingbook.domain.values import Value
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.errors import outage
from ratingbook.interfaces.http.metrics import Metrics
from ratingbook.interfaces.http.openapi import error_responses
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.http.threads import readers
from ratingbook.interfaces.http.write_probe import LONGEST_PROBE_SECONDS, WriteProbe

_TAG = "Operation"
_PROMETHEUS_TEXT = "text/plain; version=0.0.4"


class Health(Value):
    status: Literal["ok"]


def health_router(book: Book) -> APIRouter:
    router, writable = APIRouter(tags=[_TAG]), WriteProbe(book)

    def probe(path: str, id: str, summary: str, check: Callable[[], Awaitable[object]]) -> None:
        async def answer() -> Health | Response:
            return await _answer(check())

        router.head(path, include_in_schema=False, response_model=None)(answer)  # as monitors send
        router.get(
            path,
            operation_id=id,
            description=f"Check that {summary}. It needs no token.",
            response_model=Health,
            responses=error_responses("503"),
        )(answer)

    probe("/health", "health", "the book can be read", lambda: readers.run(book.record.checkpoint))
    probe(
        "/health/write",
        "write_health",
        "a write could begin within three seconds",
        lambda: asyncio.shield(asyncio.wrap_future(writable.check())),
    )
    probe(
        "/health/publication",
        "publication_health",
        "a scheduler keeps up with publication",
        lambda: readers.run(book.monitoring.require_publication_on_time),
    )
    return router


def metrics_router(counted: Metrics) -> APIRouter:
    router = api_router(_TAG, prefix="")

    @router.get("/metrics", response_class=PlainTextResponse)
    def metrics(book: MayRead) -> Response:
        """Read the Prometheus metrics."""
        return Response(counted.exposition(), media_type=_PROMETHEUS_TEXT)

    return router


async def _answer(check: Awaitable[object]) -> Health | Response:
    try:
        await asyncio.wait_for(check, LONGEST_PROBE_SECONDS)
    except TimeoutError:
        return outage(Unavailable("The database does not answer."))
    except PublicationLate:
        raise  # it names no database, so a stranger may read it
    except BookError as error:
        return outage(error)
    return Health(status="ok")
