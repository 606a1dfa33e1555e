"""Subjects, actions, corrections and deadlines, each driven by the role that does it."""

from urllib.parse import quote

import pytest

from tests.clock import day
from tests.given import SENIOR, WHY, bond, entity, rated
from tests.http.service import ok, problem

BANK = "/api/ratings/bank.acra-national"


def act(service, rating, action, **fields):
    body = {"action": action, **WHY, **fields}
    return service.analyst.post(f"/api/ratings/{rating}/actions", json=body)


def test_an_analyst_takes_a_rating_from_registration_to_withdrawal(service):
    analyst = service.analyst
    ok(analyst.post("/api/entities", json={"id": "bank", "name": "Northbank", "kind": "bank"}))
    first = {"subject": "bank", "grade": "A(RU)", "outlook": "stable", "on": str(day(-2)), **WHY}
    rating = ok(analyst.post("/api/ratings", json=first))
    assert (
        rating.items()
        >= {
            "subject": "bank",
            "subject_name": "Northbank",
            "scale": "acra-national",
            "currency": "foreign",
            "estimate": False,
            "methodology": None,
            "status": "active",
            "grade": "A(RU)",
            "symbol": "A(RU)",
            "sca": None,
            "outlook": "stable",
            "watch": None,
            "review_due": "2027-06-13",
            "expires_on": None,
            "under_observation": False,
            "withdrawal_reason": None,
        }.items()
    )

    id, watch = rating["id"], {"direction": "negative", "decision_by": str(day(60))}
    assert ok(act(service, id, "outlook", outlook="negative"))["outlook"] == "negative"
    assert ok(act(service, id, "watch", **watch))["watch"] == watch
    assert ok(act(service, id, "affirm"))["watch"] is None
    assert ok(act(service, id, "revise", grade="B(RU)"))["grade"] == "B(RU)"
    assert ok(act(service, id, "default", cause="declared"))["grade"] == "D(RU)"
    assert ok(act(service, id, "withdraw", reason="other"))["status"] == "withdrawn"

    history = ok(service.compliance.get(f"/api/ratings/{id}/history"))["items"]
    assert " ".join(i["action"] for i in history) == (
        "assign outlook watch affirm revise default withdraw"
    )
    assert {item["actor"] for item in history} == {"analyst-1"}
    assert ok(analyst.get(f"/api/ratings/{id}?as_of={day(-1)}")) == rating
    problem(analyst.get(f"/api/ratings/{id}?as_of={day(-3)}"), 404)


def test_an_expected_rating_is_indicated_assigned_explained_and_finalized(service, book):
    rated(book)
    analyst = service.analyst
    ok(analyst.post("/api/issues", json={"id": "bond", "name": "Bond 1", "issuer": "bank"}))
    under = {"subject": "bond", "methodology": "acra-issue", "inputs": SENIOR}
    basis = ok(analyst.post("/api/indications", json=under))
    new = ok(
        analyst.post("/api/ratings", json={**under, "grade": "A(RU)", "expected": True, **WHY})
    )
    assert (new["symbol"], new["expires_on"]) == ("eA(RU)", str(day(180)))
    assert ok(analyst.get("/api/ratings/bond/explanation"))["basis"] == basis
    assert "finalize" in ok(analyst.get("/api/ratings/bond/situation"))["possible_actions"]
    assert ok(act(service, "bond", "finalize", documents="4B02-01"))["symbol"] == "A(RU)"


def test_a_refusal_names_its_rule_and_source(service, book):
    rated(book)
    refusal = problem(act(service, "bank", "revise", grade="A(RU)"), 409)
    assert all(isinstance(refusal[key], str) for key in ("rule", "source", "remedy", "type"))
    assert refusal["detail"].endswith(refusal["remedy"])
    again = service.analyst.post("/api/entities", json={"id": "bank", "name": "B", "kind": "bank"})
    assert problem(again, 409)["rule"] == "id-taken"


def test_an_analyst_may_date_five_days_back_and_an_admin_any_day(service, book):
    body = {"subject": entity(book), "grade": "A(RU)", "on": str(day(-6)), **WHY}
    assert problem(service.analyst.post("/api/ratings", json=body), 409)["rule"] == "backdating"
    assert ok(service.admin.post("/api/ratings", json=body))["analyst"] == "admin-1"


def test_a_correction_leaves_what_was_known_before_readable(service, book):
    rated(book)
    known = quote(book.now().isoformat())
    event = ok(service.compliance.get(f"{BANK}/history"))["items"][0]["event"]
    mend = {"event": event, "reason": "A slip.", "replacement": {"grade": "AA(RU)"}}
    assert ok(service.compliance.post(f"{BANK}/corrections", json=mend))["grade"] == "AA(RU)"
    assert ok(service.analyst.get(f"{BANK}?known_at={known}"))["grade"] == "A(RU)"
    assert ok(service.analyst.get(f"/api/ratings?known_at={known}"))["items"][0]["grade"] == "A(RU)"


def test_voiding_the_only_action_leaves_no_rating(service, book):
    rated(book)
    void = {"event": book.ratings.history("bank").items[0].event, "reason": "Never decided."}
    assert ok(service.compliance.post(f"{BANK}/corrections", json=void)) is None
    problem(service.analyst.get(BANK), 404)


