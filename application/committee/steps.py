"""Taking a step: the case decides, and here it meets the rules that read the rest of the book."""

from collections.abc import Iterable, Mapping

from ratingbook.application.committee.disclosure import (
    missing_from_analyst,
    missing_from_chair,
    require_complete,
    warnings_for_analyst,
)
from ratingbook.application.committee.lookup import find_case, scope_of, user_may
from ratingbook.application.committee.presenting import case_view
from ratingbook.application.committee.proposals import (
    are_estimates,
    as_proposed,
    proposed_actions,
    require_exception_reasons,
)
from ratingbook.application.committee.publishing import Publication, time_of_step
from ratingbook.application.committee.views import CaseView
from ratingbook.application.common.bulk import in_bulk
from ratingbook.application.common.context import Context
from ratingbook.application.common.lookup import find_subject, subject_id
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.independence.checks import require_may_take_part
from ratingbook.domain.committee import requests as r
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.rules import ANNOUNCEMENT, CASE_STATUS, QUORUM, SCHEDULE_TIME
from ratingbook.domain.errors import Fault, Forbidden, InvalidInput, Refusal, did_you_mean
from ratingbook.domain.people.user import User
from ratingbook.domain.people.vocabulary import Part
from ratingbook.domain.subjects.subject import Issue
from ratingbook.domain.time_zones import show_instant


@in_bulk()
def take_step(context: Context, id: str, request: r.AnyStep, round: int | None = None) -> CaseView:
    """With `round`, the step is refused unless the case is still in that round."""
    # Any reader gets this far, so that an outsider is told only that there is no such case.
    with context.writing("read") as uow:
        case, actor = find_case(uow, id), uow.actor
        case.require_step(request.step, actor.name, actor.may("oversee"))
        if round not in (None, len(case.rounds)):
            raise Refusal(CASE_STATUS, "The case was submitted again.", "Repeat the step.")
        _require_role(uow, request)
        case.record_look(uow.stamp)
        (step := _Step(context, uow, case)).take(request)
        return case_view(context, uow, case).model_copy(update={"warnings": step.warnings})


def require_analysts(session: ReadSession, field: str, names: Iterable[str]) -> None:
    """Those who work on a case must be users who may act on ratings."""
    faults = [
        Fault(field, f"names {name}, who is no analyst or admin. {_hint(session, name)}".strip())
        for name in names
        if not user_may(session, name, "rate")
    ]
    if faults:
        raise InvalidInput("The case cannot have those people.", "Name other users.", faults)


def _require_role(session: ReadSession, request: r.AnyStep) -> None:
    """A part in a case is no use to someone who has since lost their role."""
    actor = session.actor
    if isinstance(request, r.Vote | r.Close):
        actor.require("sit_on_committee")
        if not user_may(session, actor.name, "sit_on_committee"):
            raise Forbidden(f"{actor.name} is no longer an analyst.", "Ask an admin.")
    elif not (isinstance(request, r.Abandon | r.HandOver) and actor.may("oversee")):
        actor.require("rate")


def _hint(session: ReadSession, name: str) -> str:
    is_user = session.load_for_rules(User, name).exists
    return "" if is_user else did_you_mean(name, session.db.events.keys(User))


class _Step:
    """Some rules read the case as the step leaves it. If one refuses, nothing is committed."""

    def __init__(self, context: Context, uow: UnitOfWork, case: Case) -> None:
        self._context, self._uow, self._case, self._stamp = context, uow, case, uow.stamp
        self._now = time_of_step(context, uow.stamp)
        self.warnings: list[str] = []

    def take(self, request: r.AnyStep) -> None:
        context, uow, case = self._context, self._uow, self._case
        stamp, now = self._stamp, self._now
        if isinstance(request, r.Notify | r.Reply):
            request = request.model_copy(update={"entity": subject_id(uow, request.entity)})
        match request:
            case r.Submit():
                self._submit(request)
            case r.Vote():
                case.vote(request, stamp)
                self._require_may_take_part({stamp.actor: case.parts[stamp.actor]})
            case r.Close():
                case.close(request, uow.policy, now, stamp)
                require_complete(uow, missing_from_chair(uow, case, now), "Give it in this step.")
            case r.Notify():
                case.notify(request, now, stamp)
            case r.Reply():
                case.reply(request, now, stamp)
            case r.Appeal():
                case.appeal(request, stamp)
            case r.Announce():
                self._rename_bond(request)
                case.announce(stamp)
            case r.Schedule():
                self._schedule(request)
            case r.Publish():
                Publication(context, uow, case, stamp, now, request.calendar_deviation).record()
            case r.Abandon():
                case.abandon(request, stamp)
            case r.HandOver():
                require_analysts(uow, "lead", [request.lead])
                case.hand_over(request, stamp)
                self._require_may_take_part({request.lead: "lead"})

    def _submit(self, request: r.Submit) -> None:
        uow, case, stamp = self._uow, self._case, self._stamp
        case.require_committee(request, uow.policy)
        for name in (request.chair, *request.members):
            if not user_may(uow, name, "sit_on_committee"):
                raise Refusal(
                    QUORUM,
                    f"{name} cannot sit on the committee: they are no user with the role analyst.",
                    _hint(uow, name) or "Name an analyst. The role admin gives no vote.",
                )
        actions = proposed_actions(self._context, uow, case, stamp)
        proposed = as_proposed(uow, actions, stamp)
        identities = [each.identity for each in actions]
        scope = scope_of(uow, [i.id for i in identities], [i.subject for i in identities])
        case.submit(request, actions, scope, are_estimates(proposed), stamp)
        self._require_may_take_part(case.parts)
        require_exception_reasons(uow, actions)
        missing = missing_from_analyst(uow, case, proposed, self._now)
        require_complete(uow, missing, "Add it, and submit the case again.")
        self.warnings += warnings_for_analyst(uow, proposed)

    def _schedule(self, request: r.Schedule) -> None:
        if request.at <= self._now:
            zone = self._context.config.timezone
            raise Refusal(
                SCHEDULE_TIME,
                f"Cannot schedule it for {show_instant(request.at, zone)}: that time has come.",
                f"Give a time after {show_instant(self._now, zone)}, or publish it now.",
            )
        deviation = request.calendar_deviation
        Publication(
            self._context, self._uow, self._case, self._stamp, request.at, deviation
        ).rehearse()
        self._case.schedule_for(request, self._stamp)

    def _rename_bond(self, request: r.Announce) -> None:
        """The one change to a subject that an analyst may make: a code name gives way."""
        details = request.model_dump(include={"name", "isin"}, exclude_none=True)
        if not details:
            return
        case = self._case
        bonds = case.scope.bonds
        named = [find_subject(self._uow, request.issue).key] if request.issue else bonds
        if not case.draft.await_announcement or len(named) != 1 or named[0] not in bonds:
            raise Refusal(
                ANNOUNCEMENT,
                "Only one bond at a time can be renamed, in a case that awaits its announcement.",
                f"Give one of its bonds as `issue`: {', '.join(bonds[:20]) or 'it has none'}."
                if case.draft.await_announcement
                else "Ask compliance to correct the subject's details.",
            )
        bond = self._uow.subject(named[0])
        assert isinstance(bond.particulars, Issue)
        if (renamed := bond.particulars.model_copy(update=details)) != bond.particulars:
            bond.correct(renamed, "The issue was announced.", self._stamp)

    def _require_may_take_part(self, parts: Mapping[str, Part]) -> None:
        require_may_take_part(self._uow, parts, self._case.scope.parties, self._stamp.today)
