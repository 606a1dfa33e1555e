"""The inputs that the book supplies: the parties' sectors, ratings and SCAs (§3, §9)."""

from typing import Any

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.acra_issue.inputs import may_cover_all
from ratingbook.domain.methodologies.acra_issue.rules import RATED_PARTY
from ratingbook.domain.methodologies.book_reader import BookReader
from ratingbook.domain.scales import ACRA_INTERNATIONAL, ACRA_NATIONAL


def read_book(book: BookReader) -> None:
    issue = book.issue()
    issuer = book.inputs["issuer"] = book.inputs.get("issuer") or {}
    guarantor, international = book.inputs.get("guarantor"), book.inputs.get("international")
    if not isinstance(issuer, dict) or not isinstance(guarantor, dict | None):
        return

    def is_rated(party: str | None) -> bool:
        return party is not None and book.is_rated(party, ACRA_NATIONAL)

    party, role = issue.issuer, "issuer"
    if issue.parent and not is_rated(party) and is_rated(issue.parent):
        party, role = issue.parent, "parent"
    guaranteed = bool(guarantor) and is_rated(issue.guarantor) and may_cover_all(guarantor)
    if isinstance(international, dict):
        _international_grades(book, international, issue.issuer)
    elif international is None and not is_rated(party) and not guaranteed:
        raise Refusal(
            RATED_PARTY,
            f"Cannot rate {book.subject}: on {book.on} neither its issuer {party}, "
            f"nor a full guarantor, nor a parent is rated on {ACRA_NATIONAL.id}.",
            "Assign a rating or a credit estimate to one of them first.",
        )
    _party(book, issuer, "issuer", party, role)
    if guarantor is None:
        return
    if issue.guarantor is None:
        book.by_hand.append("guarantor.rating")
        return
    _party(book, guarantor, "guarantor", issue.guarantor, "guarantor")
    if not is_rated(issue.guarantor):
        raise Refusal(
            RATED_PARTY,
            f"Cannot rate {book.subject} on its guarantee: {issue.guarantor} has no "
            f"active rating on {book.on}.",
            "Rate the guarantor first, or send inputs without the guarantee.",
        )


def _party(book: BookReader, section: dict[str, Any], path: str, party: str, role: str) -> None:
    if (kind := book.entity(party).kind) != "other":  # which names no sector
        book.fill(section, f"{path}.sector", kind)
    if sca := book.fill_grade(section, f"{path}.rating", party, ACRA_NATIONAL, role=role):
        book.fill(section, f"{path}.sca", sca)
    elif section.get("sca") is not None:
        book.by_hand.append(f"{path}.sca")


def _international_grades(book: BookReader, section: dict[str, Any], issuer: str) -> None:
    """The sovereign's rating is always typed: the book does not know which entity is Russia."""
    book.by_hand.append("international.sovereign_rating")
    for role, subject in (("issue", book.subject), ("issuer", issuer)):
        key = f"{role}_rating"
        if book.is_rated(subject, ACRA_INTERNATIONAL):
            book.fill_grade(section, f"international.{key}", subject, ACRA_INTERNATIONAL, role=role)
        elif section.get(key) is not None:
            book.by_hand.append(f"international.{key}")
