"""What is owed, most urgent first, and the action that settles each item."""

from typing import NamedTuple, cast

from starlette.responses import Response

from ratingbook.application.deadlines.filters import DueQuery
from ratingbook.application.deadlines.views import DueItem
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest
from ratingbook.interfaces.console.routing import Page

_EVER = 36_500
_GLANCE = 5


class View(NamedTuple):
    title: str
    query: DueQuery
    empty: str


VIEWS = {
    "due": View("Late, or due in 30 days", {}, "Nothing is overdue, or due within 30 days."),
    "overdue": View("Overdue", {"overdue": True}, "Nothing is overdue."),
    "expiry": View("Expiring", {"kind": "expiry", "within": _EVER}, "No expected ratings."),
    "watch": View("On watch", {"kind": "watch", "within": _EVER}, "No watch awaits a decision."),
    "methodology_change": View(
        "Under observation",
        {"kind": "methodology_change", "within": _EVER},
        "No rating awaits re-rating.",
    ),
}


class NextStep(NamedTuple):
    verb: str
    address: str


def next_step(request: PageRequest, item: DueItem) -> NextStep | None:
    """The form that settles the item, if this user may fill it in."""
    methodology = f"/methodologies/{item.methodology}"
    if item.kind == "notice":
        allowed = request.may("report_on_methodology")
        return NextStep("Mark sent", f"{methodology}/notices/{item.notice}") if allowed else None
    if item.kind == "methodology_review":
        return (
            NextStep("Review", f"{methodology}/review")
            if request.may("change_methodology")
            else None
        )
    if not request.may("rate"):
        return None
    moved = item.indicated and item.indicated != (item.symbol or "").removeprefix("e")
    verb, action = {
        "review": ("Review", "affirm"),
        "expiry": ("Finalize", "finalize"),
        "watch": ("Decide", "affirm"),
        "methodology_change": ("Re-rate", "affirm"),
        "dependency": ("Revise", "revise") if moved else ("Review", "affirm"),
    }[item.kind]
    return NextStep(verb, f"/ratings/{item.rating}/actions/{action}")


def today(request: PageRequest) -> Response:
    deadlines, shown = request.book.deadlines, request.query.get("show", "due")
    shown = shown if shown in VIEWS else "due"
    whose = cast(
        DueQuery, {"analyst": request.user if "mine" in request.query else None, **request.times}
    )
    queries = {name: whose | view.query for name, view in VIEWS.items()}
    glances = {
        name: deadlines.due(limit=_GLANCE, **query).items
        for name, query in queries.items()
        if "kind" in query and shown == "due"
    }
    return request.show(
        "today",
        views=VIEWS,
        shown=shown,
        counts={name: sum(deadlines.count(**query).values()) for name, query in queries.items()},
        page=deadlines.due(limit=PAGE_SIZE, cursor=request.query.get("cursor"), **queries[shown]),
        glances=glances,
        next_step=next_step,
    )


PAGES = [Page("/", today, timed=True)]
