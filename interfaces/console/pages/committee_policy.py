"""The agency's policy on committees, and its changes. Its other keys are set by command or API."""

from typing import Any

from starlette.responses import Response

from ratingbook.application.committee.policy import PolicyRequest
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import Page, form_page

_REGIMES = {"none": "Neither", "eu": "EU", "us": "US", "eu,us": "EU and US"}


def show_policy(request: PageRequest) -> Response:
    policy = request.book.policy
    return request.show("committee_policy", policy=policy.get(), changes=policy.history().items)


def set_policy(request: PageRequest) -> Response:
    now = request.book.policy.get()
    shape = shape_of(PolicyRequest).only("committee", "quorum", "regimes", "reason")
    shape = shape.with_field("regimes", parts=()).offering("regimes", _REGIMES)
    for name in ("committee", "quorum", "regimes"):
        shape = shape.with_field(name, required=True, default=None)

    def send(data: dict[str, Any]) -> Response:
        data["regimes"] = [each for each in data["regimes"].split(",") if each != "none"]
        request.book.policy.set(**data)
        return go_to("/policy", done="step")

    initial = {
        "committee": now.committee,
        "quorum": now.quorum,
        "regimes": ",".join(now.regimes) or "none",
    }
    return form_step(
        request,
        shape,
        send,
        initial,
        title="Change the policy",
        intro="Open cases obey the new policy from their next step.",
        back=("The policy", "/policy"),
        verb="Change the policy",
    )


PAGES = [Page("/policy", show_policy), form_page("/policy/set", set_policy, "supervise")]
