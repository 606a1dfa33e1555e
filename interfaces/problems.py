"""An error as RFC 9457 problem details, the one shape that every interface gives to programs."""

from http import HTTPStatus
from typing import Any

from ratingbook.domain.errors import (
    BookError,
    Forbidden,
    InvalidInput,
    NotFound,
    Refusal,
    Unauthenticated,
    Unavailable,
)

_KINDS: tuple[tuple[type[BookError], int, str, str], ...] = (
    (Refusal, 409, "refusal", "Refused"),
    (InvalidInput, 422, "invalid-input", "Invalid input"),
    (NotFound, 404, "not-found", "Not found"),
    (Unauthenticated, 401, "unauthenticated", "Not signed in"),
    (Forbidden, 403, "forbidden", "Not allowed"),
    (Unavailable, 503, "unavailable", "The book is unavailable"),
)


def problem_details(error: BookError) -> dict[str, Any]:
    details = status_problem(500, error.problem, error.remedy)
    for kind, status, name, title in _KINDS:
        if isinstance(error, kind):
            details.update(type=f"urn:ratingbook:problem:{name}", title=title, status=status)
    if isinstance(error, Refusal):
        details.update(rule=error.rule.name, source=error.rule.source)
    if isinstance(error, InvalidInput):
        details["errors"] = [{"path": each.path, "message": each.message} for each in error.faults]
    return details


def status_problem(status: int, problem: str, remedy: str = "") -> dict[str, Any]:
    """A problem that means no more than its HTTP status does, such as a body that is too large."""
    return {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": f"{problem} {remedy}".rstrip(),
        "remedy": remedy or None,
    }
