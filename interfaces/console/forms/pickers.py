"""Fields in which people name a subject or a rating, and the API gets its id."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ratingbook.application.book import Book
from ratingbook.application.ratings.views import RatingView
from ratingbook.application.subjects.views import SubjectView
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal
from ratingbook.interfaces.console.forms.form import Form
from ratingbook.interfaces.console.forms.shapes import Picks

_MOST_SEARCHED = 200
_MOST_NAMED = 3
MOST_SUGGESTED = 20


class Choice(NamedTuple):
    id: str
    name: str

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})"


def resolve_names(book: Book, form: Form) -> None:
    """Find what each such field names. A name must be exact and unique; otherwise offer matches."""
    for field in form.root.walk():
        if not (field.shape.picks and (text := field.text.strip())):
            continue
        exact = _by_id(book, field.shape.picks, text)
        matches = [exact] if exact else search(book, field.shape.picks, text)
        found = matches if exact else [each for each in matches if is_same_name(each.name, text)]
        if len(found) == 1:
            field.picked, field.text = found[0].id, found[0].label
            continue
        field.suggestions = [each.label for each in found or matches][:MOST_SUGGESTED]
        hint = " or ".join(field.suggestions[:_MOST_NAMED])
        fault = f"is the name of {len(found)}" if found else f"names no {field.shape.picks} exactly"
        field.unreadable = f"{fault}. Did you mean {hint}?" if hint else fault


def search(book: Book, picks: Picks, text: str) -> list[Choice]:
    with suppress(InvalidInput):
        if picks == "rating":
            return [*map(_choice, book.ratings.list(search=text, limit=_MOST_SEARCHED).items)]
        issues = False if picks == "entity" else None
        page = book.subjects.list(search=text, issues=issues, limit=_MOST_SEARCHED)
        return [*map(_choice, page.items)]
    return []


def is_same_name(one: str, other: str) -> bool:
    """Whether they differ only in case, punctuation or the order of their words."""
    first, second = (re.findall(r"[^\W_]+", name.casefold()) for name in (one, other))
    return sorted(first) == sorted(second) or "".join(first) == "".join(second)


def _by_id(book: Book, picks: Picks, text: str) -> Choice | None:
    """The text is an id, an LEI, an ISIN, or a whole label."""
    for id in (text, *_endings_in_brackets(text)):
        with suppress(NotFound, InvalidInput, Refusal):
            found = _choice(book.ratings.get(id) if picks == "rating" else book.subjects.get(id))
            if text in (id, found.label):
                return found
    return None


def _endings_in_brackets(text: str) -> Iterator[str]:
    """Both a name and an id may hold brackets, so there can be several."""
    if text.endswith(")"):
        yield from (text[each.end() : -1] for each in [*re.finditer(r" \(", text)][-10:])


def _choice(found: RatingView | SubjectView) -> Choice:
    return Choice(found.id, found.subject_name if isinstance(found, RatingView) else found.name)
