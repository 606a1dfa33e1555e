"""Short ways to set a book up, and to ask it things."""

from contextlib import contextmanager

import pytest

from ratingbook.domain.errors import Refusal
from ratingbook.interfaces import open_history

WHY = {"rationale": "As the committee decided."}
SENIOR = {"instrument": {"class": "senior_unsecured"}}
SUBORDINATED = {"instrument": {"class": "subordinated"}}


def entity(book, id="bank", kind="bank", **details):
    book.subjects.register_entity(id, name=f"Invented {id}", kind=kind, **details)
    return id


def issue(book, id="bond", issuer="bank", **details):
    book.subjects.register_issue(id, name=f"Invented {id}", issuer=issuer, **details)
    return id


def rated(book, id="bank", kind="bank", grade="A(RU)", **options):
    """A new entity's rating."""
    return book.actions.assign(entity(book, id, kind), grade, **WHY, **options)


def rated_issue(book, id="bond", issuer="bank", grade="A(RU)", **options):
    """The rating of a new issue of a registered entity."""
    return book.actions.assign(issue(book, id, issuer), grade, **WHY, **options)


def bond(book, id="bond", issuer="bank", grade="A(RU)", inputs=SENIOR, **options):
    """As `rated_issue`, under acra-issue."""
    return rated_issue(book, id, issuer, grade, methodology="acra-issue", inputs=inputs, **options)


def sovereign(book, id="state", grade="BBB-", **options):
    """A new sovereign under raex-sovereign, on inputs that indicate BBB-."""
    inputs = book.calculations.example("raex-sovereign")
    del inputs["rating_currency"]
    options = {"methodology": "raex-sovereign", "inputs": inputs} | options
    return rated(book, id, "sovereign", grade, **options)


def imported(book, folder, rows, **options):
    """Import a plain table, given as its text."""
    (file := folder / "history.csv").write_text(rows, "utf-8")
    return book.imports.load(open_history(file), **options)


def adopt(book, methodology="acra-issue", version="2", on=None, material=True, **proposal):
    proposal.setdefault("proposed_on", on)
    book.methodologies.propose(
        methodology,
        version,
        reason="New evidence.",
        material=material,
        on=proposal.pop("proposed_on"),
        **proposal,
    )
    return book.methodologies.adopt(methodology, version, on=on)


def due(book, kind=None, **query):
    """Each item as (what owes it, its date, whether it is overdue), looking far ahead."""
    items = book.deadlines.due(kind=kind, **{"within": 2000, **query}).items
    return [(item.subject or item.target, str(item.due_on), item.overdue) for item in items]


def actions(book, rating, **times):
    return [item.action for item in book.ratings.history(rating, **times).items]


@contextmanager
def refused(book, rule):
    """The block is refused by that rule, in full words, and writes nothing."""
    before = book.record.checkpoint()
    with pytest.raises(Refusal) as caught:
        yield caught
    refusal = caught.value
    assert refusal.rule.name == rule, refusal
    assert all([refusal.problem, refusal.remedy, refusal.rule.source])
    assert book.record.checkpoint() == before
