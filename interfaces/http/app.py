"""The web service: the API under /api, its probes, and the console."""

from functools import cache
from importlib.metadata import version

from fastapi import FastAPI

from ratingbook.application.book import Book
from ratingbook.interfaces.console.app import mount_console
from ratingbook.interfaces.http.errors import handle_errors
from ratingbook.interfaces.http.metrics import Metrics
from ratingbook.interfaces.http.middleware.stack import add_middleware
from ratingbook.interfaces.http.openapi import describe
from ratingbook.interfaces.http.routes import (
    actions,
    agency,
    calculations,
    cases,
    deadlines,
    impact,
    imports,
    independence,
    methodologies,
    notifications,
    policy,
    probes,
    ratings,
    record,
    releases,
    reports,
    subjects,
    users,
)
from ratingbook.interfaces.http.routing import ApiRoute, no_such_route
from ratingbook.interfaces.settings import Settings

_ROUTERS = (
    ratings.router,
    actions.router,
    cases.router,
    releases.router,
    policy.router,
    deadlines.router,
    subjects.router,
    calculations.router,
    methodologies.router,
    impact.router,
    reports.router,
    record.router,
    imports.router,
    notifications.router,
    independence.router,
    users.router,
    agency.router,
)


def create_app(book: Book, settings: Settings) -> FastAPI:
    """The ASGI application for a book that exists. The caller closes the book."""
    app = FastAPI(
        title="ratingbook",
        version=version("ratingbook"),
        description="A credit rating agency's book of record.",
        docs_url=None,  # FastAPI's own pages load scripts from another host
        redoc_url=None,
    )
    metrics = Metrics(book)
    routers = [*_ROUTERS, probes.metrics_router(metrics)]
    routes = [route for each in routers for route in each.routes if isinstance(route, ApiRoute)]
    app.router.routes += [*routes, *no_such_route(routes), *probes.health_router(book).routes]
    app.openapi = cache(lambda: describe(app, routes))  # type: ignore[method-assign]
    handle_errors(app)
    add_middleware(app, book, settings, metrics)
    mount_console(app, book, settings)
    return app
