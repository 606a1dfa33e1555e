"""The form of each step of a case. A vote is cast on the committee paper."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from starlette.responses import Response

from ratingbook.application.committee.views import CaseView
from ratingbook.domain.committee.requests import STEP_REQUESTS
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.interfaces.console.case_wording import whole_minute
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.cases import (
    CASE,
    back_to,
    case_of,
    home_of,
    require_open_to_user,
)
from ratingbook.interfaces.console.routing import form_page
from ratingbook.interfaces.console.wording import consequences

_INSTANTS = ("at", "sent_at")
_WITH_DRAFTS = ("close", "notify")  # minutes and grounds take long to type
_MOST_IN_GROUNDS = 20


@dataclass
class StepForm:
    shape: Shape
    initial: dict[str, Any] = field(default_factory=dict)
    context: dict[str, Any] = field(default_factory=dict)


def take_step(request: PageRequest) -> Response:
    case, step = case_of(request), request.path["step"]
    if step == "vote":
        return go_to(f"{home_of(case)}/paper")
    if step not in STEP_REQUESTS:
        raise NotFound(f"There is no step {step}.", did_you_mean(step, STEP_REQUESTS))
    if not request.is_post:  # a post gets the book's own refusal, and keeps what was typed
        require_open_to_user(case, step)
    form = StepForm(shape_of(STEP_REQUESTS[step]).without("step"))
    if prepare := _PREPARATIONS.get(step):
        prepare(request, case, form)
    draft = None
    if step in _WITH_DRAFTS:
        draft = FormDraft(request, request.here(), f"{step.capitalize()}: {case.title}")

    def send(data: dict[str, Any]) -> Response:
        for key in data.keys() & _INSTANTS:
            data[key] = _in_the_agencys_zone(request, data[key])
        if step == "submit":
            data["members"] = _ticked_members(request)
        if step == "notify":
            data["recipients"] = [*filter(None, map(str.strip, data["recipients"].splitlines()))]
        after = request.book.cases.step(case.id, {"step": step, **data})
        if after.warnings:
            if draft:
                draft.discard()
            return request.show("case_warnings", case=after)
        return go_to(home_of(case), done="step")

    return form_step(
        request,
        form.shape,
        send,
        form.initial,
        template="case_step",
        draft=draft,
        case=case,
        step=step,
        back=back_to(case),
        **form.context,
    )


def _submit(request: PageRequest, case: CaseView, form: StepForm) -> None:
    candidates = request.book.cases.candidates(case.id)
    chairs = [each.name for each in candidates if not each.cannot_chair]
    form.shape = form.shape.without("members").offering("chair", chairs)
    form.initial = {"chair": case.chair}
    form.context = {
        "candidates": candidates,
        "members": _ticked_members(request) if request.is_post else case.members or [case.lead],
        "quorum": request.book.policy.get().quorum,
        "obstacles": request.book.cases.readiness(case.id).obstacles,
    }


def _close(request: PageRequest, case: CaseView, form: StepForm) -> None:
    form.shape = form.shape.only("minutes", *case.close_needs)
    if "attest" in case.close_needs:
        words = request.book.policy.texts()["attestation"]
        form.shape = form.shape.with_field("attest", label="I attest to this", help=words)


def _notify(request: PageRequest, case: CaseView, form: StepForm) -> None:
    told = {each.entity for each in case.notices}
    first = next((id for id in case.entities if id not in told), None)
    entity = request.query.get("entity") or first
    previews = [each.preview for each in request.book.cases.paper(case.id).items]
    grounds = [
        f"{each.subject_name}: {consequences(each.model_copy(update={'follow_ups': []}))}. "
        f"{each.after.rationale}"
        for each in previews
        if (each.issuer or each.subject) == entity
    ]
    form.initial = {"entity": entity, "grounds": "\n".join(grounds[:_MOST_IN_GROUNDS])}
    # The grounds are one entity's, so its form offers no other.
    entities = _names(request, [id for id in case.entities if id == entity] or case.entities)
    lines = Shape(
        "prose", "recipients", "Recipients", "Names or addresses, one on each line.", True
    )
    parts = (lines if part.name == "recipients" else part for part in form.shape.parts)
    form.shape = replace(form.shape, parts=tuple(parts)).offering("entity", entities)
    # A tick that does arrive must be refused, or the notice would pass for mailed.
    if not (request.book.notifications.can_mail() or request.posted.get("send")):
        form.shape = form.shape.without("send")


def _reply(request: PageRequest, case: CaseView, form: StepForm) -> None:
    outcomes = {
        "no_errors": "It found no factual errors",
        "errors": "It found errors",
        "appeal": "It appeals, which returns the case to draft",
    }
    form.shape = form.shape.offering("entity", _names(request, case.entities))
    form.shape = form.shape.offering("outcome", outcomes)
    form.initial = {"entity": case.entities[0] if len(case.entities) == 1 else None}


def _announce(request: PageRequest, case: CaseView, form: StepForm) -> None:
    subjects = (each.preview for each in request.book.cases.paper(case.id).items)
    issues = {each.subject: each.subject_name for each in subjects if each.issuer}
    form.shape = form.shape.offering("issue", issues)


def _go_out(request: PageRequest, case: CaseView, form: StepForm) -> None:
    cases, readiness = request.book.cases, request.book.cases.readiness(case.id)
    if not (readiness.needs_calendar_deviation or readiness.next_calendar_window):
        form.shape = form.shape.without("calendar_deviation")
    form.shape = form.shape.with_field("at", label="Publish at")
    at = case.scheduled_for or readiness.next_calendar_window or readiness.publishable_from
    soon = request.book.now() + timedelta(minutes=15)
    at = whole_minute(max(at or soon, soon)).astimezone(soon.tzinfo)
    form.initial = {"at": f"{at:%Y-%m-%dT%H:%M}", "calendar_deviation": case.calendar_deviation}
    form.context = {"readiness": readiness, "paper": cases.paper(case.id, limit=_MOST_IN_GROUNDS)}


def _hand_over(request: PageRequest, case: CaseView, form: StepForm) -> None:
    others = (each for each in request.book.cases.candidates(case.id) if each.name != case.lead)
    form.shape = form.shape.offering("lead", [each.name for each in others if not each.cannot_sit])


_PREPARATIONS: dict[str, Callable[[PageRequest, CaseView, StepForm], None]] = {
    "submit": _submit,
    "close": _close,
    "notify": _notify,
    "reply": _reply,
    "announce": _announce,
    "schedule": _go_out,
    "publish": _go_out,
    "hand_over": _hand_over,
}


def _names(request: PageRequest, entities: list[str]) -> dict[str, str]:
    return {id: request.book.subjects.get(id).name for id in entities}


def _ticked_members(request: PageRequest) -> list[str]:
    return [name.removeprefix("member:") for name in request.posted if name.startswith("member:")]


def _in_the_agencys_zone(request: PageRequest, typed: str) -> datetime | str:
    """A browser's time field has no offset. What is no time stays text, for the book to refuse."""
    with suppress(ValueError):
        read = datetime.fromisoformat(typed)
        return read if read.tzinfo else read.replace(tzinfo=request.book.timezone)
    return typed


PAGES = [form_page(f"{CASE}/steps/{{step}}", take_step, "read")]