def test_a_retried_action_happens_once_and_a_stale_one_not_at_all(service, book):
    seen = rated(book).version
    body = {"action": "revise", "grade": "B(RU)", "expected_version": seen, **WHY}

    def send(body, key):
        return service.analyst.post(f"{BANK}/actions", json=body, headers={"Idempotency-Key": key})

    assert ok(send(body, "one")) == ok(send(body, "one"))
    assert problem(send(body | {"grade": "BB(RU)"}, "one"), 409)["rule"] == "idempotency-key-reused"
    problem(send(body | {"grade": "BB(RU)"}, "two"), 409)
    assert len(book.ratings.history("bank").items) == 2


def test_a_drafted_follow_up_is_sent_as_a_batch_that_is_all_or_nothing(service, book):
    rated(book), bond(book, "bond-1"), bond(book, "bond-2")
    ok(act(service, "bank", "revise", grade="BB(RU)"))
    page = ok(service.analyst.get(f"{BANK}/dependents?limit=1"))
    assert (page["items"][0]["indicated"], bool(page["next"])) == ("BB(RU)", True)

    draft = ok(service.analyst.get(f"{BANK}/follow-up?rationale=Follows+its+issuer."))
    spoilt = {"items": [*draft["items"], {"rating": "bank", "action": "finalize", **WHY}]}
    assert (
        "Action 3 of 3" in problem(service.analyst.post("/api/batches", json=spoilt), 422)["detail"]
    )
    done = ok(service.analyst.post("/api/batches", json=draft))["items"]
    assert [each["grade"] for each in done] == ["BB(RU)", "BB(RU)"]

    ok(service.analyst.post("/api/subjects/bank/debt-structure-changes", json=WHY))
    assert ok(service.analyst.get("/api/counts/due"))["dependency"] == 2


def test_what_is_late_is_listed_and_swept(service, book):
    rated(book, on=day(-366))
    assert ok(service.analyst.get(f"/api/due?as_of={day(-3)}&within=1"))["items"] == []
    (item,) = ok(service.analyst.get("/api/due"))["items"]
    assert (item["kind"], item["due_on"], item["overdue"]) == ("review", str(day(-1)), True)
    assert ok(service.analyst.get("/api/sweep")) == {"last_sweep": None}
    assert ok(service.compliance.post("/api/sweep")) == {"expired": 0, "flagged": 1}
    assert ok(service.analyst.get("/api/sweep"))["last_sweep"].startswith(str(day(0)))


def test_a_subjects_id_may_hold_any_character(service):
    for id in ("a/b", "a/history", "/", "50%", "%2F", "a b?c#d&e+f", "Банк №1", "<b>\\"):
        ok(service.analyst.post("/api/entities", json={"id": id, "name": "N", "kind": "bank"}))
        new = ok(
            service.analyst.post("/api/ratings", json={"subject": id, "grade": "A(RU)", **WHY})
        )
        path = quote(id, safe="")
        assert ok(service.analyst.get(f"/api/subjects/{path}"))["id"] == id
        assert ok(service.analyst.get(f"/api/ratings/{path}")) == new
        assert ok(service.analyst.get(f"/api/ratings/{new['id']}")) == new
        assert ok(service.analyst.get(f"/api/ratings?subject={path}"))["items"] == [new]


def test_a_subjects_correction_changes_only_what_it_gives(service, book):
    entity(book, country="RU")
    path, why = "/api/subjects/bank/corrections", {"reason": "A slip."}
    assert ok(service.compliance.post(path, json=why | {"name": "Southbank"}))["country"] == "RU"
    assert ok(service.compliance.post(path, json=why | {"country": None}))["country"] is None
    history = ok(service.analyst.get("/api/subjects/bank/history"))["items"]
    assert [entry["action"] for entry in history] == ["register", "correct", "correct"]
    assert ok(service.analyst.get("/api/subjects?search=south"))["items"][0]["id"] == "bank"


@pytest.fixture
def history_file():
    rows = "".join(f"Company {number:03};BBB;2026-01-15\n" for number in range(101))
    return f"Who;Mark;date\n{rows}".encode()


def test_an_imported_history_is_listed_a_hundred_at_a_time(service, history_file):
    path = "/api/imports?name=old.csv&map=subject=Who&map=grade=Mark"
    assert ok(service.admin.post(f"{path}&dry_run=true", content=history_file))["imported"] == 101
    assert ok(service.admin.get("/api/counts/ratings")) == {"count": 0}
    assert ok(service.admin.post(path, content=history_file))["imported"] == 101
    assert ok(service.admin.post(path, content=history_file))["duplicates"] == 101

    first = ok(service.analyst.get("/api/ratings"))
    rest = ok(service.analyst.get("/api/ratings", params={"cursor": first["next"]}))
    assert (len(first["items"]), len(rest["items"]), rest["next"]) == (100, 1, None)
    whole = ok(service.analyst.get("/api/ratings?limit=1000"))["items"]
    assert whole == first["items"] + rest["items"]
    history = ok(service.analyst.get(f"/api/ratings/{whole[0]['id']}/history"))["items"]
    assert history[0]["imported_from"].startswith("old.csv")


def test_the_record_is_verified_against_a_checkpoint_and_rebuilt(service, book):
    rated(book)
    mark = ok(service.compliance.get("/api/checkpoint"))
    assert ok(service.admin.post("/api/rebuild")) == {"events": mark["events"]}
    assert ok(service.compliance.get(f"/api/verify?checkpoint={mark['checkpoint']}"))["ok"]
    assert not ok(service.compliance.get(f"/api/verify?checkpoint=1:{mark['digest']}"))["ok"]
