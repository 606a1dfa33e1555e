"""The review of a leaver's work, when they go to an entity that they rated or a firm that they
dealt with. The two years are those of Regulation (EC) 1060/2009, Annex I, C 6."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from ratingbook.domain.aggregate import Event, Stamp
from ratingbook.domain.dates import add_months
from ratingbook.domain.people.findings import Inquiry
from ratingbook.domain.people.permissions import COMPLIANCE_ONLY, Audience
from ratingbook.domain.values import Value

_MONTHS_BACK = {"eu": 24, "us": 12}
TIME_TO_ACT = timedelta(days=15)  # after a finding that the conflict influenced the rating


def look_back_from(left_on: date, regimes: Iterable[str]) -> date | None:
    """The first day whose work is reviewed. With no regime there is no review."""
    return min((add_months(left_on, -_MONTHS_BACK[each]) for each in regimes), default=None)


class Move(Value):
    user: str
    left_on: date
    entities: tuple[str, ...]
    firm: str | None = None


class DepartureRecorded(Event):
    TOPIC = "departure.recorded"
    move: Move
    reviewed_from: date | None = None
    ratings: tuple[str, ...] = ()


class LookBackWidened(Event):
    """A case that the leaver took part in was published after their departure was recorded."""

    TOPIC = "departure.look_back_widened"
    ratings: tuple[str, ...]


class Departure(Inquiry):
    PREFIX = "departure:"

    @property
    def audience(self) -> Audience:
        return COMPLIANCE_ONLY

    def begin(self) -> None:
        super().begin()
        self.ratings: dict[str, date] = {}  # each in question, and since when

    def apply(self, event: Event) -> None:
        super().apply(event)
        if isinstance(event, DepartureRecorded):
            self.recorded = event
        if isinstance(event, DepartureRecorded | LookBackWidened):
            self.ratings |= dict.fromkeys(event.ratings, event.on)

    @property
    def person(self) -> str:
        return self.recorded.move.user

    def record(
        self, move: Move, reviewed_from: date | None, ratings: Sequence[str], stamp: Stamp
    ) -> None:
        self._record(
            DepartureRecorded, stamp, move=move, reviewed_from=reviewed_from, ratings=ratings
        )

    def widen(self, ratings_by_entity: Mapping[str, Iterable[str]], stamp: Stamp) -> None:
        """Take in the ratings of a case of theirs, where they are of an entity concerned."""
        entities = self.recorded.move.entities if self.recorded.reviewed_from else ()
        concerned = {id for entity in entities for id in ratings_by_entity.get(entity, ())}
        if new := sorted(concerned - self.ratings.keys()):
            self._record(LookBackWidened, stamp, ratings=new)
