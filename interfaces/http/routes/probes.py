"""`/health` and `/metrics`."""

from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse

from ratingbook.application.book import Book
from ratingbook.domain.errors import BookError
from ratingbook.domain.values import Value
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.errors import outage
from ratingbook.interfaces.http.metrics import Metrics
from ratingbook.interfaces.http.openapi import error_responses
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.http.threads import readers

_TAG = "Operation"
_PROMETHEUS_TEXT = "text/plain; version=0.0.4"


class Health(Value):
    status: Literal["ok"]


def health_router(book: Book) -> APIRouter:
    router = APIRouter(tags=[_TAG])

    @router.head("/health", include_in_schema=False, response_model=None)  # as monitors send
    @router.get(
        "/health", operation_id="health", response_model=Health, responses=error_responses("503")
    )
    async def health() -> Health | Response:
        """Check that the book can be read. It needs no token."""
        try:
            await readers.run(book.record.checkpoint)
        except BookError as error:
            return outage(error)
        return Health(status="ok")

    return router


def metrics_router(counted: Metrics) -> APIRouter:
    router = api_router(_TAG, prefix="")

    @router.get("/metrics", response_class=PlainTextResponse)
    def metrics(book: MayRead) -> Response:
        """Read the Prometheus metrics."""
        return Response(counted.exposition(), media_type=_PROMETHEUS_TEXT)

    return router
