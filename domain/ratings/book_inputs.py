"""Calculator inputs that the book knows, and so come from the book and not from the analyst."""

from collections.abc import Mapping
from copy import deepcopy
from datetime import date
from typing import Any

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.governance.charters import BUILT_IN, built_in_calculator
from ratingbook.domain.ratings.events import Basis, Source
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups, entity
from ratingbook.domain.scales import Scale, fold
from ratingbook.domain.sources import LIFECYCLE
from ratingbook.domain.subjects.subject import Entity, Issue
from ratingbook.domain.vocabulary import Currency

AGREES_WITH_BOOK = Rule("inputs-agree-with-book", LIFECYCLE)


def own_inputs(last_calculation: Basis) -> dict[str, Any]:
    """A decision's inputs as the analyst gave them, without what the book filled in."""
    inputs = deepcopy(last_calculation.inputs or {})
    for path in last_calculation.from_book:
        *sections, key = path.split(".")
        section: Any = inputs
        for name in sections:
            section = section[int(name) if isinstance(section, list) else name]
        section.pop(key, None)
    return inputs


class BookInputs:
    """Completes one set of inputs, as the `BookReader` of a methodology's `read_book`.

    `fresh` inputs must agree with the book, and old ones are brought up to date by it. Anything
    malformed is left for the input model to report.
    """

    def __init__(
        self, given: Mapping[str, Any], rating: Identity, on: date, book: RatingLookups, fresh: bool
    ) -> None:
        self.inputs = deepcopy(dict(given))
        self.from_book: dict[str, str] = {}
        self.by_hand: list[str] = []
        self.sources: list[Source] = []
        self.subject, self.currency, self.on = rating.subject, rating.currency, on
        self._book, self._fresh = book, fresh

    def complete_for(self, methodology: str) -> None:
        if methodology in BUILT_IN:
            built_in_calculator(methodology).read_book(self)

    def issue(self) -> Issue:
        issue = self._book.subject(self.subject).particulars
        assert isinstance(issue, Issue)
        return issue

    def entity(self, id: str) -> Entity:
        return entity(id, self._book)

    def is_rated(self, subject: str, scale: Scale) -> bool:
        state = self._book.state_on(Identity(subject, scale.id).id, self.on)
        return state is not None and state.status == "active"

    def fill_grade(
        self,
        section: dict[str, Any],
        path: str,
        subject: str,
        scale: Scale,
        *,
        role: str,
        currency: Currency = "foreign",
    ) -> str | None:
        rating = Identity(subject, scale.id, currency).id
        state, key = self._book.state_on(rating, self.on), path.rpartition(".")[2]
        if state is None or state.grade is None:
            if section.get(key) is not None:
                self.by_hand.append(path)
            return None
        if state.status != "active":
            self._require_agreement(section.pop(key, None), path, state.status)
            return None
        self.fill(section, path, state.grade)
        self.sources.append(Source(rating=rating, role=role, grade=state.grade, sca=state.sca))
        return state.sca

    def fill(self, section: dict[str, Any], path: str, known: str) -> None:
        key = path.rpartition(".")[2]
        self._require_agreement(section.get(key), path, known)
        section[key] = known
        self.from_book[path] = known

    def _require_agreement(self, given: object, path: str, known: str) -> None:
        if self._fresh and given is not None and fold(str(given)) != fold(known):
            raise Refusal(
                AGREES_WITH_BOOK,
                f"The input {path} is {given}, but on {self.on} the book says {known}.",
                "Leave that input out, and the book fills it in; or act on the other rating first.",
            )
