"""How long a person may work on one entity, from Regulation (EC) 1060/2009, Annex I, C 8.

The regulation sets the five and seven years only for some agencies. We apply them to all.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from ratingbook.domain.dates import add_months
from ratingbook.domain.errors import Rule
from ratingbook.domain.people.vocabulary import Part as Part

ROTATION = Rule("rotation", "Regulation (EC) 1060/2009, Annex I, Section C, point 8")

YEARS_AS: dict[Part, int] = {"lead": 4, "analyst": 5, "chair": 7}
YEARS_AWAY = 2
NOTICE_DAYS = 90


class Involvement(NamedTuple):
    """A part that a person took from one day through another. A case is a single day."""

    part: Part
    since: date
    until: date


@dataclass(frozen=True)
class Tenure:
    """A person's time with one entity, unbroken by two years away."""

    since: date
    last_took_part: date
    first_led: date | None = None
    first_chaired: date | None = None

    @property
    def limit(self) -> date:
        """The last day on which they may take any part.

        The seven years are for someone who has chaired before the five are over. Whoever has
        led is held to the lead's four, in whatever part they served afterwards.
        """
        limit = _years_after(self.since, YEARS_AS["analyst"])
        if self.first_chaired and self.first_chaired <= limit:
            limit = _years_after(self.since, YEARS_AS["chair"])
        if self.first_led:
            limit = min(limit, _years_after(self.first_led, YEARS_AS["lead"]))
        return limit

    @property
    def ends(self) -> date:
        """The last day before their time starts again, if they take no further part.

        Whoever took part within the limit's notice has reached it. Anyone else had left already,
        and their two years run from their last part.
        """
        has_reached_it = (self.limit - self.last_took_part).days <= NOTICE_DAYS
        left_on = max(self.last_took_part, self.limit) if has_reached_it else self.last_took_part
        return _years_after(left_on, YEARS_AWAY)

    def last_day_as(self, part: Part) -> date:
        if part == "chair":
            return self.limit
        return min(self.limit, _years_after(self.since, YEARS_AS["analyst"]))

    def including(self, involvement: Involvement) -> "Tenure":
        part, since, until = involvement
        return replace(
            self,
            last_took_part=max(self.last_took_part, until),
            first_led=self.first_led or (since if part == "lead" else None),
            first_chaired=self.first_chaired or (since if part == "chair" else None),
        )


def tenure_history(involvements: Iterable[Involvement]) -> Iterator[Tenure]:
    """One person's time with one entity, as it stood after each involvement."""
    tenure = None
    for each in sorted(involvements, key=lambda each: each.since):
        if tenure is None or each.since > tenure.ends:
            tenure = Tenure(each.since, each.since)
        yield (tenure := tenure.including(each))


def tenure_on(day: date, involvements: Iterable[Involvement]) -> Tenure | None:
    """The time that is running on that day, or that the person is staying away after."""
    so_far = (e._replace(until=min(e.until, day)) for e in involvements if e.since <= day)
    history = [*tenure_history(so_far)]
    return history[-1] if history and day <= history[-1].ends else None


def _years_after(day: date, years: int) -> date:
    return add_months(day, 12 * years)
