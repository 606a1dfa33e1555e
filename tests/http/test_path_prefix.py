"""The service under a path prefix, however the prefix reaches it."""

import pytest
from fastapi.testclient import TestClient
from starlette.applications import Starlette
from starlette.routing import Mount

from ratingbook.interfaces import Settings, create_app
from tests.given import entity
from tests.http.service import metrics, ok, problem

WAYS = {
    "passed on": lambda app: (TestClient(app(path_prefix="/book/")), "/book"),
    "taken off": lambda app: (TestClient(app(path_prefix="/book")), ""),
    "root_path": lambda app: (TestClient(app(), root_path="/book"), "/book"),
    "root_path, taken off": lambda app: (TestClient(app(), root_path="/book"), ""),
    "mounted": lambda app: (TestClient(Starlette(routes=[Mount("/book", app())])), "/book"),
}


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
@pytest.mark.parametrize("way", WAYS)
def test_the_api_the_probes_and_the_console_answer_under_it(book, way):
    client, at = WAYS[way](lambda **settings: create_app(book, Settings(**settings)))
    client.base_url = f"http://127.0.0.1{at}"
    entity(book, "a/b")

    ok(client.get("/health"))
    for path in ("/api/ratings", "/api/nothing", "/metrics"):
        problem(client.get(path), 401)
    sign_in = client.get("/ratings", follow_redirects=False).headers["location"]
    assert sign_in.startswith("/book/sign-in")

    client.headers["Authorization"] = f"Bearer {book.users.add('admin-1', role='admin').token}"
    assert ok(client.get("/api/subjects/a%2Fb"))["id"] == "a/b"
    assert client.put("/api/ratings").headers["allow"] == "GET, POST"
    assert (
        metrics(client)["ratingbook_http_requests_total", "GET", "/api/subjects/{id}", "200"] == 1
    )
    if way == "passed on":  # slow to build
        assert ok(client.get("/openapi.json"))["servers"] == [{"url": "/book"}]
