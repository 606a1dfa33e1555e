import json

import pytest

from ratingbook.domain.governance.charters import BUILT_IN
from tests.clock import day
from tests.given import WHY, bond, rated
from tests.http.service import ok, problem

ISSUE = "/api/methodologies/acra-issue"


@pytest.fixture
def db(file_db):
    return file_db


def test_every_calculator_runs_its_example_as_python_does_and_stores_nothing(service, book):
    before = book.record.checkpoint()
    for id in BUILT_IN:
        path = f"/api/calculations/{id}"
        example = ok(service.compliance.get(f"{path}/example"))
        assert example.keys() <= ok(service.compliance.get(f"{path}/schema"))["properties"].keys()
        expected = book.calculations.calculate(id, example).model_dump(mode="json")
        assert ok(service.compliance.post(path, json=example)) == expected
    assert book.record.checkpoint() == before
    problem(service.analyst.post("/api/calculations/acra-isue", json={}), 404)


def test_sensitivity_is_for_scored_methodologies(service, book):
    inputs = book.calculations.example("acra-ifi")
    found = ok(service.analyst.post("/api/calculations/acra-ifi/sensitivity", json=inputs))
    assert found["indicated"] == book.calculations.calculate("acra-ifi", inputs).indicated
    problem(service.analyst.post("/api/calculations/acra-issue/sensitivity", json={}), 404)


def test_a_change_goes_from_proposal_to_assessment(service, book):
    rated(book), bond(book)
    author, why = service.methodologist, {"reason": "New evidence."}
    ok(author.post(f"{ISSUE}/versions", json={"version": "2", "material": True, **why}))
    said = {"author": "An issuer", "text": "We agree."}
    assert ok(author.post(f"{ISSUE}/versions/2/comments", json=said))["comments"][0]["text"]
    assert ok(author.post(f"{ISSUE}/versions/2/adoption"))["under_observation"] == 1
    problem(author.post(f"{ISSUE}/versions/2/adoption", json={}), 409)

    assessment = {"action": "assess", "needs_review": False, **WHY}
    rating = ok(service.analyst.post("/api/ratings/bond/actions", json=assessment))
    assert rating["under_observation"] is False

    notice = ok(service.compliance.get(ISSUE))["notices"][0]["id"]
    assert ok(service.compliance.post(f"{ISSUE}/notices/{notice}/sent"))["sent_on"] == str(day(0))


def test_versions_are_compared_and_a_proposal_is_abandoned(service):
    author, path = service.methodologist, "/api/methodologies/acra-ifi"
    first = ok(author.get(path))["version"]
    proposal = {"version": "2", "material": False, "reason": "Wording."}
    ok(author.post(f"{path}/versions", json=proposal))
    assert ok(author.get(f"{path}/parameters?version=2")) == ok(author.get(f"{path}/parameters"))
    assert ok(author.get(f"{path}/comparison?before={first}&after=2"))["items"] == []
    problem(author.get(f"{path}/comparison?before={first}&after=3"), 404)
    ended = author.post(f"{path}/versions/2/abandonment", json={"reason": "Not needed."})
    assert ok(ended)["status"] == "abandoned"


def test_an_agencys_own_methodology_is_registered_and_reviewed(service):
    path, why = "/api/methodologies/banks", {"reason": "As found."}
    ok(service.methodologist.post("/api/methodologies", json={"id": "banks", "title": "Banks"}))
    assert "banks" in [
        each["id"] for each in ok(service.analyst.get("/api/methodologies"))["items"]
    ]
    asked = service.compliance.post(
        f"{path}/review-requests", json={"ground": "compliance_request", **why}
    )
    assert ok(asked)["review_due"] == str(day(0))
    assert ok(service.methodologist.post(f"{path}/reviews", json=why))["review_due"] == str(
        day(365)
    )
    assert ok(service.compliance.post(f"{path}/errors", json=why))["review_due"] == str(day(0))


def test_a_number_in_a_body_keeps_more_digits_than_a_float_has(service, book):
    inputs = book.calculations.example("acra-ifi")
    inputs["members"][0]["share_pct"] = "SHARE"

    def send(number):
        content = json.dumps(inputs).replace('"SHARE"', number)
        return service.analyst.post("/api/calculations/acra-ifi", content=content)

    (fault,) = problem(send("100.00000000000000000001"), 422)["errors"]
    assert fault["path"] == "members[0].share_pct"
    assert "at most 100" in fault["message"]
