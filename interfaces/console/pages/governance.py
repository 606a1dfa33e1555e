"""The steps that change a methodology, or settle what it owes."""

from collections.abc import Callable
from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application.methodologies import requests
from ratingbook.application.methodologies.service import Methodologies
from ratingbook.domain.errors import NotFound
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.values import Value
from ratingbook.infrastructure.files.decoding import decode
from ratingbook.infrastructure.files.documents import parse_document
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.methodologies import (
    METHODOLOGY,
    VERSION,
    named,
    version_named,
)
from ratingbook.interfaces.console.routing import form_page


class Step(NamedTuple):
    """`method` takes the parts of the path, then the form's fields."""

    path: str
    method: Callable[..., object]
    model: type[Value]
    title: str
    intro: str
    needs: Permission = "change_methodology"

    def answer(self, request: PageRequest) -> Response:
        found, notice = named(request), None
        back = (found.title, f"/methodologies/{found.id}")
        if "version" in request.path:
            name = version_named(request, found).version
            back = (f"{found.id}, version {name}", f"{back[1]}/versions/{name}")
        if id := request.path.get("notice"):
            notice = next((each for each in found.notices if each.id == id), None)
            if notice is None:
                raise NotFound(f"{found.id} has no notice {id}.", "Its page lists its notices.")

        def send(given: dict[str, Any]) -> Response:
            self.method(request.book.methodologies, **request.path, **given)
            return go_to(back[1], done="step")

        words: dict[str, Any] = {"title": self.title, "intro": self.intro, "verb": self.title}
        return form_step(request, _shape(self.model), send, back=back, notice=notice, **words)


_STEPS = (
    Step(
        f"{VERSION}/comment",
        Methodologies.comment,
        requests.Comment,
        "Record a comment",
        "One that the consultation received.",
    ),
    Step(
        f"{VERSION}/adopt",
        Methodologies.adopt,
        requests.Noted,
        "Adopt the version",
        "An adopted version never changes. A material one puts every live rating under this "
        "methodology under observation.",
    ),
    Step(
        f"{VERSION}/abandon",
        Methodologies.abandon,
        requests.Reasoned,
        "Abandon the proposal",
        "It stays on record, and cannot be adopted afterwards.",
    ),
    Step(
        f"{METHODOLOGY}/review",
        Methodologies.review,
        requests.Reasoned,
        "Record the review",
        "Give its conclusion as the reason. The next review is due a year later.",
    ),
    Step(
        f"{METHODOLOGY}/request-review",
        Methodologies.request_review,
        requests.ReviewRequest,
        "Request a review",
        "The methodology's review falls due at once.",
        needs="report_on_methodology",
    ),
    Step(
        f"{METHODOLOGY}/report-error",
        Methodologies.report_error,
        requests.ErrorReport,
        "Report an error",
        "The methodology's review falls due at once, and the notices that it owes are opened.",
        needs="report_on_methodology",
    ),
    Step(
        f"{METHODOLOGY}/notices/{{notice}}",
        Methodologies.record_notice_sent,
        requests.Noted,
        "Record the notice as sent",
        "The reason can say how it went out, such as a letter's reference.",
        needs="report_on_methodology",
    ),
)


def propose(request: PageRequest) -> Response:
    found = named(request)
    shape = _shape(requests.Proposal).with_field(
        "parameters", kind="prose", parts=(), help="Only those that change, in YAML or JSON."
    )
    if request.upload:  # into the form, so that a refusal keeps it
        request.posted["parameters"] = decode(request.upload[1], request.upload[0])

    def send(given: dict[str, Any]) -> Response:
        if text := given.get("parameters"):
            given["parameters"] = parse_document(text.encode(), "The parameters")
        proposed = request.book.methodologies.propose(found.id, **given)
        return go_to(f"/methodologies/{found.id}/versions/{proposed.version}", done="step")

    return form_step(
        request,
        shape if found.has_calculator else shape.without("parameters"),
        send,
        title="Propose a version",
        intro="No rating changes until it is adopted. Its impact analysis comes next.",
        back=(found.title, f"/methodologies/{found.id}"),
        verb="Propose",
    )


def register(request: PageRequest) -> Response:
    def send(given: dict[str, Any]) -> Response:
        return go_to(
            f"/methodologies/{request.book.methodologies.register(**given).id}", done="step"
        )

    return form_step(
        request,
        _shape(requests.NewMethodology),
        send,
        title="Register a methodology",
        intro="One of the agency's own. It has no calculator, and is governed like the others.",
        back=("Methodologies", "/methodologies"),
        verb="Register",
    )


def _shape(model: type[Value]) -> Shape:
    shape = shape_of(model).with_field("on", label="Date")
    return shape.only(*(part.name for part in shape.parts if part.name != "on"), "on")


PAGES = [
    form_page("/register-methodology", register, "change_methodology"),
    form_page(f"{METHODOLOGY}/propose", propose, "change_methodology"),
    *(form_page(each.path, each.answer, each.needs) for each in _STEPS),
]
