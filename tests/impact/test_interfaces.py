"""The command line and HTTP give what the application gives, and the same files."""

import csv
import io

import pytest

from tests.cli.terminal import Terminal
from tests.given import WHY, rated
from tests.http.service import Service, ok, problem
from tests.impact.given import adopt, bond, propose


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def cli(book, db, clock, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "200")
    rated(book)
    bond(book, "junior", "BBB+(RU)", deviation="=1+1")
    bond(book, "senior", "A(RU)", "senior_unsecured")
    adopt(book, None)
    book.actions.affirm("senior", **WHY)
    propose(book, version="3")
    return Terminal(db, clock)


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_every_interface_gives_the_same_result_and_the_same_file(book, cli, tmp_path):
    asked = {"methodology": "acra-issue", "assume": {"bank": "A-(RU)"}}
    cases = [
        ("impact acra-issue --assume bank=A-(RU)", "impact", asked, book.impact.analysis(**asked)),
        (
            "rerating acra-issue",
            "methodologies/acra-issue/rerating",
            None,
            book.impact.rerating("acra-issue"),
        ),
        ("deviations", "deviations", None, book.impact.deviations()),
    ]
    with Service(book) as service:
        for line, path, body, result in cases:
            request = {"method": "POST" if body else "GET", "url": f"/api/{path}", "json": body}
            over_http = ok(service.compliance.request(**request))
            assert cli.json(line) == over_http == result.model_dump(mode="json")
            cli.text(line, "--output", "out.csv")
            file = service.compliance.request(**request, params={"format": "csv"}).content
            assert rows(file)
            assert file == (tmp_path / "out.csv").read_bytes()


def test_the_files_hold_the_moves_and_the_migration_table(book, cli, tmp_path):
    cli.text("impact acra-issue --output effects.csv")
    cli.text("impact acra-issue --output cells.csv --table migration")
    [effect] = rows((tmp_path / "effects.csv").read_bytes())
    assert (effect["indicated_before"], effect["indicated_after"]) == ("BBB(RU)", "BBB-(RU)")
    assert (effect["notches"], effect["cause_step"]) == ("-1", "Issuer: notching")
    with Service(book) as service:
        url = "/api/impact?format=csv&table=migration"
        cells = service.analyst.post(url, json={"methodology": "acra-issue"}).content
    assert cells == (tmp_path / "cells.csv").read_bytes()
    assert [cell["after"] for cell in rows(cells)] == ["A(RU)", "BBB-(RU)"]


def test_a_reason_stays_text_in_a_spreadsheet(cli, tmp_path):
    cli.text("deviations --output out.csv")
    assert rows((tmp_path / "out.csv").read_bytes())[0]["reason"] == "'=1+1"


def test_people_are_told_what_the_change_is_not_to_blame_for_and_why_one_is_refused(cli):
    assert "1 of them even without the change" in cli.text("impact acra-issue")
    assert "neither its issuer bank" in cli.text("impact --assume bank=WR")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("impact --assume bank", "RATING=GRADE"),
        ("impact --assume bank=B(RU) --assume bank=C(RU)", "once for each rating"),
        ("impact acra-issue --output out.txt", ".csv, .xlsx or .json"),
        ("impact acra-issue --retrospective --since yesterday", "yesterday must be a date"),
        ("rerating acra-ifi", "no material change"),
    ],
)
def test_a_wrong_command_says_what_is_wrong_and_prints_no_result(cli, line, words):
    result = cli.run(line)
    assert result.status
    assert (words in result.err, result.out) == (True, "")


def test_a_wrong_request_is_a_problem(book, cli):
    with Service(book) as service:
        problem(service.nobody.get("/api/deviations"), 401)
        problem(service.analyst.get("/api/deviations?quarter=spring"), 422)
        problem(service.analyst.post("/api/impact", json={}), 422)
        problem(service.analyst.post("/api/impact", json={"methodology": "none"}), 404)
