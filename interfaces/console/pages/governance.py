"""The forms that change a methodology, or record its reviews, errors and notices."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application.methodologies import requests
from ratingbook.application.methodologies.service import Methodologies
from ratingbook.application.methodologies.views import MethodologyView
from ratingbook.domain.errors import NotFound
from ratingbook.domain.governance.parameters import merged
from ratingbook.domain.people.permissions import Permission
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import Status
from ratingbook.infrastructure.files.decoding import decode
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.parameters import changed_parameters, parameters_shape
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to, parse_mapping
from ratingbook.interfaces.console.pages.methodologies import (
    METHODOLOGY,
    VERSION,
    named,
    version_named,
)
from ratingbook.interfaces.console.routing import form_page

_LIVE: tuple[Status, ...] = ("active", "expected")
_MORE = Shape("prose", "more", "Further changes", "Such as a new entry, in YAML or JSON.")


class Step(NamedTuple):
    """`method` takes the parts of the path, then the form's fields. `context` is the template's."""

    path: str
    method: Callable[..., object]
    model: type[Value]
    title: str
    intro: str
    needs: Permission = "change_methodology"
    template: str = "step"
    context: Callable[[PageRequest, MethodologyView], dict[str, Any]] = lambda request, found: {}

    def answer(self, request: PageRequest) -> Response:
        found = named(request)
        back = (found.title, f"/methodologies/{found.id}")
        if "version" in request.path:
            name = version_named(request, found).version
            back = (f"{found.id}, version {name}", f"{back[1]}/versions/{name}")

        def send(given: dict[str, Any]) -> Response:
            self.method(request.book.methodologies, **request.path, **given)
            return go_to(back[1], done="step")

        page = {"title": self.title, "intro": self.intro, "verb": self.title, "back": back}
        context: dict[str, Any] = page | self.context(request, found)
        return form_step(request, _shape(self.model), send, template=self.template, **context)


def _notice(request: PageRequest, found: MethodologyView) -> dict[str, Any]:
    for notice in found.notices:
        if notice.id == request.path["notice"]:
            return {"notice": notice}
    raise NotFound(f"{found.id} has no notice {request.path['notice']}.", "Its page lists them.")


def _effects_of_adopting(request: PageRequest, found: MethodologyView) -> dict[str, Any]:
    book, version = request.book, version_named(request, found)
    return {
        "version": version,
        "analysis": book.impact.analysis(found.id, version.version)
        if found.has_calculator
        else None,
        "live": sum(book.ratings.count(methodology=found.id, status=each) for each in _LIVE),
        "unsent": [notice for notice in found.notices if not notice.sent_on],
    }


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
        template="adopt",
        context=_effects_of_adopting,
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
        template="notice",
        context=_notice,
    ),
)


def propose(request: PageRequest) -> Response:
    """The present parameters are edited in place. What differs from them becomes the proposal."""
    found, methodologies = named(request), request.book.methodologies
    draft = FormDraft(request, request.here(), f"Propose a version of {found.id}")
    base = request.posted.get("base") or found.version  # another may have been adopted since
    shape, present = _shape(requests.Proposal).without("parameters"), {}
    if found.has_calculator:
        present = {"parameters": methodologies.parameters(found.id, base)}
        shape = replace(shape, parts=(*shape.parts, parameters_shape(present["parameters"]), _MORE))
    if request.upload:  # into the form, so that a refusal keeps it
        request.posted["more"] = decode(request.upload[1], request.upload[0])

    def send(given: dict[str, Any]) -> Response:
        before = request.form_from(shape, present).data().get("parameters", {})
        changes = changed_parameters(before, given.pop("parameters", {}))
        if text := given.pop("more", None):
            changes = merged(changes, parse_mapping(text.encode(), "The further changes"))
        proposed = methodologies.propose(found.id, **given, parameters=changes or None)
        return go_to(f"/methodologies/{found.id}/versions/{proposed.version}", done="step")

    return form_step(
        request,
        shape,
        send,
        present,
        template="propose",
        mark_changes=True,
        draft=draft,
        hidden={"base": base},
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
        intro="One of the agency's own. It has no calculator, and is governed like the others. "
        "Tick Proposed, and give the reason, if it must go through consultation first.",
        back=("Methodologies", "/methodologies"),
        verb="Register",
    )


def _shape(model: type[Value]) -> Shape:
    shape = shape_of(model)
    return shape.only(*(part.name for part in shape.parts if part.name != "on"), "on")


PAGES = [
    form_page("/register-methodology", register, "change_methodology"),
    form_page(f"{METHODOLOGY}/propose", propose, "change_methodology"),
    *(form_page(each.path, each.answer, each.needs) for each in _STEPS),
]
