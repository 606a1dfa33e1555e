"""The steps that change a methodology, or settle what it owes."""

from collections.abc import Callable
from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application import methodology_requests as requests
from ratingbook.application.methodologies import Methodologies
from ratingbook.domain.errors import NotFound
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Role
from ratingbook.infrastructure.files.decoding import decode
from ratingbook.infrastructure.files.documents import parse_document
from ratingbook.interfaces.console.forms.sending import step
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.pages.methodologies import (
    METHODOLOGY,
    VERSION,
    named,
    version_named,
)
from ratingbook.interfaces.console.routing import form_page
from ratingbook.interfaces.console.visit import Visit, go_to


class Step(NamedTuple):
    """`method` takes the parts of the path, then the form's fields."""

    path: str
    method: Callable[..., object]
    request: type[Value]
    title: str
    intro: str
    also: tuple[Role, ...] = ()

    def answer(self, visit: Visit) -> Response:
        found, notice = named(visit), None
        back = (found.title, f"/methodologies/{found.id}")
        if "version" in visit.path:
            name = version_named(visit, found).version
            back = (f"{found.id}, version {name}", f"{back[1]}/versions/{name}")
        if id := visit.path.get("notice"):
            notice = next((each for each in found.notices if each.id == id), None)
            if notice is None:
                raise NotFound(f"{found.id} has no notice {id}.", "Its page lists its notices.")

        def send(given: dict[str, Any]) -> Response:
            self.method(visit.book.methodologies, **visit.path, **given)
            return go_to(back[1], done="step")

        words: dict[str, Any] = {"title": self.title, "intro": self.intro, "verb": self.title}
        return step(visit, _shape(self.request), send, back=back, notice=notice, **words)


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
        also=("compliance",),
    ),
    Step(
        f"{METHODOLOGY}/report-error",
        Methodologies.report_error,
        requests.ErrorReport,
        "Report an error",
        "The methodology's review falls due at once, and the notices that it owes are opened.",
        also=("compliance",),
    ),
    Step(
        f"{METHODOLOGY}/notices/{{notice}}",
        Methodologies.record_notice_sent,
        requests.Noted,
        "Record the notice as sent",
        "The reason can say how it went out, such as a letter's reference.",
        also=("compliance",),
    ),
)


def propose(visit: Visit) -> Response:
    found = named(visit)
    shape = _shape(requests.Proposal).with_field(
        "parameters", kind="prose", parts=(), help="Only those that change, in YAML or JSON."
    )
    if visit.upload:  # into the form, so that a refusal keeps it
        visit.posted["parameters"] = decode(visit.upload[1], visit.upload[0])

    def send(given: dict[str, Any]) -> Response:
        if text := given.get("parameters"):
            given["parameters"] = parse_document(text.encode(), "The parameters")
        proposed = visit.book.methodologies.propose(found.id, **given)
        return go_to(f"/methodologies/{found.id}/versions/{proposed.version}", done="step")

    return step(
        visit,
        shape if found.has_calculator else shape.without("parameters"),
        send,
        title="Propose a version",
        intro="No rating changes until it is adopted. Its impact analysis comes next.",
        back=(found.title, f"/methodologies/{found.id}"),
        verb="Propose",
    )


def register(visit: Visit) -> Response:
    def send(given: dict[str, Any]) -> Response:
        return go_to(f"/methodologies/{visit.book.methodologies.register(**given).id}", done="step")

    return step(
        visit,
        _shape(requests.NewMethodology),
        send,
        title="Register a methodology",
        intro="One of the agency's own. It has no calculator, and is governed like the others.",
        back=("Methodologies", "/methodologies"),
        verb="Register",
    )


def _shape(request: type[Value]) -> Shape:
    shape = shape_of(request).with_field("on", label="Date")
    return shape.only(*(part.name for part in shape.parts if part.name != "on"), "on")


PAGES = [
    form_page("/register-methodology", register, "methodologist"),
    form_page(f"{METHODOLOGY}/propose", propose, "methodologist"),
    *(form_page(each.path, each.answer, "methodologist", *each.also) for each in _STEPS),
]
