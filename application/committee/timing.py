"""When an approved case may go out: its entities' notice periods, and a sovereign's windows."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, tzinfo
from zoneinfo import ZoneInfo

from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.domain.committee.market_hours import (
    after_market_hours,
    first_window_on,
    market_day,
)
from ratingbook.domain.committee.rounds import Round
from ratingbook.domain.committee.rules import ISSUER_NOTICE, MARKET_HOURS, SOVEREIGN_CALENDAR
from ratingbook.domain.committee.sovereign_calendar import SovereignCalendar
from ratingbook.domain.committee.working_hours import Workplace
from ratingbook.domain.errors import Refusal
from ratingbook.domain.ratings.lookups import entity
from ratingbook.domain.time_zones import show_instant


def under_calendar(session: ReadSession, entities: Iterable[str], at: datetime) -> list[str]:
    """Those of the entities that the sovereign calendar covers at that instant."""
    if "eu" not in session.policy.regimes:
        return []
    calendar = session.load(SovereignCalendar, str(market_day(at, session.policy).year))
    return [id for id in entities if calendar.covers(id, entity(id, session).kind)]


class Timing:
    """The rules on time for one round, under the policy in force."""

    def __init__(self, session: ReadSession, round: Round, agency_zone: tzinfo) -> None:
        self._session, self._round, self._zone = session, round, agency_zone
        self._policy = session.policy
        # For each entity that is owed a notice: when its wait ends, or None until it has one.
        self.waits = {id: self._wait_of(id) for id in round.entities_owed_notice(self._policy)}

    @property
    def unnotified(self) -> list[str]:
        return [id for id, ends in self.waits.items() if ends is None]

    @property
    def earliest(self) -> datetime | None:
        """When the last notice period ends; with none to give, the time of approval."""
        if self._round.approval is None or self.unnotified:
            return None
        return max([self._round.approval.at, *filter(None, self.waits.values())])

    def sovereigns(self, at: datetime) -> list[str]:
        submission = self._round.submission
        entities = () if submission.estimates else submission.scope.entities
        return under_calendar(self._session, entities, at)

    def off_calendar(self, at: datetime) -> list[str]:
        """The sovereigns for which that is none of the announced dates."""
        day = market_day(at, self._policy)
        return [id for id in self.sovereigns(at) if day not in self._dates(id, day.year)]

    def first_allowed(self, now: datetime) -> datetime | None:
        """The first instant from now that the notices and market hours allow."""
        if self.earliest is None:
            return None
        at = max(self.earliest, now)
        return after_market_hours(at, self._policy) if self.sovereigns(at) else at

    def next_calendar_window(self, not_before: datetime) -> datetime | None:
        """The first such instant on a date that all its sovereigns have, this year or next."""
        today, sovereigns = market_day(not_before, self._policy), self.sovereigns(not_before)
        for year in (today.year, today.year + 1) if sovereigns else ():
            shared = set.intersection(*(set(self._dates(id, year)) for id in sovereigns))
            if days := [day for day in shared if day >= today]:
                return first_window_on(min(days), not_before, self._policy)
        return None

    def require_notice(self, at: datetime) -> None:
        if self.unnotified:
            raise Refusal(
                ISSUER_NOTICE,
                f"No notice of the decision has gone to {self.names(*self.unnotified)}.",
                "Notify each entity. Publication is allowed a full working day later.",
            )
        if running := {id: ends for id, ends in self.waits.items() if ends and at < ends}:
            raise Refusal(
                ISSUER_NOTICE,
                f"The notice period of {self.names(*running)} is still open at {self._show(at)}.",
                f"Publish at or after {self._show(max(running.values()))}.",
            )

    def require_markets_closed(self, at: datetime) -> None:
        if self.sovereigns(at) and (closed := after_market_hours(at, self._policy)) > at:
            policy = self._policy
            raise Refusal(
                MARKET_HOURS,
                f"A sovereign rating cannot go out from {policy.market_hours_start:%H:%M} up to "
                f"{policy.market_hours_end:%H:%M}, {policy.market_timezone} time, on a weekday.",
                f"Publish at or after {show_instant(closed, ZoneInfo(policy.market_timezone))}.",
            )

    def require_calendar_date(self, at: datetime, deviation: str | None) -> None:
        if deviation or not (off := self.off_calendar(at)):
            return
        window = self.next_calendar_window(max(at, self.earliest or at))
        zone = ZoneInfo(self._policy.market_timezone)
        wait = f" Or wait for the next date, from {show_instant(window, zone)}." if window else ""
        raise Refusal(
            SOVEREIGN_CALENDAR,
            f"{market_day(at, self._policy)} is not an announced date for {self.names(*off)}.",
            f"Explain why in `calendar_deviation`, which the release prints.{wait}",
        )

    def names(self, *entities: str) -> str:
        return ", ".join(entity(id, self._session).name for id in entities)

    def _wait_of(self, id: str) -> datetime | None:
        if self._round.first_notice(id) is None:
            return None
        rated = entity(id, self._session)
        zone = ZoneInfo(rated.timezone) if rated.timezone else self._zone
        place = Workplace(zone, self._session.calendar(rated.country).holidays)
        ends = self._round.wait_ends(id, place, self._policy)
        return ends and ends.astimezone(UTC)

    def _dates(self, id: str, year: int) -> tuple[date, ...]:
        return self._session.load(SovereignCalendar, str(year)).dates_of(id)

    def _show(self, instant: datetime) -> str:
        return show_instant(instant, self._zone)
