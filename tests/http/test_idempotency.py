"""`Idempotency-Key` on the writes that do not store it with a rating's event."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from ratingbook.domain.errors import NotFound, Unavailable
from ratingbook.interfaces import Settings, create_app, open_book
from tests.databases import connected
from tests.given import WHY, entity
from tests.http.service import ok, problem

KEY = {"Idempotency-Key": "the-first-key"}
BANK = {"id": "bank", "name": "Invented bank", "kind": "bank"}
on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


def test_every_kind_of_write_happens_once_and_gives_its_first_answer(service, book):
    proposal = {"version": "2", "reason": "New evidence.", "material": False}
    requests = [
        ("POST", "/api/entities", {"json": BANK}),
        ("POST", "/api/users", {"json": {"name": "spare", "role": "analyst"}}),
        ("POST", "/api/users/spare/tokens", {}),
        ("POST", "/api/webhooks", {"json": {"name": "site", "url": "http://127.0.0.1/"}}),
        ("POST", "/api/webhooks/site/rotate", {}),
        ("DELETE", "/api/webhooks/site", {}),
        ("POST", "/api/methodologies/acra-issue/versions", {"json": proposal}),
        ("POST", "/api/imports", {"content": "subject,date,grade\nmill,2020-01-01,A(RU)\n"}),
        ("POST", "/api/sweep", {}),
    ]
    for method, path, body in requests:
        first = service.admin.request(method, path, headers={"Idempotency-Key": path}, **body)
        after = book.record.checkpoint()
        again = service.admin.request(method, path, headers={"Idempotency-Key": path}, **body)

        assert (again.status_code, ok(again)) == (first.status_code, ok(first)), path
        assert again.headers["content-type"] == "application/json"
        assert book.record.checkpoint() == after
    assert book.record.verify().ok


@on_sqlite
def test_every_write_declares_the_header(service):
    for path, operations in service.app.openapi()["paths"].items():
        for method, operation in operations.items():
            names = [each["name"] for each in operation.get("parameters", ())]
            assert names.count("Idempotency-Key") == (method != "get"), path


def test_of_requests_at_the_same_moment_one_is_carried_out(service, book):
    def send(path, body):
        with ThreadPoolExecutor(8) as pool:
            headers = {"Idempotency-Key": path}
            sent = [
                pool.submit(service.admin.post, path, json=body, headers=headers) for _ in range(8)
            ]
        return {str(ok(each.result())) for each in sent}

    before = book.record.checkpoint().events
    assert len(send("/api/entities", BANK)) == 1  # a second run would be refused
    assert len(send("/api/users/analyst-1/tokens", {})) == 1  # a second run would succeed
    assert book.record.checkpoint().events == before + 2


@on_sqlite
def test_a_key_is_for_one_request_however_its_json_is_ordered(service):
    assign = {"subject": "bank", "grade": "A(RU)", **WHY}
    ok(service.analyst.post("/api/entities", json=BANK, headers=KEY))
    ok(service.analyst.post("/api/entities", json=dict(reversed(BANK.items())), headers=KEY))
    ok(service.analyst.post("/api/ratings", json=assign, headers={"Idempotency-Key": "second"}))

    for path, body, headers in [
        ("/api/entities", BANK | {"id": "other"}, KEY),
        ("/api/issues", BANK, KEY),
        ("/api/ratings", assign, KEY),
        ("/api/entities", BANK | {"id": "other"}, {"Idempotency-Key": "second"}),
    ]:
        refusal = problem(service.analyst.post(path, json=body, headers=headers), 409)
        assert refusal["rule"] == "idempotency-key-reused"


@on_sqlite
def test_a_request_that_failed_is_tried_afresh(service, book):
    bond = {"id": "bond", "name": "Invented bond", "issuer": "bank"}
    problem(service.analyst.post("/api/issues", json=bond, headers=KEY), 404)
    entity(book)
    ok(service.analyst.post("/api/issues", json=bond, headers=KEY))


@on_sqlite
def test_an_answer_is_given_to_no_other_user_and_no_other_token(service, book):
    ok(service.analyst.post("/api/entities", json=BANK, headers=KEY))
    renewed = service.client(book.users.issue_token("analyst-1").token)

    for client, rule in [(service.admin, "id-taken"), (renewed, "idempotency-key-other-token")]:
        assert problem(client.post("/api/entities", json=BANK, headers=KEY), 409)["rule"] == rule


@on_sqlite
def test_the_book_holds_no_answer_in_the_clear_and_a_backup_keeps_them(service, book, db, tmp_path):
    request = {"url": "/api/users/analyst-1/tokens", "headers": KEY}
    token = ok(service.admin.post(**request))["token"]
    book.keeping.backup(backup := tmp_path / "backup.db")

    stored = b"".join(file.read_bytes() for file in Path(db).parent.glob("*.db*"))
    assert [text for text in (token, *KEY.values()) if text.encode() in stored] == []
    with open_book(backup) as restored:
        client = TestClient(create_app(restored, Settings()), headers=service.admin.headers)
        assert ok(client.post(**request))["token"] == token


def test_a_write_whose_answer_cannot_be_stored_is_not_kept(book, db):
    def run():
        entity(book)
        assert book.subjects.get("bank").id == "bank"
        with pytest.raises(NotFound):
            book.actions.affirm("nothing", **WHY)
        entity(book, "other")
        with connected(db) as outside:
            assert outside.exec_driver_sql("SELECT count(*) FROM events").scalar() == 0
        if fails:
            raise Unavailable("The connection was lost.")
        return b"done"

    fails = True
    with pytest.raises(Unavailable):
        book.requests.once("key", b"request", "secret", run)
    assert book.subjects.list().items == []

    fails = False
    assert book.requests.once("key", b"request", "secret", run) == b"done"
    assert (len(book.subjects.list().items), book.record.verify().ok) == (2, True)
