"""Taking an action on a rating."""

from starlette.responses import Response

from ratingbook.interfaces.console.forms.action import ActionForm, Item
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.case_actions import action_buttons, record_or_propose
from ratingbook.interfaces.console.routing import form_page


def act(request: PageRequest) -> Response:
    """The forms of all a rating's actions share one draft, since they share their entries."""
    name = request.path["rating"]
    home = f"/ratings/{request.book.ratings.get(name).id}/actions"
    form = ActionForm.for_rating(request, name, request.path["action"], draft_key=home)
    return form.respond(
        lambda item: _send(request, item),
        switch_to=lambda action: f"{home}/{action}",
        **action_buttons(request, form.action),
    )


def assign(request: PageRequest) -> Response:
    form = ActionForm.for_subject(request, request.query.get("id", ""))
    return form.respond(lambda item: _send(request, item), **action_buttons(request, "assign"))


def _send(request: PageRequest, item: Item) -> Response:
    return record_or_propose(
        request, [item], lambda ratings: go_to(f"/ratings/{ratings[0].id}", done="action")
    )


PAGES = [
    form_page("/ratings/{rating}/actions/{action}", act, "rate"),
    form_page("/subject/assign", assign, "rate"),
]
