"""Publishing a case: the rules that stand in its way, and the one transaction that records it."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from ratingbook.application.committee.disclosure import (
    missing_from_analyst,
    missing_from_chair,
    require_complete,
)
from ratingbook.application.committee.proposals import as_proposed, require_exception_reasons
from ratingbook.application.committee.staleness import require_fresh, require_no_unseen_exception
from ratingbook.application.committee.timing import Timing
from ratingbook.application.common.context import Context
from ratingbook.application.common.unit_of_work import ReadSession, UnitOfWork
from ratingbook.application.independence.checks import (
    disclosures_for,
    record_participation,
    require_may_take_part,
    require_publishable,
)
from ratingbook.application.publication.release_document import ReleaseFacts, compose_release
from ratingbook.application.ratings.execution import Recorded, record_actions
from ratingbook.domain.aggregate import Stamp
from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.published import (
    CaseRecord,
    PublishedCase,
    Release,
    ReleaseDocument,
)
from ratingbook.domain.committee.rules import ANNOUNCEMENT
from ratingbook.domain.errors import Refusal


class Publication:
    """Of one approved case, at one instant: now, or the time for which it is being scheduled."""

    def __init__(
        self,
        context: Context,
        session: ReadSession,
        case: Case,
        stamp: Stamp,
        at: datetime,
        calendar_deviation: str | None = None,
    ) -> None:
        self._context, self._session, self._case = context, session, case
        self._round, self._at, self._deviation = case.standing_round, at, calendar_deviation
        self._day = at.astimezone(context.config.timezone).date()
        self._stamp = stamp._replace(today=self._day)
        self._actions = self._round.submission.actions
        self._timing = Timing(session, self._round, context.config.timezone)

    def checks(self) -> list[Callable[[], None]]:
        """Each raises its refusal. The ratings' own rules apply as the actions are recorded."""
        session, case, day, at = self._session, self._case, self._day, self._at
        return [
            partial(require_fresh, session, self._round.submission, day),
            partial(case.require_quorum, session.policy),
            self._require_announcement,
            partial(require_may_take_part, session, case.parts, case.scope.parties, day),
            partial(require_publishable, session, self._actions, day),
            partial(self._timing.require_notice, at),
            partial(self._timing.require_markets_closed, at),
            partial(self._timing.require_calendar_date, at, self._deviation),
            self._require_disclosure,
            partial(require_exception_reasons, session, self._actions),
        ]

    def rehearse(self) -> None:
        """Refuse as `record` would. Nothing is recorded."""
        self._check()
        self._record_actions(self._session.scratch())

    def record(self) -> None:
        session, case, stamp = self._session, self._case, self._stamp
        assert isinstance(session, UnitOfWork)
        self._check()
        conflicts = disclosures_for(session, self._actions, self._day)
        done = self._record_actions(session)
        earliest, document = self._timing.earliest, None
        assert earliest is not None
        if not self._round.submission.estimates:
            deviation = self._deviation if self._timing.off_calendar(self._at) else None
            facts = ReleaseFacts(case, done, self._at, conflicts, deviation, is_final=True)
            document = compose_release(session, facts)
            session.load(Release, case.key).publish(document, stamp)
        record_participation(session, case.key, case.parts | case.contributors, self._actions)
        case.publish(earliest, self._at, stamp)
        session.load(PublishedCase, case.key).put(self._public_record(earliest, document), stamp)

    def _check(self) -> None:
        for check in self.checks():
            check()

    def _record_actions(self, session: ReadSession) -> list[Recorded]:
        done = record_actions(
            self._context,
            session,
            self._actions,
            self._stamp,
            self._case.lead,
            on=self._day,
            approver=self._round.chair,
            case=self._case.key,
        )
        require_no_unseen_exception(session, self._actions, self._day)
        return done

    def _require_announcement(self) -> None:
        if self._case.draft.await_announcement and not self._case.announced:
            raise Refusal(
                ANNOUNCEMENT,
                "The case waits for its bond to be announced.",
                "Once the bond is public, take the step announce.",
            )

    def _require_disclosure(self) -> None:
        """The policy or the calendar may have changed since the submission."""
        session, case = self._session, self._case
        if session.policy.regimes:
            proposed = as_proposed(session, self._actions, self._stamp)
            missing = missing_from_analyst(session, case, proposed, self._at)
            missing += missing_from_chair(session, case, self._at)
            require_complete(session, missing, "Edit the case, and submit it for a new vote.")

    def _public_record(self, earliest: datetime, release: ReleaseDocument | None) -> CaseRecord:
        case, round = self._case, self._round
        return CaseRecord(
            id=case.key,
            title=release.title if release else "Credit estimates",
            round=round.number,
            lead=case.lead,
            chair=round.chair,
            members=round.members_who_voted,
            entities=tuple(case.scope.entities),
            opened_at=case.opened_at,
            earliest_publication=earliest,
            published_at=self._at,
            has_release=release is not None,
        )


def time_of_step(context: Context, stamp: Stamp) -> datetime:
    """The clock's own reading. A stamp can lie later, as the record never runs backwards."""
    return min(context.clock(), stamp.at).astimezone(stamp.at.tzinfo)
