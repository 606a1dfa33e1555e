"""Tokens and users over HTTP. tests/people/test_roles.py says who may use which route."""

import pytest

from ratingbook.interfaces.http.routing import api_router
from tests.http.service import ok, problem


def test_a_route_that_names_no_role_cannot_be_made():
    with pytest.raises(TypeError, match="needs one `book`"):
        api_router("Careless").get("/open")(lambda: None)


def test_nothing_under_api_answers_without_a_token(service):
    for path in ("/api", "/api/", "/api/nothing", "/api/ratings/", "/%61pi/ratings", "/metrics"):
        for method in ("GET", "POST", "DELETE", "OPTIONS"):
            answer = service.nobody.request(method, path)
            problem(answer, 401)
            assert answer.headers["www-authenticate"] == "Bearer"
    token = service.tokens["admin"]
    for header in ("", "Bearer", "Bearer wrong", token, f"Basic {token}", b"Bearer \xff"):
        problem(service.nobody.get("/api/me", headers={"Authorization": header}), 401)
    problem(service.nobody.get(f"/api/me?token={token}"), 401)
    ok(service.nobody.get("/api/me", headers={"Authorization": f"bearer {token}"}))


def test_a_new_role_and_a_revocation_hold_from_the_next_request(service):
    admin, path = service.admin, "/api/users/desk%2F2"
    first = ok(admin.post("/api/users", json={"name": "desk/2", "role": "analyst"}))
    second = ok(admin.post(f"{path}/tokens"))
    one, other = service.client(first["token"]), service.client(second["token"])
    assert first["token"] not in admin.get("/api/users").text

    ok(admin.patch(path, json={"role": "compliance"}))
    assert ok(one.get("/api/me")) == {
        "name": "desk/2",
        "role": "compliance",
        "roles": ["compliance"],
    }
    ok(admin.delete(f"{path}/tokens/{first['token_id']}"))
    problem(one.get("/api/me"), 401)
    ok(other.get("/api/me"))
    assert ok(admin.delete(path))["active"] is False
    problem(other.get("/api/me"), 401)


def test_the_agency_is_named_and_given_a_scale(service):
    assert ok(service.analyst.get("/api/agency")) == {"name": None}
    ok(service.admin.put("/api/agency", json={"name": "Invented Ratings"}))
    assert ok(service.analyst.get("/api/agency")) == {"name": "Invented Ratings"}
    scale = {"id": "short", "name": "Short-term", "grades": ["S1", "S2"], "default_grades": ["SD"]}
    ok(service.methodologist.post("/api/scales", json=scale))
    assert scale | {"term": "long"} in ok(service.analyst.get("/api/scales"))["items"]
