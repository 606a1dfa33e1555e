"""One use case's view of the book: each aggregate is loaded once, and saved with the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from typing import TypeVar, cast

from ratingbook.application.access.actor import Actor
from ratingbook.application.access.read_policy import may_read
from ratingbook.application.common.ports import Snapshot, Transaction
from ratingbook.domain.agency import Agency
from ratingbook.domain.aggregate import Aggregate, Stamp
from ratingbook.domain.committee.policy import Policy, PolicyTerms
from ratingbook.domain.errors import NotFound, did_you_mean
from ratingbook.domain.governance.charters import BUILT_IN
from ratingbook.domain.governance.methodology import Methodology
from ratingbook.domain.ratings.defaults import BusinessCalendar
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import BUILT_IN_SCALES, Scale
from ratingbook.domain.subjects.subject import Subject

A = TypeVar("A", bound=Aggregate)
Calendars = Callable[[str | None], BusinessCalendar]

_CACHE_SIZE = 1000


class ReadSession:
    """One snapshot of the book, as one actor may see it. It is also a rating's `RatingLookups`."""

    def __init__(
        self, db: Snapshot, actor: Actor, calendars: Calendars, known_at: datetime | None = None
    ) -> None:
        self.db = db
        self.actor = actor
        self.known_at = known_at
        self._calendars = calendars
        self._cache: dict[tuple[type[Aggregate], str], Aggregate] = {}
        self._opened: defaultdict[str, list[Identity]] = defaultdict(list)

    def load(self, kind: type[A], key: str) -> A:
        """What the actor may not read comes back blank, just as if there were no such key."""
        found = self.load_for_rules(kind, key)
        return found if may_read(self.actor, found) else kind.replay(key)

    def load_for_rules(self, kind: type[A], key: str) -> A:
        """Past the read policy, for a rule that binds the actor whether or not they may see its
        facts. The caller must not show those facts."""
        if (held := self._cache.get((kind, key))) is None:
            held = self._cache[kind, key] = self._fetch(kind, key)
        return cast(A, held)

    def _fetch(self, kind: type[A], key: str) -> A:
        return self.db.events.load(kind, key, self.known_at)

    def load_each(self, kind: type[A], keys: Iterable[str]) -> Iterator[A]:
        """Those that exist and that the actor may read."""
        return (found for key in keys if (found := self.load(kind, key)).exists)

    def loaded(self, kind: type[A]) -> list[A]:
        return [held for held in self._cache.values() if isinstance(held, kind) and held.exists]

    def scratch(self) -> "ReadSession":
        """The same book, on which actions can be tried. Nothing done to its ratings is saved."""
        self.flush()
        return _Scratch(self)

    def as_known_at(self, instant: datetime) -> "ReadSession":
        return ReadSession(self.db, self.actor, self._calendars, instant)

    def ratings_of(self, subject: str) -> list[Identity]:
        """With those that this session has opened and not yet saved."""
        return [*dict.fromkeys([*self.db.ratings.of_subject(subject), *self._opened[subject]])]

    def open_rating(self, identity: Identity, stamp: Stamp) -> Rating:
        """The rating of that identity, which is opened if it is new."""
        if not (rating := self.load(Rating, identity.id)).exists:
            rating.open(identity, self, stamp)
            self._opened[identity.subject].append(identity)
        return rating

    def release_if_full(self) -> None:
        """For a loop over many aggregates, between two of them: keeps memory flat."""
        if len(self._cache) >= _CACHE_SIZE:
            self.release()

    def release(self) -> None:
        self.flush()
        self._clear_cache()

    def _clear_cache(self) -> None:
        self._cache = {key: held for key, held in self._cache.items() if key[0] in _ALWAYS_CACHED}

    def flush(self) -> None:
        """Make what has been decided visible to queries. Reading alone has nothing to save."""

    @property
    def agency(self) -> Agency:
        return self.load(Agency, "")

    @property
    def policy(self) -> PolicyTerms:
        return self.load(Policy, "").terms

    def requires_committee(self) -> bool:
        return self.policy.committee == "required"

    def scale(self, id: str) -> Scale:
        return BUILT_IN_SCALES.get(id) or self.agency.scale(id)

    def subject(self, id: str) -> Subject:
        if not (subject := self.load(Subject, id)).exists:
            self.require_known_then(Subject, id)
            hint = did_you_mean(id, self.db.subjects.resembling(id))
            raise NotFound(f"There is no entity or issue {id}.", hint or "Register it first.")
        return subject

    def require_known_then(self, kind: type[Subject | Rating], key: str) -> None:
        """For a key that was not found: refuses if it was only entered after `known_at`."""
        if self.known_at and self.db.events.load(kind, key, None).exists:
            raise NotFound(
                f"{key} was not in the book yet at {self.known_at:%Y-%m-%d %H:%M:%S %Z}.",
                "Give a later `known_at`, or only `as_of` for what is now known of that day.",
            )

    def methodology_ids(self) -> list[str]:
        ids = dict.fromkeys([*BUILT_IN, *self.db.events.keys(Methodology)])
        return [id for id in ids if self.load(Methodology, id).exists]

    def methodology(self, id: str) -> Methodology:
        if not (methodology := self.load(Methodology, id)).exists:
            known = self.methodology_ids()
            hint = did_you_mean(id, known) or f"The methodologies are {', '.join(known)}."
            raise NotFound(f"There is no methodology {id}.", hint)
        return methodology

    def state_on(self, rating: str, on: date) -> State | None:
        found = self.load(Rating, rating)
        return found.timeline.state_on(on) if found.exists else None

    def calendar(self, country: str | None) -> BusinessCalendar:
        return self._calendars(country)


_ALWAYS_CACHED = (Agency, Methodology, Policy)


class _Scratch(ReadSession):
    """It reads through its parent, and keeps its own copy of each rating."""

    def __init__(self, parent: ReadSession) -> None:
        super().__init__(parent.db, parent.actor, parent._calendars, parent.known_at)
        self._parent = parent

    def _fetch(self, kind: type[A], key: str) -> A:
        found = self._parent.load_for_rules(kind, key)
        return found.copy() if isinstance(found, Rating) else found


class UnitOfWork(ReadSession):
    """A session that holds the write lock, and saves what its aggregates record."""

    db: Transaction

    def __init__(self, db: Transaction, actor: Actor, calendars: Calendars, stamp: Stamp) -> None:
        super().__init__(db, actor, calendars)
        self.stamp = stamp

    def flush(self) -> None:
        if changed := [held for held in self._cache.values() if held.pending_events]:
            self.db.save(changed)
