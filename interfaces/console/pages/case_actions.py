"""The actions that a case proposes: starting a case with some, and adding, editing and removing.

An address names an item by its content, so it never comes to mean another as the list changes.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from typing import Any

from starlette.responses import Response

from ratingbook.application.committee.views import CaseView
from ratingbook.application.ratings.views import RatingView
from ratingbook.domain.errors import BookError, Fault, InvalidInput, NotFound
from ratingbook.interfaces.console.forms.action import ActionForm, Item
from ratingbook.interfaces.console.forms.confirmation import record_once_confirmed
from ratingbook.interfaces.console.forms.shapes import Shape
from ratingbook.interfaces.console.forms.submission import fingerprint, form_step, spend_form
from ratingbook.interfaces.console.page_request import PageRequest, address, go_to
from ratingbook.interfaces.console.pages.cases import (
    CASE,
    back_to,
    case_of,
    draft_of,
    home_of,
    require_open_to_user,
)
from ratingbook.interfaces.console.routing import Page, form_page

_SET_BY_PUBLICATION = {
    "on": "must be blank: a case takes effect on the day that it is published",
    "approver": "must be blank: a case is approved by its chair",
}
_PICKING = Shape(
    "section",
    required=True,
    parts=(Shape("text", "subject", "Entity or issue", required=True, picks="subject"),),
)
_PROPOSE = "Put to committee"
_LONGEST_TITLE = 120


def action_buttons(request: PageRequest, action: str) -> dict[str, Any]:
    """The buttons of an action's form: to record it, to put it to a committee, or both."""
    if _always_needs_a_case(request, action):
        return {"button": _PROPOSE, "other_buttons": {}}
    return {"button": "Continue", "other_buttons": {"case": _PROPOSE}}


def record_or_propose(
    request: PageRequest, items: Sequence[Item], done: Callable[[list[RatingView]], Response]
) -> Response:
    """Do what the pressed one of `action_buttons` says."""
    if request.posted.get("button") == "case" or _always_needs_a_case(request, items[0]["action"]):
        return _start_case(request, items)
    return record_once_confirmed(request, items, done)


def _always_needs_a_case(request: PageRequest, action: str) -> bool:
    """A withdrawal may not: that depends on its reason, which is still to be typed."""
    return not request.book.policy.get().allows_directly(action, is_issue=True, reason="repaid")


def _start_case(request: PageRequest, items: Sequence[Item]) -> Response:
    request.http.scope["confidential"] = True  # so that it is neither logged nor counted
    given = [key for key in _SET_BY_PUBLICATION if any(item.get(key) for item in items)]
    if given:
        faults = [Fault(key, _SET_BY_PUBLICATION[key]) for key in given]
        raise InvalidInput("This cannot go to a committee as it is.", "Correct it.", faults)
    title = _headline(request, items)
    spend_form(request)
    return go_to(home_of(request.book.cases.open(title, items)))


def choose_rating(request: PageRequest) -> Response:
    """Find a subject, and list the actions that can be proposed for its ratings."""
    case = case_of(request)
    require_open_to_user(case, "edit")
    ratings = request.book.ratings
    if subject := request.query.get("subject"):
        found = [ratings.situation(each.id) for each in ratings.list(subject=subject).items]
        named = request.book.subjects.get(subject)
        return request.show("case_add", case=case, subject=named, situations=found)
    return form_step(
        request,
        _PICKING,
        lambda data: go_to(request.local_path, subject=data["subject"]),
        idempotent=True,
        title="Add an action",
        intro="Whose rating is it about?",
        back=back_to(case),
        verb="Continue",
    )


def edit_action(request: PageRequest) -> Response:
    """The query names a `rating`, or a `subject` for a first one, and any `item` to replace."""
    case, query = case_of(request), request.query
    if not request.is_post:
        require_open_to_user(case, "edit")
    old = _item_named(case, query.get("item"))
    if "item" in query and old is None and not request.is_post:
        raise _item_is_gone()
    target = {key: query[key] for key in ("rating", "subject") if key in query}
    options: dict[str, Any] = {
        "draft_key": address(home_of(case), **target),
        "without": tuple(_SET_BY_PUBLICATION),
        "after": _entity_actions_before(request, case, old),
    }
    if "rating" in target:
        action = request.path["action"]
        form = ActionForm.for_rating(request, target["rating"], action, old, **options)
    else:
        form = ActionForm.for_subject(request, target.get("subject", ""), old, **options)

    def save(new: Item) -> Response:
        if not _holds(case, new):  # it does after a double click, or if nothing was changed
            if "item" in query and old is None:
                raise _item_is_gone()
            items = [new if each is old else each for each in case.items]
            _save(request, case, items if old else [*items, new])
        return go_to(home_of(case), done="step")

    return form.respond(
        save,
        button="Save to the case" if case.status == "draft" else "Save, and void the votes",
        switch_to=lambda action: address(f"{home_of(case)}/actions/{action}", **query),
        back=back_to(case),
    )


def remove_action(request: PageRequest) -> Response:
    case = draft_of(request)
    if old := _item_named(case, request.posted.get("item")):
        _save(request, case, [each for each in case.items if each is not old])
    return go_to(home_of(case), done="step")


def add_bonds(request: PageRequest) -> Response:
    case = draft_of(request)
    if bonds := request.book.cases.draft_bond_items(case.id):
        _save(request, case, [*case.items, *bonds])
    return go_to(home_of(case), done="step")


def _entity_actions_before(request: PageRequest, case: CaseView, item: Item | None) -> list[Item]:
    """What a calculator can read of the case. No rating rests on an issue's."""

    def is_on_an_issue(other: Item) -> bool:
        with suppress(BookError):
            if name := other.get("rating"):
                return bool(request.book.ratings.get(str(name)).issuer)
            return bool(request.book.subjects.get(str(other.get("subject"))).issuer)
        return False

    earlier = takewhile(lambda other: other is not item, case.items)
    return [other for other in earlier if not is_on_an_issue(other)]


def _save(request: PageRequest, case: CaseView, items: Sequence[Item]) -> None:
    request.book.cases.edit(case.id, items=items, expected_version=case.version)


def _item_named(case: CaseView, name: str | None) -> Item | None:
    return next((item for item in case.items if fingerprint(item) == name), None)


def _holds(case: CaseView, item: Item) -> bool:
    return _item_named(case, fingerprint(item)) is not None


def _item_is_gone() -> NotFound:
    return NotFound(
        "That action has been changed or removed since you opened the case.",
        "Open the case again. What you typed is kept as your draft.",
    )


def _headline(request: PageRequest, items: Sequence[Item]) -> str:
    """A first title, which names the first item's subject and says nothing of the outcome."""
    first, name = items[0], "Rating"
    with suppress(BookError):
        subject = first.get("subject") or request.book.ratings.get(first["rating"]).subject
        name = request.book.subjects.get(subject).name
    return f"{name[:_LONGEST_TITLE]}: rating action{'s' if len(items) > 1 else ''}"


PAGES = [
    form_page(f"{CASE}/add", choose_rating, "rate"),
    form_page(f"{CASE}/actions/{{action}}", edit_action, "rate"),
    Page(f"{CASE}/remove", remove_action, ("POST",), needs="rate"),
    Page(f"{CASE}/bonds", add_bonds, ("POST",), needs="rate"),
]
