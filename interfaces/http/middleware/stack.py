"""The middleware, in order."""

from fastapi import FastAPI

from ratingbook.application.book import Book
from ratingbook.interfaces.http.metrics import Metrics
from ratingbook.interfaces.http.middleware.authentication import RequireToken
from ratingbook.interfaces.http.middleware.body_limit import LimitBodies
from ratingbook.interfaces.http.middleware.path_prefix import PathPrefix
from ratingbook.interfaces.http.middleware.request_log import ObserveRequests
from ratingbook.interfaces.http.middleware.turns import TakeTurns
from ratingbook.interfaces.settings import Settings


def add_middleware(app: FastAPI, book: Book, settings: Settings, metrics: Metrics) -> None:
    """A request meets the last of these first."""
    app.add_middleware(LimitBodies, most_bytes=settings.max_request_bytes)
    app.add_middleware(RequireToken, book=book)
    app.add_middleware(TakeTurns)
    app.add_middleware(ObserveRequests, metrics=metrics)
    app.add_middleware(PathPrefix, prefix=settings.path_prefix)
