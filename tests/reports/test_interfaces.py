"""The commands, the routes and the formats all say the same."""

import csv
import io
import json
import tempfile

import pytest
from python_calamine import CalamineWorkbook

from tests.cli.terminal import Terminal
from tests.given import WHY, bond
from tests.http.service import Service, ok, problem

NAME = "=SUM(A1) Банк"
KNOWN_AT = "2026-06-15T23:00:00Z"
REPORTS = {
    "actions": {"kind": "assign", "since": "2025-01-01"},
    "action-counts": {"by": "actor,kind"},
    "timeliness": {"outcome": "overdue"},
    "timeliness-counts": {"subject": "bank"},
    "late-entries": {"until": "2026-06-15"},
    "public-ratings": {"status": "active"},
    "transitions": {"start": "2025-01-31", "years": "1,2"},
    "defaults": {"scale": "acra-national"},
    "rating-file/bond": {},
}


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def cli(book, db, clock):
    book.subjects.register_entity("bank", name=NAME, kind="bank")
    book.actions.assign("bank", "A(RU)", on="2025-01-10", **WHY)
    bond(book, on="2025-01-10")
    clock.advance(hours=14.5)  # past KNOWN_AT: a report states no time that has not come
    return Terminal(db, clock)


@pytest.fixture
def web(book, cli):
    with Service(book) as service:
        yield service.analyst


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def test_every_report_is_the_same_on_the_command_line_over_http_and_in_each_format(
    cli, web, tmp_path
):
    for name, query in REPORTS.items():
        query = query | {"known_at": KNOWN_AT}
        options = " ".join(f"--{key.replace('_', '-')} {value}" for key, value in query.items())
        line, route = f"report {name.replace('/', ' ')} {options}", f"/api/reports/{name}"
        answer = cli.json(line)
        assert answer["items"], name
        assert ok(web.get(route, params=query)) == answer
        assert answer["title"] in cli.text(line)
        for format in ("json", "csv"):
            cli.text(line, "--output", tmp_path / f"out.{format}")
        assert json.loads((tmp_path / "out.json").read_bytes()) == answer
        text = web.get(route, params=query | {"format": "csv"}).content
        assert text == (tmp_path / "out.csv").read_bytes()
        rows, about = sheets(web.get(route, params=query | {"format": "xlsx"}).content)
        for header, *rest in (rows, csv.reader(io.StringIO(text.decode("utf-8-sig")))):
            assert (header, len(rest)) == (answer["columns"], len(answer["items"]))
        assert ["report", answer["title"]] in about
        assert {"as_of", "known_at"} < {name for name, _ in about}


def test_a_name_that_looks_like_a_formula_stays_text(web):
    assert f"'{NAME}" in web.get("/api/reports/public-ratings?format=csv").text
    rows, _ = sheets(web.get("/api/reports/public-ratings?format=xlsx").content)
    assert rows[1][1] == NAME


def test_json_comes_in_pages_and_a_file_is_whole(web):
    first = ok(web.get("/api/reports/actions?limit=1"))
    last = ok(web.get("/api/reports/actions", params={"limit": 1, "cursor": first["next"]}))
    assert [item["subject"] for item in first["items"] + last["items"]] == ["bank", "bond"]
    assert last["next"] is None
    file = web.get("/api/reports/actions?limit=1&format=csv", headers={"Range": "bytes=9-"})
    assert (file.status_code, len(file.text.splitlines())) == (200, 3)
    assert 'filename="rating-actions-2026-06-15.csv"' in file.headers["content-disposition"]


def test_the_rating_file_is_a_page_too(cli, web, tmp_path):
    page = web.get(f"/api/reports/rating-file/bond?format=html&known_at={KNOWN_AT}")
    assert page.headers["content-security-policy"].startswith("default-src 'none'")
    cli.text(f"report rating-file bond --known-at {KNOWN_AT} --output", tmp_path / "bond.html")
    assert (tmp_path / "bond.html").read_text(encoding="utf-8") == page.text
    assert "<h1>Invented bond</h1>" in page.text


def test_the_export_is_the_same_both_ways_and_leaves_no_file(cli, web, tmp_path, monkeypatch):
    done = cli.json("export --agency Sample", tmp_path / "out.xml")
    assert done == {"agency": "Sample", "actions": 2, "instances": 1}
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    sent = web.get("/api/export?format=xml&agency=Sample")
    assert sent.content == (tmp_path / "out.xml").read_bytes()
    assert web.get("/api/export?agency=Sample").content.startswith(b"PK")
    problem(web.get("/api/export"), 422)
    assert [*scratch.iterdir()] == []


def test_bad_input_gets_a_clear_error_and_writes_nothing(cli, web, tmp_path):
    for line, words in [
        (f"report actions --output {tmp_path}/out.pdf", ".csv, .xlsx or .json"),
        (f"report actions --since soon --output {tmp_path}/out.csv", "must be a date"),
        (f"report actions --output {tmp_path}/out/out.csv", "there is no folder"),
        (f"export {tmp_path}/out.csv", "an export is XBRL"),
    ]:
        result = cli.run(line)
        assert (result.status, result.out) == (2 if "soon" in line else 1, "")
        assert words in " ".join(result.err.split())
    assert [*tmp_path.glob("*out*")] == []
    for query in ("format=pdf", "cursor=x", "since=2026-02-01&until=2026-01-01"):
        problem(web.get(f"/api/reports/actions?{query}"), 422)
    problem(web.get("/api/reports/transitions?end=2026-01-01"), 422)
    problem(web.get("/api/reports/rating-file/nobody"), 404)
