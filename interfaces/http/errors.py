"""Every error leaves as application/problem+json."""

import json
import logging
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ratingbook.domain.errors import BookError, Unavailable
from ratingbook.domain.values import Value, invalid
from ratingbook.interfaces.problems import problem_details, status_problem

PROBLEM_JSON = "application/problem+json"
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "5"}}

log = logging.getLogger("ratingbook.http")


def problem_response(details: dict[str, Any], headers: Mapping[str, str] | None = None) -> Response:
    status = details["status"]
    return Response(json.dumps(details), status, headers or _HEADERS.get(status), PROBLEM_JSON)


def error_response(error: BookError) -> Response:
    return problem_response(problem_details(error))


def outage(error: BookError) -> Response:
    """A 503 for a caller who is not known, and so is not told where the book is."""
    log.error(error.problem)
    return error_response(
        Unavailable("The book cannot be reached.", "Try again. The server's log has the cause.")
    )


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(BookError)
    async def book_error(request: Request, error: BookError) -> Response:
        if isinstance(error, Unavailable):
            log.error(error.problem)
        return error_response(error)

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(request: Request, error: RequestValidationError) -> Response:
        errors = error.errors()
        placed: list[Any] = [each | {"loc": each["loc"][1:]} for each in errors]
        return error_response(invalid(placed, Value, f"The {errors[0]['loc'][0]}"))

    @app.exception_handler(HTTPException)
    async def plain_status(request: Request, error: HTTPException) -> Response:
        return problem_response(status_problem(error.status_code, error.detail), error.headers)

    @app.exception_handler(ClientDisconnect)
    async def cut_short(request: Request, error: ClientDisconnect) -> Response:
        return problem_response(status_problem(400, "The request ended before its body did."))
