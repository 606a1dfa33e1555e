"""`book.cases`: a decision's way from a draft, through the committee, to publication."""

import builtins
import secrets
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, TypedDict, Unpack

from pydantic import Field

from ratingbook.application.committee import drafting
from ratingbook.application.committee.entity_notices import send_notice
from ratingbook.application.committee.listing import CaseFilter, list_cases
from ratingbook.application.committee.looking import reading_case
from ratingbook.application.committee.lookup import find_case, scope_of_draft
from ratingbook.application.committee.mail import tell_of_vote
from ratingbook.application.committee.papers import paper_of
from ratingbook.application.committee.presenting import case_view, public_view
from ratingbook.application.committee.proposals import as_proposed, proposed_actions
from ratingbook.application.committee.readiness import candidates_for, readiness_of
from ratingbook.application.committee.scheduled import publish_due
from ratingbook.application.committee.steps import require_analysts, take_step
from ratingbook.application.committee.views import (
    Candidate,
    CaseSummary,
    CaseView,
    Paper,
    Readiness,
)
from ratingbook.application.common.context import Service, criteria
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import UnitOfWork
from ratingbook.application.independence.checks import require_may_take_part
from ratingbook.application.ratings.batches import BatchItem
from ratingbook.domain.committee import requests as r
from ratingbook.domain.committee.case import Case, CaseStatus
from ratingbook.domain.committee.insiders import Insider
from ratingbook.domain.committee.published import PublishedCase
from ratingbook.domain.values import Value, parse


class DraftOptions(TypedDict, total=False):
    team: Sequence[str] | None
    disclosure: r.Disclosure | Mapping[str, Any] | None
    await_announcement: bool | None


class EditOptions(DraftOptions, total=False):
    title: str | None
    items: Sequence[BatchItem] | None
    expected_version: int | None


class PaperRange(Value):
    offset: int = Field(0, ge=0, description="How many of the case's actions to skip.")
    limit: int | None = Field(None, ge=1, description="How many to show; all by default.")


