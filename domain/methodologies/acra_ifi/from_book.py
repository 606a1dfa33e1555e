"""The inputs that the book supplies: the SECA of each member that names its entity (§5.3)."""

from typing import get_args

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_ifi.rules import RATED_MEMBER
from ratingbook.domain.methodologies.book_reader import BookReader
from ratingbook.domain.methodologies.choices import spelt_as_listed
from ratingbook.domain.scales import ACRA_INTERNATIONAL
from ratingbook.domain.vocabulary import Currency


def read_book(book: BookReader) -> None:
    members = book.inputs.get("members")
    for index, member in enumerate(members if isinstance(members, list) else ()):
        if not isinstance(member, dict):
            continue
        path, state = f"members.{index}.seca", member.get("entity")
        if not isinstance(state, str):
            book.by_hand.append(path)
            continue
        book.entity(state)
        chosen = spelt_as_listed(get_args(Currency), member.get("seca_currency"))
        currency: Currency = "national" if chosen == "national" else "foreign"
        book.fill_grade(member, path, state, ACRA_INTERNATIONAL, role="member", currency=currency)
        if member.get("seca") is None:
            raise Refusal(
                RATED_MEMBER,
                f"Cannot take the SECA of {state} from the book: it has no active "
                f"{currency}-currency rating on {ACRA_INTERNATIONAL.id} on {book.on}.",
                "Rate that state first, or give the member a `seca` and no `entity`.",
            )
