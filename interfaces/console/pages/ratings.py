"""The book, one rating, and the scorecard behind a decision."""

import json
from typing import Any, get_args

from starlette.responses import Response

from ratingbook.application.agency.views import ScaleView
from ratingbook.application.ratings.views import HistoryItem, RatingView
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal
from ratingbook.domain.governance.charters import BUILT_IN
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.ratings.events import Basis
from ratingbook.domain.vocabulary import Status
from ratingbook.interfaces.console.chart import WIDTHS, step_chart
from ratingbook.interfaces.console.downloads import attachment, list_file
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.console.pages.today import next_step
from ratingbook.interfaces.console.paging import paged, paged_list
from ratingbook.interfaces.console.routing import Page

_FILTERS = ("search", "status", "scale", "grade", "methodology", "issuer", "analyst")
_ONLY = ("on_watch", "under_observation", "estimate")
_DOWNLOADED = (
    "id subject subject_name issuer_name scale currency debt_class status symbol outlook watch "
    "estimate methodology last_action_on review_due expires_on withdrawal_reason analyst"
)


def book(request: PageRequest) -> Response:
    ratings, sort = request.book.ratings, request.query.get("sort", "name")
    filters: dict[str, Any] = {key: request.query[key] for key in _FILTERS if key in request.query}
    if (only := request.query.get("only")) in _ONLY:
        filters[only] = True
    query: dict[str, Any] = {**filters, **request.times}

    def fetch(offset: int = 0, limit: int | None = None) -> list[RatingView]:
        return ratings.sorted_by(sort, offset=offset, limit=limit, **query)

    page = error = None
    try:
        if "format" in request.query:
            return list_file(request, "Ratings", _DOWNLOADED.split(), map(_as_row, fetch()))
        page = paged(request, ratings.count(**query), fetch)
    except (InvalidInput, NotFound, Refusal) as refused:
        error = refused
    return request.show(
        "book",
        error,
        page=page,
        filtered=bool(filters),
        choices={
            "status": get_args(Status),
            "scale": [scale.id for scale in request.book.agency.scales().items],
            "methodology": [each.id for each in request.book.methodologies.list().items],
            "only": _ONLY,
        },
    )


def rating(request: PageRequest) -> Response:
    ratings, name = request.book.ratings, request.path["rating"]
    history = ratings.history(name, **request.times).items
    try:
        situation = ratings.situation(name, **request.times)
    except NotFound as absence:
        return request.show("rating_absent", id=name, absence=absence, history=history)
    view = situation.rating
    scale, actions = scale_named(request, view.scale), _actions_in_effect(history)
    return request.show(
        "rating",
        rating=view,
        situation=situation,
        subject=request.book.subjects.get(view.subject, **request.times),
        dependents=paged_list(request, situation.dependents),
        history=history,
        scale=scale,
        charts={
            name: step_chart(actions, situation.marks, scale, request.as_of, width)
            for name, width in WIDTHS.items()
        },
        explanation=ratings.explain(view.id, **request.times),
        next_step=next_step,
    )


def decision(request: PageRequest) -> Response:
    explanation = request.book.ratings.explain(
        request.path["rating"], event=request.path["event"], **request.times
    )
    basis, inputs, sensitivity = explanation.basis, None, None
    scored = bool(basis and basis.calculation and _is_scored(basis.methodology))
    if basis and basis.inputs is not None:
        calculations = request.book.calculations
        inputs = request.form_from(shape_of(calculations.schema(basis.methodology)), basis.inputs)
        _mark_origins(inputs, basis)
        if scored and "sensitivity" in request.query:
            sensitivity = calculations.sensitivity(
                basis.methodology, basis.inputs, version=basis.version
            )
    return request.show(
        "decision",
        id=explanation.rating,
        item=explanation.decision,
        basis=basis,
        inputs=inputs,
        scored=scored,
        sensitivity=sensitivity,
    )


def decision_inputs(request: PageRequest) -> Response:
    """Download a decision's inputs, as a file that the action's form can load."""
    event = request.path["event"]
    explanation = request.book.ratings.explain(request.path["rating"], event=event)
    if explanation.basis is None or explanation.basis.inputs is None:
        raise NotFound(f"Event {event} of {explanation.rating} has no inputs.")
    text = json.dumps(own_inputs(explanation.basis), indent=2, ensure_ascii=False)
    return attachment(f"{explanation.rating}-{event}-inputs.json", text, "application/json")


def scale_named(request: PageRequest, id: str) -> ScaleView:
    scales = {scale.id: scale for scale in request.book.agency.scales().items}
    return scales.get(id) or ScaleView(id=id, name=id, grades=[], default_grades=[])


def _as_row(rating: RatingView) -> dict[str, Any]:
    return vars(rating) | {"watch": rating.watch and rating.watch.direction}


def _actions_in_effect(history: list[HistoryItem]) -> list[HistoryItem]:
    in_force = (item for item in history if item.standing == "in_force")
    places = {item.event: item.corrects for item in history}

    def place(event: int) -> int:
        """A replacement takes the place of the first original in the order."""
        return place(earlier) if (earlier := places.get(event)) else event

    actions = [(item.replacement or item, item.event) for item in in_force]
    ordered = sorted(actions, key=lambda each: (each[0].on, place(each[1])))
    return [action for action, _ in ordered if action.action != "correct"]


def _is_scored(methodology: str) -> bool:
    return hasattr(BUILT_IN[methodology].package, "score_position")


def _mark_origins(inputs: Form, basis: Basis) -> None:
    inputs.fill_from_book({path: found.text for path in basis.from_book if (found := inputs[path])})
    for path, source in (basis.sources or {}).items():
        if found := inputs[path]:
            found.source = source


PAGES = [
    Page("/ratings", book, timed=True),
    Page("/ratings/{rating}", rating, timed=True),
    Page("/ratings/{rating}/decisions/{event:int}", decision, timed=True),
    Page("/ratings/{rating}/decisions/{event:int}/inputs.json", decision_inputs),
]
