"""The web console, at `/`, and the API's reference page, at `/docs`."""

from mimetypes import types_map
from pathlib import PurePath

from fastapi import FastAPI
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from ratingbook.application.book import Book
from ratingbook.domain.errors import NotFound
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.console.pages import (
    actions,
    admin_policy,
    admin_scales,
    admin_users,
    admin_webhooks,
    case_actions,
    case_gaps,
    case_steps,
    cases,
    committee_paper,
    compliance,
    corrections,
    coverage,
    dependents,
    governance,
    imports,
    independence,
    methodologies,
    peers,
    ratings,
    reference,
    releases,
    sign_in,
    sovereign_calendar,
    subjects,
    today,
)
from ratingbook.interfaces.console.rendering import ASSETS
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.settings import Settings

_PARTS = (
    today,
    cases,
    case_actions,
    case_gaps,
    case_steps,
    committee_paper,
    releases,
    sovereign_calendar,
    ratings,
    actions,
    corrections,
    coverage,
    dependents,
    subjects,
    methodologies,
    peers,
    governance,
    compliance,
    imports,
    independence,
    admin_policy,
    admin_users,
    admin_webhooks,
    admin_scales,
    reference,
)


def mount_console(app: FastAPI, book: Book, settings: Settings) -> None:
    """`create_app` calls this last, so the API's own routes come first."""

    def route(page: Page) -> Route:
        async def serve(request: Request) -> Response:
            if page.answer is not _no_such_page:
                request.scope["route"] = routed  # for the log and the metrics
            return await page.serve(book, settings, request)

        routed = Route(page.path, serve, methods=page.methods, include_in_schema=False)
        return routed

    pages = sign_in.SignIn(settings).pages() + [page for part in _PARTS for page in part.PAGES]
    app.state.console_pages = tuple(pages)
    pages.append(Page("/{rest:path}", _no_such_page, public=True))
    app.router.routes += [*map(_asset, ASSETS), *map(route, pages)]


def _asset(name: str) -> Route:
    headers = {"Cache-Control": "max-age=31536000, immutable", "X-Content-Type-Options": "nosniff"}

    async def serve(request: Request) -> Response:
        return Response(ASSETS[name], 200, headers, types_map[PurePath(name).suffix])

    return Route(f"/static/{name}", serve, include_in_schema=False)


def _no_such_page(request: PageRequest) -> Response:
    raise NotFound("There is no such page.", "Check the address, or start from Today.")
