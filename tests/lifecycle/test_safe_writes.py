"""Batches, idempotency keys, expected versions and roles."""

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput, Unauthenticated
from ratingbook.domain.ratings.requests import Affirm, Assign
from tests.clock import day
from tests.databases import connected
from tests.given import SENIOR, WHY, actions, entity, issue, rated, refused


def test_a_batch_sees_its_own_earlier_actions(book):
    issue(book, issuer=entity(book))
    under = {"methodology": "acra-issue", "inputs": SENIOR}

    done = book.actions.batch(
        [
            Assign(subject="bank", grade="A(RU)", **WHY),
            {"action": "assign", "subject": "bond", "grade": "A(RU)", **under, **WHY},
            ("bond", Affirm(**WHY)),
        ]
    )

    assert [rating.subject for rating in done] == ["bank", "bond", "bond"]


def test_null_in_an_action_means_left_out_but_hides_no_misspelt_key(book):
    assign = {"action": "assign", "subject": entity(book), "grade": "A(RU)", **WHY}
    with pytest.raises(InvalidInput, match="Did you mean expected"):
        book.actions.batch([assign | {"expcted": None}])

    [rating] = book.actions.batch([assign | dict.fromkeys(["expected", "estimate", "currency"])])

    assert (rating.status, rating.estimate, rating.currency) == ("active", False, "foreign")


def test_a_batch_is_all_or_nothing_and_names_the_action_that_failed(book):
    rated(book)
    revise = {"rating": "bank", "action": "revise", "grade": "B(RU)", **WHY}

    with refused(book, "must-differ") as caught:
        book.actions.batch([revise, revise])

    assert caught.value.problem.startswith("Action 2 of 2: ")
    assert book.ratings.get("bank").grade == "A(RU)"
    with pytest.raises(InvalidInput, match="rating: is needed"):
        book.actions.batch([{"action": "affirm", **WHY}])


def test_a_retried_action_happens_once_and_gets_its_first_answer(book, clock):
    rated(book)
    first = book.actions.revise("bank", "B(RU)", idempotency_key="k1", **WHY)
    book.actions.revise("bank", "C(RU)", **WHY)
    book.record.rebuild()
    clock.set(day(3))

    assert book.actions.revise("bank", "B(RU)", idempotency_key="k1", **WHY) == first
    assert actions(book, "bank") == ["assign", "revise", "revise"]
    with refused(book, "idempotency-key-reused"):
        book.actions.revise("bank", "BB(RU)", idempotency_key="k1", **WHY)
    assert book.acting_as("other").actions.affirm("bank", idempotency_key="k1", **WHY).version == 4


def test_a_retried_batch_or_correction_happens_once(book):
    batch = [Assign(subject=entity(book, id), grade="A(RU)", **WHY) for id in ("b", "a")]
    first = book.actions.batch(batch, idempotency_key="batch")
    mend = {"reason": "Typo.", "replacement": {"grade": "B(RU)"}, "idempotency_key": "mend"}
    mended = book.record.correct("a", 1, **mend)

    assert book.actions.batch(batch, idempotency_key="batch") == first
    assert book.record.correct("a", 1, **mend) == mended
    assert actions(book, "a") == ["assign", "correct"]


def test_an_unseen_decision_or_correction_is_not_overwritten(book):
    seen = rated(book)
    newer = book.acting_as("analyst-2").actions.affirm("bank", expected_version=seen.version, **WHY)

    with refused(book, "unseen-decision") as caught:
        book.actions.revise("bank", "B(RU)", expected_version=seen.version, **WHY)
    assert "analyst-2" in caught.value.problem

    corrected = book.record.correct("bank", 2, reason="Entered twice.")
    with refused(book, "unseen-decision"):
        book.actions.affirm("bank", expected_version=newer.version, **WHY)
    book.actions.affirm("bank", expected_version=corrected.version, **WHY)


WRITES = {
    "analyst": lambda book: book.actions.affirm("bank", **WHY),
    "compliance": lambda book: book.record.correct(
        "bank", 1, reason="x", replacement={"grade": "B(RU)"}
    ),
    "methodologist": lambda book: book.methodologies.review("acra-ifi", reason="Sound."),
    "admin": lambda book: book.users.add("new", role="analyst"),
}


@pytest.mark.parametrize("role", WRITES)
def test_each_role_reads_everything_and_writes_only_its_own(book, role):
    rated(book)
    user = book.acting_as("user", role)

    assert user.ratings.get("bank").grade == "A(RU)"
    for owner, write in WRITES.items():
        if role in (owner, "admin"):
            write(user)
        else:
            with pytest.raises(Forbidden, match=owner):
                write(user)


def test_a_token_is_stored_hashed_and_dies_with_its_revocation_or_its_user(book, db):
    first = book.users.add("analyst-1", role="analyst")
    second = book.users.issue_token("analyst-1")
    with connected(db) as connection:
        stored = [*connection.exec_driver_sql("SELECT state FROM events").scalars()]
    assert not any(first.token.encode() in state for state in stored)

    book.users.revoke_token("analyst-1", first.token_id)
    book.users.change("analyst-1", role="compliance")
    with pytest.raises(Unauthenticated):
        book.users.authenticate(first.token)
    assert book.users.authenticate(second.token)[:2] == ("analyst-1", "compliance")
    with refused(book, "id-taken"):
        book.users.add("analyst-1", role="admin")

    book.users.revoke("analyst-1")
    book.users.add("analyst-1", role="analyst")
    with pytest.raises(Unauthenticated):
        book.users.authenticate(second.token)


def test_a_users_email_stays_until_it_is_changed_or_emptied(book):
    book.users.add("analyst-1", role="analyst", email="analyst-1@example.org")

    assert book.users.change("analyst-1", role="admin").email == "analyst-1@example.org"
    assert book.users.change("analyst-1", email="").email is None