class Cases(Service):
    """To anyone but its insiders, a case does not exist until it is published."""

    def open(
        self, title: str, items: Sequence[BatchItem] | None = (), **options: Unpack[DraftOptions]
    ) -> CaseView:
        """Start a draft, with yourself as its lead analyst. The items may be incomplete."""
        draft = parse(r.Draft, {"title": title, "items": items, **options}, "The case")
        with self._context.writing("rate") as uow:
            case = uow.load_for_rules(Case, f"c{secrets.token_hex(8)}")  # it reveals no count
            case.open(draft, scope_of_draft(uow, draft.items), uow.stamp)
            return self._with_its_people_checked(uow, case, case.team)

    def edit(self, id: str, **changes: Unpack[EditOptions]) -> CaseView:
        """What is left out stays. It returns to draft, which voids votes, notices and schedule."""
        edit = parse(r.Edit, changes, "The case")
        given = {key: value for key, value in edit.given().items() if key in r.Draft.model_fields}
        with self._context.writing("read") as uow:
            case = find_case(uow, id)
            case.require_step("edit", uow.actor.name, uow.actor.may("oversee"))
            uow.actor.require("rate")
            draft, old_team = case.draft.model_copy(update=given), case.team
            case.edit(draft, scope_of_draft(uow, draft.items), edit.expected_version, uow.stamp)
            return self._with_its_people_checked(uow, case, set(case.team) - set(old_team))

    def step(self, id: str, step: r.AnyStep | Mapping[str, Any]) -> CaseView:
        """Any step, given as data."""
        request = r.read_step(step)
        if isinstance(request, r.Notify) and request.send:
            return send_notice(self._context, id, request)
        view = take_step(self._context, id, request)
        if isinstance(request, r.Submit):
            unsent = tell_of_vote(self._context, [request.chair, *view.members])
            return view.model_copy(update={"warnings": [*view.warnings, *unsent]})
        return view

    def submit(self, id: str, *, chair: str, members: Sequence[str]) -> CaseView:
        """Try the actions, freeze their calculations, and call a vote."""
        return self.step(id, {"step": "submit", "chair": chair, "members": members})

    def vote(
        self, id: str, vote: r.VoteKind, *, reason: str | None = None, round: int | None = None
    ) -> CaseView:
        """Cast your vote, which declares that you have no conflict of interest."""
        return self.step(id, {"step": "vote", "vote": vote, "reason": reason, "round": round})

    def close(
        self, id: str, *, minutes: str, minutes_summary: str | None = None, attest: bool = False
    ) -> CaseView:
        """As the chair, end the vote. A majority approves; otherwise it returns to draft."""
        given = {"minutes": minutes, "minutes_summary": minutes_summary, "attest": attest}
        return self.step(id, {"step": "close", **given})

    def notify(
        self,
        id: str,
        entity: str,
        *,
        grounds: str,
        recipients: Sequence[str],
        sent_at: datetime | str | None = None,
        send: bool = False,
    ) -> CaseView:
        """Record the notice to one entity. With `send`, the book mails it first."""
        given = {"grounds": grounds, "recipients": recipients, "sent_at": sent_at, "send": send}
        return self.step(id, {"step": "notify", "entity": entity, **given})

    def reply(
        self, id: str, entity: str, outcome: r.ReplyOutcome, *, text: str | None = None
    ) -> CaseView:
        """Record an entity's answer."""
        return self.step(id, {"step": "reply", "entity": entity, "outcome": outcome, "text": text})

    def appeal(self, id: str, *, reason: str) -> CaseView:
        """As a member, send an approved case back to draft."""
        return self.step(id, {"step": "appeal", "reason": reason})

    def announce(
        self, id: str, *, issue: str | None = None, name: str | None = None, isin: str | None = None
    ) -> CaseView:
        """Record that its bond is public. A `name` replaces the bond's code name."""
        return self.step(id, {"step": "announce", "issue": issue, "name": name, "isin": isin})

    def schedule(
        self, id: str, at: datetime | str, *, calendar_deviation: str | None = None
    ) -> CaseView:
        """Have it published at a future instant, which needs its offset."""
        return self.step(
            id, {"step": "schedule", "at": at, "calendar_deviation": calendar_deviation}
        )

    def publish(self, id: str, *, calendar_deviation: str | None = None) -> CaseView:
        """Record its actions, as the committee saw them, and make its release."""
        return self.step(id, {"step": "publish", "calendar_deviation": calendar_deviation})

    def abandon(self, id: str, *, reason: str) -> CaseView:
        """End it. It stays on the record, as confidential as before."""
        return self.step(id, {"step": "abandon", "reason": reason})

    def hand_over(self, id: str, lead: str, *, reason: str) -> CaseView:
        """As compliance, give it another lead analyst."""
        return self.step(id, {"step": "hand_over", "lead": lead, "reason": reason})

    def publish_due(self) -> builtins.list[str]:
        """Publish each case whose scheduled time has come, or hold it. Returns those published."""
        return publish_due(self._context)

    def get(self, id: str) -> CaseView:
        """An outsider gets a published case's headline, its times and who sat, and no more."""
        id = clean(id, "The case's id")
        with self._context.reading() as session:
            published = session.load(PublishedCase, id)
            if published.exists and not session.load(Case, id).exists:
                return public_view(published.record)
        with reading_case(self._context, id) as (session, case):
            return case_view(self._context, session, case)

    def list(
        self,
        *,
        status: CaseStatus | Literal["open"] | None = None,
        rating: str | None = None,
        entity: str | None = None,
        waiting_for_me: bool | None = None,
        limit: int | None = None,
        cursor: str | None = None,
    ) -> Page[CaseSummary]:
        """The cases that you are in, and the published ones, newest first. Compliance sees all."""
        given = {"status": status, "rating": rating, "entity": entity}
        only = criteria(CaseFilter, given | {"waiting_for_me": waiting_for_me})
        return list_cases(self._context, only, limit, cursor)

    def insiders(
        self, id: str, *, limit: int | None = None, cursor: str | None = None
    ) -> Page[Insider]:
        """Who has known of it, why, and since when."""
        with reading_case(self._context, id) as (_, case):
            entries = case.insiders.entries()
        return page_in(entries, limit, cursor, lambda each: f"{each.entity or ''}/{each.name}")

    def paper(self, id: str, *, offset: int = 0, limit: int | None = None) -> Paper:
        """What the committee votes on. A draft's actions are tried on the book as it is now."""
        wanted = parse(PaperRange, {"offset": offset, "limit": limit}, "The query")
        shown = slice(wanted.offset, wanted.limit and wanted.offset + wanted.limit)
        with reading_case(self._context, id) as (session, case):
            return paper_of(self._context, session, case, shown)

    def readiness(self, id: str) -> Readiness:
        """What would refuse its submission or its publication, and from when it can go out."""
        with reading_case(self._context, id) as (session, case):
            return readiness_of(self._context, session, case)

    def candidates(self, id: str) -> builtins.list[Candidate]:
        """The analysts, and whether each may sit on its committee or chair it."""
        with reading_case(self._context, id) as (session, case):
            return candidates_for(self._context, session, case)

    def draft_bond_items(self, id: str) -> builtins.list[dict[str, Any]]:
        """Items that make its entities' bonds follow them. Review them, and add them by `edit`."""
        with reading_case(self._context, id) as (session, case):
            stamp = self._context.stamp()
            actions = proposed_actions(self._context, session, case, stamp)
            return drafting.bond_items(self._context, session, actions, stamp)

    def draft_disclosure(self, id: str) -> r.Disclosure:
        """`sources` and `sensitivity`, as far as its calculations give them. Nothing is written."""
        with reading_case(self._context, id) as (session, case):
            stamp = self._context.stamp()
            actions = proposed_actions(self._context, session, case, stamp)
            proposed = as_proposed(session, actions, stamp)
            return r.Disclosure.model_construct(
                sources=drafting.draft_sources(session, proposed),
                sensitivity=drafting.draft_sensitivity(session, proposed),
            )

    def _with_its_people_checked(
        self, uow: UnitOfWork, case: Case, joining: Collection[str]
    ) -> CaseView:
        require_analysts(uow, "team", sorted(joining))
        require_may_take_part(uow, case.parts, case.scope.parties, uow.stamp.today)
        return case_view(self._context, uow, case)
