"""The book, one rating, and the scorecard behind a decision."""

import json
from typing import Any, get_args

from starlette.responses import Response

from ratingbook.application.views import HistoryItem, ScaleView
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal
from ratingbook.domain.governance.charters import BUILT_IN
from ratingbook.domain.ratings.book_inputs import own_inputs
from ratingbook.domain.vocabulary import Status
from ratingbook.interfaces.console.chart import WIDTHS, step_chart
from ratingbook.interfaces.console.downloads import attachment
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.pages.today import settling
from ratingbook.interfaces.console.routing import Page
from ratingbook.interfaces.console.visit import PAGE_SIZE, Visit

_FILTERS = ("search", "status", "scale", "grade", "methodology", "issuer")
_ONLY = ("on_watch", "under_observation", "estimate")


def book(visit: Visit) -> Response:
    filters: dict[str, Any] = {key: visit.query[key] for key in _FILTERS if key in visit.query}
    if (only := visit.query.get("only")) in _ONLY:
        filters[only] = True
    page = error = None
    try:
        cursor = visit.query.get("cursor")
        page = visit.book.ratings.list(limit=PAGE_SIZE, cursor=cursor, **filters, **visit.times)
    except (InvalidInput, NotFound, Refusal) as refused:
        error = refused
    return visit.show(
        "book",
        error,
        page=page,
        filtered=bool(filters),
        choices={
            "status": get_args(Status),
            "scale": [scale.id for scale in visit.book.agency.scales().items],
            "methodology": [each.id for each in visit.book.methodologies.list().items],
            "only": _ONLY,
        },
    )


def rating(visit: Visit) -> Response:
    ratings, name = visit.book.ratings, visit.path["rating"]
    history = ratings.history(name, **visit.times).items
    try:
        situation = ratings.situation(name, **visit.times)
    except NotFound as absence:
        return visit.show("rating_absent", id=name, absence=absence, history=history)
    view = situation.rating
    scale, actions = scale_named(visit, view.scale), _in_effect(history)
    return visit.show(
        "rating",
        rating=view,
        situation=situation,
        subject=visit.book.subjects.get(view.subject, **visit.times),
        history=history,
        scale=scale,
        charts={
            name: step_chart(actions, situation.marks, scale, visit.as_of, width)
            for name, width in WIDTHS.items()
        },
        explanation=ratings.explain(view.id, **visit.times),
        settling=settling,
    )


def decision(visit: Visit) -> Response:
    told = visit.book.ratings.explain(
        visit.path["rating"], event=visit.path["event"], **visit.times
    )
    basis, inputs, sensitivity = told.basis, None, None
    scored = bool(basis and basis.calculation and _is_scored(basis.methodology))
    if basis and basis.inputs is not None:
        calculations = visit.book.calculations
        inputs = visit.filled(shape_of(calculations.schema(basis.methodology)), basis.inputs)
        _mark_origins(inputs, basis.from_book)
        if scored and "sensitivity" in visit.query:
            sensitivity = calculations.sensitivity(
                basis.methodology, basis.inputs, version=basis.version
            )
    return visit.show(
        "decision",
        id=told.rating,
        item=told.decision,
        basis=basis,
        inputs=inputs,
        scored=scored,
        sensitivity=sensitivity,
    )


def decision_inputs(visit: Visit) -> Response:
    """As a file that the action's form takes again."""
    event = visit.path["event"]
    told = visit.book.ratings.explain(visit.path["rating"], event=event)
    if told.basis is None or told.basis.inputs is None:
        raise NotFound(f"Event {event} of {told.rating} has no inputs.")
    text = json.dumps(own_inputs(told.basis), indent=2, ensure_ascii=False)
    return attachment(f"{told.rating}-{event}-inputs.json", text, "application/json")


def scale_named(visit: Visit, id: str) -> ScaleView:
    scales = {scale.id: scale for scale in visit.book.agency.scales().items}
    return scales.get(id) or ScaleView(id=id, name=id, grades=[], default_grades=[])


def _in_effect(history: list[HistoryItem]) -> list[HistoryItem]:
    standing = (item for item in history if item.standing == "in_force")
    places = {item.event: item.corrects for item in history}

    def place(event: int) -> int:
        """A replacement stands where the first original stood."""
        return place(earlier) if (earlier := places.get(event)) else event

    actions = [(item.replacement or item, item.event) for item in standing]
    ordered = sorted(actions, key=lambda each: (each[0].on, place(each[1])))
    return [action for action, _ in ordered if action.action != "correct"]


def _is_scored(methodology: str) -> bool:
    return hasattr(BUILT_IN[methodology].package, "score_position")


def _mark_origins(inputs: Form, paths: tuple[str, ...]) -> None:
    inputs.fill_from_book({path: found.text for path in paths if (found := inputs[path])})


PAGES = [
    Page("/ratings", book, timed=True),
    Page("/ratings/{rating}", rating, timed=True),
    Page("/ratings/{rating}/decisions/{event:int}", decision, timed=True),
    Page("/ratings/{rating}/decisions/{event:int}/inputs.json", decision_inputs),
]
