"""What is owed, most urgent first, and the form that settles each item."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple, cast

from starlette.responses import Response

from ratingbook.application.deadlines.filters import DueQuery
from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.ratings.views import RatingView
from ratingbook.interfaces.console.downloads import list_file
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.independence import settling_address
from ratingbook.interfaces.console.paging import SortKeys, paged, paged_list, sorted_as_asked
from ratingbook.interfaces.console.routing import Page

_ANY_DATE = 36_500
_IN_SUMMARY = 5
_COLUMNS = "due_on overdue kind rating subject_name issuer_name symbol methodology analyst detail"


class View(NamedTuple):
    title: str
    query: DueQuery
    empty: str


VIEWS = {
    "due": View("Late, or due in 30 days", {}, "Nothing is overdue, or due within 30 days."),
    "overdue": View("Overdue", {"overdue": True}, "Nothing is overdue."),
    "expiry": View("Expiring", {"kind": "expiry", "within": _ANY_DATE}, "No expected ratings."),
    "watch": View("On watch", {"kind": "watch", "within": _ANY_DATE}, "No rating is on watch."),
    "methodology_change": View(
        "Under observation",
        {"kind": "methodology_change", "within": _ANY_DATE},
        "No rating awaits re-rating.",
    ),
}
_SORTS: SortKeys[DueItem] = {
    "due": lambda item: item.due_on,
    "name": lambda item: (_party(item).casefold(), (item.subject_name or "").casefold()),
    "kind": lambda item: item.kind,
}


class NextStep(NamedTuple):
    verb: str
    address: str


class Group(NamedTuple):
    """The items of one entity and its issues."""

    name: str
    items: list[DueItem]


def next_step(request: PageRequest, item: DueItem) -> NextStep | None:
    """The form that settles the item, if this user may fill it in."""
    methodology = f"/methodologies/{item.methodology}"
    if item.kind == "notice" and request.may("report_on_methodology"):
        return NextStep("Mark sent", f"{methodology}/notices/{item.notice}")
    if item.kind == "methodology_review" and request.may("change_methodology"):
        return NextStep("Review", f"{methodology}/review")
    if request.may("oversee") and (register := settling_address(item)):
        return NextStep("Open", register)
    if item.kind == "publication" and request.is_present:
        return NextStep("Open", f"/cases/{item.case}")
    if item.kind == "calendar" and request.may("supervise"):
        return NextStep("Set", f"/sovereign-calendars/{item.item}/set")
    if not (item.rating and request.may("rate")):
        return None
    moved = item.indicated and item.indicated != (item.symbol or "").removeprefix("e")
    verb, action = {
        "expiry": ("Finalize", "finalize"),
        "watch": ("Decide", "affirm"),
        "methodology_change": ("Re-rate", "affirm"),
    }.get(item.kind, ("Revise", "revise") if moved else ("Review", "affirm"))
    return NextStep(verb, f"/ratings/{item.rating}/actions/{action}")


class DueList:
    """One view's items. Its count and its rows come from here alone, so they always agree."""

    def __init__(self, request: PageRequest, view: View) -> None:
        mine = request.user if "mine" in request.query else None
        narrowed = {"analyst": mine, "search": request.query.get("search"), **request.times}
        self._deadlines, self._query = request.book.deadlines, view.query | cast(DueQuery, narrowed)
        self._undated: list[DueItem] = []
        if view.query.get("kind") == "watch":
            search = request.query.get("search")
            watched = request.book.ratings.list(on_watch=True, search=search, **request.times)
            self._undated = [
                _undated_watch(rating)
                for rating in watched.items
                if rating.watch and not rating.watch.decision_by and mine in (None, rating.analyst)
            ]
        self.count = sum(self._deadlines.count(**self._query).values()) + len(self._undated)

    def items(self, offset: int = 0, limit: int | None = None) -> list[DueItem]:
        end = limit and offset + limit
        return [*self._deadlines.due(limit=end, **self._query).items, *self._undated][offset:end]


def today(request: PageRequest) -> Response:
    query = request.query
    shown = query["show"] if query.get("show") in VIEWS else "due"
    lists = {name: DueList(request, view) for name, view in VIEWS.items()}
    chosen, page, groups = lists[shown], None, None
    if "format" in query:
        items = sorted_as_asked(request, chosen.items(), _SORTS)
        rows = (vars(item) | {"due_on": due_date(item)} for item in items)
        return list_file(request, VIEWS[shown].title, _COLUMNS.split(), rows)
    if "group" in query:
        groups = paged_list(request, _by_issuer(chosen.items()))
    elif query.get("sort", "due") == "due":
        page = paged(request, chosen.count, chosen.items)
    else:
        page = paged_list(request, sorted_as_asked(request, chosen.items(), _SORTS))
    summarised = [name for name, view in VIEWS.items() if "kind" in view.query and shown == "due"]
    return request.show(
        "today",
        views=VIEWS,
        shown=shown,
        counts={name: each.count for name, each in lists.items()},
        page=page,
        groups=groups,
        summaries={name: lists[name].items(limit=_IN_SUMMARY) for name in summarised},
        drafts=request.book.drafts.list() if request.is_present else [],
        next_step=next_step,
        due_date=due_date,
    )


def discard_draft(request: PageRequest) -> Response:
    if (key := request.posted.get("key", "")).isprintable():
        request.book.drafts.discard(key)
    return go_to("/")


def due_date(item: DueItem) -> date | None:
    return None if item.due_on == date.max else item.due_on


def _undated_watch(rating: RatingView) -> DueItem:
    """An imported watch may have no date of decision. It is no deadline, and is listed last."""
    return DueItem(
        kind="watch",
        due_on=date.max,
        overdue=False,
        rating=rating.id,
        **rating.model_dump(include={*DueItem.model_fields} - {"methodology"}),
    )


def _party(item: DueItem) -> str:
    return item.issuer_name or item.subject_name or item.target


def _by_issuer(items: Sequence[DueItem]) -> list[Group]:
    """The group with the most urgent item comes first."""

    def key(item: DueItem) -> str:
        return item.issuer or item.subject or item.methodology or item.target

    runs = ([*members] for _, members in groupby(sorted(items, key=key), key))
    groups = [Group(_party(members[0]), members) for members in runs]
    return sorted(groups, key=lambda group: group.items[0].due_on)


PAGES = [Page("/", today, timed=True), Page("/drafts/discard", discard_draft, ("POST",))]
