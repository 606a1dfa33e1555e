import pytest
from fastapi.testclient import TestClient

from ratingbook.interfaces import Settings
from ratingbook.interfaces.http.app import create_app

HISTORY = "Who,year,grade,solicited\na,2025,A,{}\n"


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def call(book):
    tokens = {
        role: book.users.add(role, role=role).token for role in ("admin", "compliance", "analyst")
    }
    with TestClient(create_app(book, Settings())) as client:

        def call(role, method, path, **more):
            headers = {"Authorization": f"Bearer {tokens[role]}"}
            return client.request(method, f"/api/imports{path}", headers=headers, **more)

        yield call


def test_an_import_is_read_back_and_its_restated_row_accepted(book, call):
    query = "?map=subject=%231&period_end=true"
    first, second = (
        call("admin", "POST", query, content=HISTORY.format(said)).json() for said in ("yes", "no")
    )
    assert (first["reading"]["columns"]["subject"], first["imported"]) == ("Who", 1)
    assert second["findings"][0]["read"]["solicited"] is False

    assert [each["id"] for each in call("analyst", "GET", "").json()["items"]] == [2, 1]
    assert call("analyst", "GET", "/1").json()["reading"] == first["reading"]
    assert call("analyst", "GET", "/2/findings?kind=restated").json()["items"][0]["open"]
    assert call("analyst", "GET", "/3/findings").status_code == 404
    reason = {"reason": "Republished."}
    assert call("analyst", "POST", "/2/acceptance", json=reason).status_code == 403
    assert call("compliance", "POST", "/2/acceptance", json={}).status_code == 422
    assert call("compliance", "POST", "/2/acceptance", json=reason).json() == {"accepted": 1}
    assert book.ratings.get("a").solicited is False
