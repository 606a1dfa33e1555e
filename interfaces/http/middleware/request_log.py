"""Each request is logged and counted once, and an unexpected exception goes no further."""

import logging
from http import HTTPMethod
from secrets import token_hex
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ratingbook.application.common.tracebacks import without_text
from ratingbook.interfaces.http.errors import problem_response
from ratingbook.interfaces.http.metrics import Metrics
from ratingbook.interfaces.http.paths import is_confidential, needs_token, route_path
from ratingbook.interfaces.problems import status_problem

log = logging.getLogger("ratingbook.http")

_API_HEADERS = [(b"cache-control", b"no-store"), (b"x-content-type-options", b"nosniff")]
_METHODS = frozenset(HTTPMethod)
_PROBES = ("/health", "/health/write", "/health/publication", "/metrics")


class ObserveRequests:
    """Only a route's template is kept, never a path, query or header: those can hold secrets.

    A request about cases is neither logged nor counted. If it fails, the log has only the place in
    the code, and the metrics have nothing.
    """

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, request_id, status = perf_counter(), token_hex(8), 0
        added = [(b"x-request-id", request_id.encode())]
        path = route_path(scope)
        scope["confidential"] = is_confidential(path)  # a page that opens a case sets it too
        if needs_token(path):
            added += _API_HEADERS

        async def sending(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, message["headers"] = message["status"], [*message["headers"], *added]
            await send(message)

        try:
            await self._app(scope, receive, sending)
        except Exception as error:
            fields = {"request_id": request_id}
            if scope["confidential"]:
                log.error("The request failed.", extra=fields | {"exception": without_text(error)})
            else:
                log.exception("The request failed.", extra=fields)
            if status:  # too late for a 500: the server drops an answer that is left unfinished
                status = 500
            else:
                remedy = f"The server's log has the cause, under the request id {request_id}."
                details = status_problem(500, "Something unexpected went wrong.", remedy)
                await problem_response(details)(scope, receive, sending)
        if not scope["confidential"]:
            self._note(scope, request_id, status, perf_counter() - started)
        return None

    def _note(self, scope: Scope, request_id: str, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path", None) or "other"
        self._metrics.count(method, route, status, seconds)
        level = logging.DEBUG if status == 200 and route in _PROBES else logging.INFO
        fields = {
            "request_id": request_id,
            "method": method,
            "route": route,
            "status": status,
            "ms": round(seconds * 1000, 1),
            "user": scope["book"].actor.name if "book" in scope else None,
            "client": (scope.get("client") or [None])[0],
        }
        log.log(level, "request", extra=fields)
