"""The registers and the users' new fields, over HTTP and on the command line."""

import pytest

from tests.cli.terminal import Terminal
from tests.given import rated
from tests.http.service import Service, ok, problem


@pytest.fixture
def db(file_db):
    return file_db


def test_the_registers_over_http(book, caplog):
    caplog.set_level("INFO", "ratingbook.http")
    with Service(book) as service:
        analyst, compliance = service.analyst, service.compliance
        ok(compliance.put("/api/policy", json={"reason": "Registered.", "regimes": ["eu"]}))
        rated(book.acting_as("analyst-1", "analyst"))
        own = {"entity": "bank", "user": "analyst-1"}

        problem(analyst.post("/api/conflicts", json={"entity": "bank", "kind": "fees"}), 403)
        id = ok(analyst.post("/api/conflicts", json=own | {"kind": "holding"}))["id"]
        affirm = {"action": "affirm", "rationale": "Reviewed."}
        refusal = problem(analyst.post("/api/ratings/bank/actions", json=affirm), 409)
        assert refusal["rule"] == "conflict"
        problem(service.admin.get(f"/api/conflicts/{id}"), 404)
        assert [each["kind"] for each in ok(compliance.get("/api/due"))["items"]] == ["conflict"]
        finding = {"rating": "bank", "reason": "Sound."}
        ok(compliance.post(f"/api/conflicts/{id}/findings", json=finding | {"outcome": "stands"}))
        ok(compliance.post(f"/api/conflicts/{id}/end", json={"until": "2026-06-30", "reason": "."}))
        assert ok(analyst.get("/api/conflicts"))["items"][0]["until"] == "2026-06-30"

        earlier = own | {"role": "chair", "since": "2024-01-01"}
        id = ok(compliance.post("/api/involvements", json=earlier))["id"]
        assert ok(compliance.get("/api/reports/service"))["items"][0]["limit"] == "2031-01-01"
        ok(compliance.post(f"/api/involvements/{id}/voiding", json={"reason": "Wrong."}))
        assert ok(compliance.get("/api/involvements?entity=bank"))["items"][0]["voided"]

        left = {"user": "analyst-1", "left_on": "2026-06-15", "entities": ["bank"]}
        id = ok(compliance.post("/api/departures", json=left))["id"]
        ok(compliance.post(f"/api/departures/{id}/findings", json=finding | {"influenced": False}))
        assert ok(compliance.get("/api/departures"))["items"] == [
            ok(compliance.get(f"/api/departures/{id}"))
        ]
        assert ok(compliance.get("/api/due"))["items"] == []

        new = {"name": "desk-1", "roles": ["analyst", "compliance"], "title": "Director"}
        both = service.client(ok(service.admin.post("/api/users", json=new))["token"])
        assert ok(both.get("/api/me"))["roles"] == new["roles"]
    routes = {each.route for each in caplog.records if each.name == "ratingbook.http"}
    assert "/api/due" in routes
    assert not any("conflicts" in route for route in routes)


def test_users_and_the_registers_on_the_command_line(book, db, clock):
    cli = Terminal(db, clock)
    book.policy.set(reason="Registered.", regimes=["us"])
    rated(book.acting_as("desk-1"))
    added = cli.json("user add desk-1 --role compliance --role analyst --title Director --no-token")
    assert (added["roles"], added["tokens"]) == (["analyst", "compliance"], [])
    assert (
        cli.json("user issue-token desk-1 --expires 2026-06-30")["expires_at"][:10] == "2026-07-01"
    )
    assert "s-1" in cli.text("user link desk-1 --issuer https://id.example --subject s-1")
    assert "s-1" not in cli.text("user unlink desk-1")
    assert "analyst, compliance" in cli.text("user grants")
    assert cli.run("user add desk-2 --role boss").status == 2
    assert cli.run("user add Desk-1 --role analyst").status == 1

    assert cli.run("conflict declare bank --kind gift").status == 2
    id = cli.json("conflict declare bank --kind gift --user desk-1")["id"]
    assert "finding owed" in cli.text("conflict list --entity bank")
    assert "stands" in cli.text(f"conflict finding {id} bank --outcome stands --reason Sound.")
    assert "2026-06-30" in cli.text(f"conflict end {id} --until 2026-06-30 --reason Returned.")

    id = cli.json("involvement record desk-1 bank --role lead --since 2023-03-10")["id"]
    assert "2027-03-10" in cli.text("rotation")
    cli.text(f"involvement void {id} --reason Wrong.")
    assert "Wrong." in cli.text("involvement list")

    id = cli.json("departure record desk-1 --left-on 2026-06-12 --entity bank --firm Dealer")["id"]
    cli.text(f"departure finding {id} bank --not-influenced --reason Sound.")
    assert "stands" in cli.text("departure list")
