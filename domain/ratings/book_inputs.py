"""Calculator inputs that the book knows, and so come from the book and not from the analyst."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from datetime import date
from typing import Any

from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.methodologies.numbers import exact
from ratingbook.domain.ratings.events import Basis, Source
from ratingbook.domain.ratings.identity import Identity
from ratingbook.domain.ratings.lookups import RatingLookups, entity
from ratingbook.domain.ratings.state import State
from ratingbook.domain.scales import ACRA_INTERNATIONAL, ACRA_NATIONAL, fold
from ratingbook.domain.sources import ACRA_IFI, ACRA_ISSUE, LIFECYCLE
from ratingbook.domain.subjects.subject import Issue

AGREES_WITH_BOOK = Rule("inputs-agree-with-book", LIFECYCLE)
RATED_PARTY = Rule("rated-party", f"{ACRA_ISSUE} §3")
RATED_MEMBER = Rule("rated-member", f"{ACRA_IFI} §5.3")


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
    """Completes one set of inputs. Anything malformed is left for the input model to report."""

    def __init__(
        self, given: Mapping[str, Any], rating: Identity, on: date, book: RatingLookups, fresh: bool
    ) -> None:
        self.inputs = deepcopy(dict(given))
        self.from_book: dict[str, str] = {}
        self.by_hand: list[str] = []
        self.sources: list[Source] = []
        self._rating, self._on, self._book, self._fresh = rating, on, book, fresh

    def complete_for(self, methodology: str) -> None:
        completions: dict[str, Callable[[], None]] = {
            "acra-issue": self._parties,
            "acra-ifi": self._members,
            "raex-sovereign": self._currency,
        }
        if methodology in completions:
            completions[methodology]()

    def _currency(self) -> None:
        self._fill(self.inputs, "rating_currency", self._rating.currency)

    def _parties(self) -> None:
        issue = self._book.subject(self._rating.subject).particulars
        assert isinstance(issue, Issue)
        issuer = self.inputs["issuer"] = self.inputs.get("issuer") or {}
        guarantor = self.inputs.get("guarantor")
        if not isinstance(issuer, dict) or not isinstance(guarantor, dict | None):
            return
        party, role = issue.issuer, "issuer"
        if issue.parent and not self._is_rated(party) and self._is_rated(issue.parent):
            party, role = issue.parent, "parent"
        guaranteed = bool(
            guarantor
            and issue.guarantor
            and self._is_rated(issue.guarantor)
            and _is_full(guarantor)
        )
        mapped = self.inputs.get("international") is not None  # §9 starts from other grades
        if mapped:
            self.by_hand.append("international")
        elif not self._is_rated(party) and not guaranteed:
            raise Refusal(
                RATED_PARTY,
                f"Cannot rate {self._rating.subject}: on {self._on} neither its issuer {party}, "
                f"nor a full guarantor, nor a parent is rated on {ACRA_NATIONAL.id}.",
                "Assign a rating or a credit estimate to one of them first.",
            )
        self._party(issuer, "issuer", party, role)
        if guarantor is None:
            return
        if issue.guarantor is None:
            self.by_hand.append("guarantor.rating")
            return
        self._party(guarantor, "guarantor", issue.guarantor, "guarantor")
        if not self._is_rated(issue.guarantor):
            raise Refusal(
                RATED_PARTY,
                f"Cannot rate {self._rating.subject} on its guarantee: {issue.guarantor} has no "
                f"active rating on {self._on}.",
                "Rate the guarantor first, or send inputs without the guarantee.",
            )

    def _is_rated(self, party: str) -> bool:
        state = self._book.state_on(Identity(party, ACRA_NATIONAL.id).id, self._on)
        return state is not None and state.status == "active"

    def _party(self, section: dict[str, Any], path: str, party: str, role: str) -> None:
        if (kind := entity(party, self._book).kind) != "other":  # which says nothing
            self._fill(section, f"{path}.sector", kind)
        state = self._grade(section, f"{path}.rating", Identity(party, ACRA_NATIONAL.id), role)
        if state and state.sca:
            self._fill(section, f"{path}.sca", state.sca)
        elif section.get("sca") is not None:
            self.by_hand.append(f"{path}.sca")

    def _members(self) -> None:
        members = self.inputs.get("members")
        for index, member in enumerate(members if isinstance(members, list) else ()):
            if not isinstance(member, dict):
                continue
            path, named = f"members.{index}.seca", member.get("entity")
            if not isinstance(named, str):
                self.by_hand.append(path)
                continue
            entity(named, self._book)
            national = member.get("seca_currency") == "national"
            rating = Identity(named, ACRA_INTERNATIONAL.id, "national" if national else "foreign")
            self._grade(member, path, rating, "member")
            if member.get("seca") is None:
                raise Refusal(
                    RATED_MEMBER,
                    f"Cannot take the SECA of {named} from the book: it has no active "
                    f"{rating.currency}-currency rating on {rating.scale} on {self._on}.",
                    "Rate that state first, or give the member a `seca` and no `entity`.",
                )

    def _grade(
        self, section: dict[str, Any], path: str, rating: Identity, role: str
    ) -> State | None:
        """Fill in a grade, and return the state that it came from if the book has one."""
        state, key = self._book.state_on(rating.id, self._on), path.rpartition(".")[2]
        if state is None or state.grade is None:
            if section.get(key) is not None:
                self.by_hand.append(path)
            return None
        if state.status != "active":
            self._require_agreement(section.pop(key, None), path, state.status)
            return None
        self._fill(section, path, state.grade)
        self.sources.append(Source(rating=rating.id, role=role, grade=state.grade, sca=state.sca))
        return state

    def _fill(self, section: dict[str, Any], path: str, known: str) -> None:
        key = path.rpartition(".")[2]
        self._require_agreement(section.get(key), path, known)
        section[key] = known
        self.from_book[path] = known

    def _require_agreement(self, given: object, path: str, known: str) -> None:
        if self._fresh and given is not None and fold(str(given)) != fold(known):
            raise Refusal(
                AGREES_WITH_BOOK,
                f"The input {path} is {given}, but on {self._on} the book says {known}.",
                "Leave that input out, and the book fills it in; or act on the other rating first.",
            )


def _is_full(guarantor: Mapping[str, Any]) -> bool:
    try:
        return exact(guarantor.get("covers_pct")) >= 100
    except ValueError:
        return True  # so that the input model, and not a refusal, reports it
