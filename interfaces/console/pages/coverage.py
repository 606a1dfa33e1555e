"""Handing ratings to another analyst."""

from typing import Any

from starlette.responses import Response

from ratingbook.application.ratings.coverage import CoverageChange
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import form_page


def reassign(request: PageRequest) -> Response:
    def send(given: dict[str, Any]) -> Response:
        done = request.book.ratings.reassign(**given)
        return go_to("/ratings", analyst=done.analyst, done="step")

    shape = shape_of(CoverageChange).only("rating", "issuer", "leaver", "analyst", "reason")
    users = request.book.users.colleagues()
    return form_step(
        request,
        shape.offering("analyst", {each.name: each.name for each in users}),
        send,
        {"rating": request.query.get("rating")},
        title="Change the analyst",
        intro="Fill in one of the first three fields. This is no rating action.",
        back=("The book", "/ratings"),
        verb="Reassign",
    )


PAGES = [form_page("/reassign", reassign, "supervise")]
