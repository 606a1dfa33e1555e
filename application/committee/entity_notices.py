"""Sending the notice to a rated entity from the book."""

import re

from ratingbook.application.committee.lookup import find_case
from ratingbook.application.committee.mail import send_each
from ratingbook.application.committee.steps import take_step
from ratingbook.application.committee.views import CaseView
from ratingbook.application.common.context import Context
from ratingbook.application.common.lookup import find_subject
from ratingbook.application.publication.release_previews import preview_release
from ratingbook.application.publication.release_text import release_as_text
from ratingbook.domain.committee.requests import Notify
from ratingbook.domain.errors import BookError, Fault, InvalidInput, Unavailable

_ADDRESS = re.compile(r"[^\s@<>,;:\"()\[\]\\]+@[\w-]+(\.[\w-]+)*")


def send_notice(context: Context, id: str, request: Notify) -> CaseView:
    """Check, send, and only then record: a notice that went nowhere must start no wait."""
    with context.reading() as session:
        case = find_case(session, id)
        case.require_step("notify", context.actor.name, context.actor.may("oversee"))
        context.actor.require("rate")
        _require_sendable(context, request)
        request = request.model_copy(update={"entity": find_subject(session, request.entity).key})
        case.require_entity(request.entity)
        round = case.standing_round.number
        draft = release_as_text(preview_release(context, session, case, request.entity))
    subject = "Confidential: notice before publication"
    failures = send_each(context, request.recipients, subject, _letter(request.grounds, draft))
    reached = tuple(each for each in request.recipients if each not in failures)
    if not reached:
        raise Unavailable(
            f"The notice was not sent, and is not recorded. {failures[request.recipients[0]]}",
            "Try again, or send it yourself and record it without `send`.",
        )
    try:
        view = take_step(context, id, request.model_copy(update={"recipients": reached}), round)
    except BookError as error:
        error.problem = (
            f"The notice went to {', '.join(reached)}, but is not recorded. {error.problem}"
        )
        raise
    warnings = [f"The notice did not reach {to}. {why}" for to, why in failures.items()]
    return view.model_copy(update={"warnings": warnings})


def _require_sendable(context: Context, request: Notify) -> None:
    faults = [
        Fault(f"recipients[{index}]", "must be a mail address")
        for index, each in enumerate(request.recipients)
        if not _ADDRESS.fullmatch(each)
    ]
    if request.sent_at:
        faults.append(Fault("sent_at", "cannot be given for a notice that the book sends"))
    if context.channels.mail is None:
        faults.append(Fault("send", "needs a mail server in the settings"))
    if faults:
        remedy = "Correct that, or send it yourself and record it without `send`."
        raise InvalidInput("The book cannot send this notice.", remedy, faults)


def _letter(grounds: str, draft: str) -> str:
    return (
        "We intend to publish the rating action below. Until then it is inside information: do "
        "not pass it on.\n\nPlease tell the lead analyst of any factual error, or that you found "
        f"none.\n\nPrincipal grounds\n\n{grounds}\n\n{draft}"
    )
