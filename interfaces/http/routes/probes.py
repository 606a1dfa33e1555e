"""`/health`, `/health/write` and `/metrics`."""

import asyncio
from collections.abc import Awaitable
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from ratingbook.application.book import Book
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

    @router.head("/health", include_in_schema=False, response_model=None)  # as monitors send
    @router.get(
        "/health", operation_id="health", response_model=Health, responses=error_responses("503")
    )
    async def health() -> Health | Response:
        """Check that the book can be read. It needs no token."""
        return await _answer(readers.run(book.record.checkpoint))

    @router.head("/health/write", include_in_schema=False, response_model=None)
    @router.get(
        "/health/write",
        operation_id="write_health",
        response_model=Health,
        responses=error_responses("503"),
    )
    async def write_health() -> Health | Response:
        """Check that a write could begin within three seconds. It needs no token."""
        return await _answer(asyncio.shield(asyncio.wrap_future(writable.check())))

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
    except BookError as error:
        return outage(error)
    return Health(status="ok")
