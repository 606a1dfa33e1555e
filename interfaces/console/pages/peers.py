"""Several ratings under one methodology, with their stored inputs and scores side by side."""

from starlette.responses import Response

from ratingbook.application.calculations.peers import MOST_PEERS, Peers
from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.interfaces.console.downloads import list_file
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.console.pages.methodologies import METHODOLOGY, named
from ratingbook.interfaces.console.routing import Page

_ADDING = Shape(
    "section", required=True, parts=(Shape("text", "add", "Add a rating", picks="rating"),)
)


def peers(request: PageRequest) -> Response:
    """The query's `ratings` are ids with commas between them. With none, every active one.

    If those are too many, it starts with the rating in `of`, or with none.
    """
    methodology, form = named(request), request.form_from(_ADDING, request.query)
    ids = [*filter(None, request.query.get("ratings", "").split(","))]
    active = request.book.ratings.count(
        methodology=methodology.id, status="active", **request.times
    )
    is_crowded = active > MOST_PEERS
    if is_crowded and not ids and "of" in request.query:
        ids = [request.query["of"]]
    found: Peers | None = None
    error = None

    def compare(ratings: list[str]) -> Peers:
        return request.book.calculations.peers(ratings, methodology=methodology.id, **request.times)

    try:
        if ids or not (is_crowded or "add" in request.query):
            found = compare(ids)
        form.require_readable()
        if added := form.data().get("add"):
            found = compare([*ids, added])
            form = request.form_from(_ADDING, {})
    except (InvalidInput, NotFound) as refused:
        error = refused
        form.attach_faults(refused)
    shown = [peer.rating.id for peer in found.peers] if found else []
    if found and "format" in request.query:
        rows = (vars(row) | dict(zip(shown, row.values, strict=True)) for row in found.rows)
        return list_file(request, "Peers", ["kind", "name", "label", *shown], rows)
    return request.show(
        "peers",
        error,
        methodology=methodology,
        found=found,
        shown=shown,
        form=form,
        too_many=active if is_crowded else None,
    )


PAGES = [Page(f"{METHODOLOGY}/peers", peers, timed=True)]
