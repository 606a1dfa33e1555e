"""The agency's policy, and the standing texts of its releases."""

from collections.abc import Callable
from typing import Any, get_args

from starlette.responses import Response

from ratingbook.application.committee.policy import PolicyRequest
from ratingbook.domain.committee.policy import PolicyTerms, Regime
from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import form_step, seen_version
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.admin_users import ticked
from ratingbook.interfaces.console.routing import Page, form_page
from ratingbook.interfaces.console.wording import label

_POLICY = "/admin"
_REGIMES = tuple(Shape("flag", each, label(each), default=False) for each in get_args(Regime))


def policy(request: PageRequest) -> Response:
    found = request.book.policy.get()
    return request.show(
        "admin_policy",
        keys=shape_of(PolicyTerms).without("texts").parts,
        policy=found.model_dump(mode="json"),
        changes=request.book.policy.history().items[::-1],
    )


def change(request: PageRequest) -> Response:
    shape = shape_of(PolicyRequest).without("texts")
    shape = shape.with_field("regimes", kind="section", parts=_REGIMES, default=None)
    now = request.book.policy.get().model_dump(mode="json", exclude={"reason"})

    def changes(given: dict[str, Any]) -> dict[str, Any]:
        """A field that is left blank takes its default."""
        defaults = PolicyTerms.model_validate({}).model_dump(exclude={"texts"})
        return defaults | given | {"regimes": ticked(given.get("regimes"))}

    initial = now | {"regimes": dict.fromkeys(now["regimes"], True)}
    intro = "A case obeys the policy that is in force at each of its steps."
    return _edit(request, "Change the policy", intro, shape, initial, changes)


def change_texts(request: PageRequest) -> Response:
    now = request.book.policy.texts()
    fields = tuple(Shape("prose", key, label(key)) for key in now)
    shape = shape_of(PolicyRequest).only("texts", "reason")
    shape = shape.with_field("texts", kind="section", parts=fields, help="")

    def changes(given: dict[str, Any]) -> dict[str, Any]:
        typed = given.get("texts", {})
        return given | {"texts": {key: typed.get(key) for key in now if typed.get(key) != now[key]}}

    intro = "Releases print these. Empty one to go back to the usual wording."
    return _edit(request, "Change the standing texts", intro, shape, {"texts": now}, changes)


def _edit(
    request: PageRequest,
    title: str,
    intro: str,
    shape: Shape,
    initial: object,
    changes: Callable[[dict[str, Any]], dict[str, Any]],
) -> Response:
    """The form sends every key, so one that was opened earlier would undo a colleague's change."""
    version = len(request.book.policy.history().items)
    seen = seen_version(request, version)

    def send(given: dict[str, Any]) -> Response:
        if seen != version:
            raise InvalidInput(
                "The policy was changed after you opened this form. Nothing was recorded.",
                "Open the form again, and make your change there.",
            )
        request.book.policy.change(changes(given))
        return go_to(_POLICY, done="step")

    return form_step(
        request,
        shape,
        send,
        initial,
        mark_changes=True,
        hidden={"version": seen},
        title=title,
        intro=intro,
        back=("Policy", _POLICY),
        verb="Record",
    )


PAGES = [
    Page(_POLICY, policy),
    form_page("/admin/policy", change, "supervise"),
    form_page("/admin/policy/texts", change_texts, "supervise"),
]
