import json

import pytest

from ratingbook.domain.errors import BookError
from ratingbook.interfaces.problems import problem_details
from tests.given import SENIOR, WHY, issue, rated
from tests.http.service import Service, ok, problem

ENTITY = {"id": "new", "name": "Invented", "kind": "bank"}


@pytest.fixture
def db(file_db):
    return file_db


def test_an_error_reads_as_it_does_in_python(service, book):
    rated(book)
    wrong = {"action": "revise", "grde": "B(RU)", "on": 5, **WHY}
    same = {"action": "revise", "grade": "A(RU)", **WHY}
    entity = ENTITY | {"kind": "shop", "lei": "1"}
    proposal = {"version": "?", "reason": "", "material": "yes"}
    for path, body, in_python in [
        ("/api/entities", entity, lambda: book.subjects.register_entity(**entity)),
        ("/api/ratings", {}, lambda: book.actions.batch([{"action": "assign"}])),
        ("/api/ratings/bank/actions", wrong, lambda: book.actions.act("bank", wrong)),
        ("/api/ratings/bank/actions", same, lambda: book.actions.act("bank", same)),
        ("/api/ratings/bnak/actions", same, lambda: book.actions.act("bnak", same)),
        ("/api/calculations/acra-ifi", {}, lambda: book.calculations.calculate("acra-ifi", {})),
        (
            "/api/methodologies/acra-ifi/versions",
            proposal,
            lambda: book.methodologies.propose("acra-ifi", **proposal),
        ),
        ("/api/ratings?status=gone", None, lambda: book.ratings.list(status="gone")),
        ("/api/due?as_of=1", None, lambda: book.deadlines.due(as_of="1")),
    ]:
        with pytest.raises(BookError) as raised:
            in_python()
        answer = service.admin.request("GET" if body is None else "POST", path, json=body)
        assert answer.json() == problem_details(raised.value), path


def test_no_field_names_the_actor_or_sets_the_clock(service, book):
    rated(book)
    for key in ("actor", "recorded_at"):
        body = {"action": "affirm", key: "someone", **WHY}
        found = problem(service.analyst.post("/api/ratings/bank/actions", json=body), 422)
        assert [fault["path"] for fault in found["errors"]] == [key]


def test_a_malformed_body_is_told_its_place_and_cause(service):
    for content, cause in {
        '{"id": "a",\n "id": "b"}': "line 2, column 2: the key",
        '{"id": NaN}': "NaN is not a number",
        '{"id": -Infinity}': "Infinity is not a number",
        '{"id": 1e999999999}': "more than 100 digits",
        '{"id": "a"': "not valid JSON",
        "id=a&name=b": "not valid JSON",
        "[]": "not a JSON object",
        "null": "not a JSON object",
        '{"id": "é"}'.encode("latin-1"): "not UTF-8",
        '{"id":' + "[" * 64 + "]" * 64 + "}": "nested more than 64 deep",
        '{"id":' + "[" * 63 + "]" * 63 + "}": "The entity has 3 problems",
        "[" * 100_000: "nested more than 64 deep",
    }.items():
        answer = service.analyst.post("/api/entities", content=content)
        assert cause in problem(answer, 422)["detail"]


def test_half_a_character_or_a_null_is_never_stored(service, book):
    rated(book), issue(book)
    before = book.record.checkpoint()
    assign = {"subject": "bond", "grade": "A(RU)", "methodology": "acra-issue", **WHY}
    for text in ("\ud800", "a\x00"):
        for path, body in [
            ("/api/entities", ENTITY | {"name": text}),
            ("/api/entities", ENTITY | {text: "x"}),
            ("/api/ratings", assign | {"inputs": SENIOR | {text: text}}),
            ("/api/ratings", assign | {"inputs": {"instrument": {"class": text}}}),
            (
                "/api/ratings/bank/corrections",
                {"event": 1, "reason": "R", "replacement": {text: 1}},
            ),
            ("/api/batches", {"items": [{"action": "affirm", "rating": text, **WHY}]}),
        ]:
            key = {"Idempotency-Key": "one"}
            problem(service.admin.post(path, content=json.dumps(body), headers=key), 422)
    assert book.record.checkpoint() == before
    whole = json.dumps(ENTITY | {"name": "\U0001f3e6"})
    assert ok(service.admin.post("/api/entities", content=whole))["name"] == "\U0001f3e6"


def test_a_query_is_checked_key_by_key(service):
    for query, path, message in [
        ("ratings?asof=2026-01-01", "asof", "Did you mean as_of?"),
        ("me?limit=1", "limit", "Known keys: none."),
        ("ratings?limit=1&limit=2", "limit", "more than once"),
        ("ratings?limit=1001", "limit", "less than or equal to 1000"),
        ("ratings?limit=0", "limit", "greater than or equal to 1"),
        ("ratings?known_at=noon", "known_at", "must be a time"),
        ("ratings/bank/follow-up", "rationale", "is required"),
    ]:
        (fault,) = problem(service.analyst.get(f"/api/{query}"), 422)["errors"]
        assert fault["path"] == path
        assert message in fault["message"]
    problem(service.analyst.get("/api/ratings?cursor=nonsense"), 422)
    ok(service.analyst.get("/api/ratings?as_of=&known_at=2026-06-15T12:00:00+03:00&subject="))


def test_a_wrong_path_or_method_is_a_problem_with_a_way_out(service):
    assert "/api/ratings" in problem(service.analyst.get("/api/rating"), 404)["remedy"]
    for path in ("/api", "/api/"):
        problem(service.analyst.get(path), 404), problem(service.analyst.post(path), 404)
    answer = service.analyst.delete("/api/ratings")
    problem(answer, 405)
    assert answer.headers["allow"] == "GET, POST"


def test_a_body_may_reach_the_limit_but_not_pass_it(book):
    def padded(size, id):
        return json.dumps(ENTITY | {"id": id}).ljust(size).encode()

    with Service(book, max_request_bytes=2000) as service:
        for id, framed in {"whole": bytes, "chunked": lambda all: iter([all[:9], all[9:]])}.items():
            problem(service.analyst.post("/api/entities", content=framed(padded(2001, id))), 413)
            ok(service.analyst.post("/api/entities", content=framed(padded(2000, id))))
        problem(service.admin.post("/api/imports", content=padded(2001, "")), 413)
        problem(service.analyst.post("/api/imports", content=padded(2001, "")), 403)
        problem(service.nobody.post("/api/imports", content=padded(2001, "")), 401)


def test_an_import_that_cannot_be_read_says_why_and_shows_no_folder(service):
    rows = b"subject,grade,date\nOne,BBB,2026-01-15\nTwo,BBB,soon\n"
    bad_row = problem(service.admin.post("/api/imports", content=rows), 422)
    assert bad_row["errors"][0]["path"] == "line 3"
    assert "/" not in problem(service.admin.post("/api/imports", content=b""), 422)["detail"]
    for query in ("name=../a.csv", "name=..", "map=grade", "map=grade=A&map=grade=B"):
        problem(service.admin.post(f"/api/imports?{query}", content=rows), 422)
    form = service.admin.post("/api/imports", files={"file": rows})
    assert "--data-binary" in problem(form, 422)["remedy"]
    report = ok(service.admin.post("/api/imports?skip_bad_rows=true", content=rows))
    assert (report["imported"], report["findings"][0]["kind"]) == (1, "rejected")
