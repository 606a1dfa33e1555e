"""A case played through over HTTP, and on the command line."""

import json
import re

import pytest

from tests.cli.terminal import Terminal
from tests.committee.given import DISCLOSURE, REGULATED, ROLES, revise
from tests.docs.test_manual import python_in
from tests.given import bond
from tests.http.service import Service, ok, problem

CASE = {"title": "A downgrade", "items": [revise(**REGULATED)], "disclosure": DISCLOSURE}


@pytest.fixture
def web(agency):
    """A client for each user, by name."""
    with Service(agency.book) as service:
        yield {name: service.client(agency.book.users.issue_token(name).token) for name in ROLES}


def test_over_http(web, clock):
    lead, policy = web["lead"], {"reason": "We registered.", "committee": "required"}
    ok(web["compliance"].put("/api/policy", json=policy | {"regimes": ["eu"]}))
    assert ok(lead.get("/api/policy"))["quorum"] == 3
    direct = lead.post("/api/batches", json={"items": [revise()]})
    assert problem(direct, 409)["rule"] == "needs-committee"
    id = ok(lead.post("/api/cases", json=CASE | {"title": "Untitled"}))["id"]
    path = f"/api/cases/{id}"

    def step(user, step, **fields):
        return web[user].post(f"{path}/steps", json={"step": step, **fields})

    assert ok(lead.put(path, json=CASE))["title"] == "A downgrade"
    for user in ("outsider", "admin", "methodologist"):
        unknown = web[user].get("/api/cases/unknown")
        for answer in (web[user].get(path), web[user].put(path, json=CASE), step(user, "publish")):
            assert problem(answer, 404) == problem(unknown, 404)
    problem(step("lead", "sbumit"), 422)
    ok(step("lead", "submit", chair="chair", members=["lead", "member-1"]))
    for user in ("lead", "chair", "member-1"):
        ok(step(user, "vote", vote="for"))
    problem(step("lead", "close", minutes="Mine."), 403)
    assert ok(step("chair", "close", minutes="Agreed."))["earliest_publication"] is None
    told = ok(step("lead", "notify", entity="bank", grounds="Losses.", recipients=["The CFO"]))
    assert told["earliest_publication"] == "2026-03-03T09:00:00Z"
    assert problem(step("lead", "publish"), 409)["rule"] == "issuer-notice"
    for part in ("insiders", "paper", "readiness", "candidates", "bond-items", "disclosure-draft"):
        ok(lead.get(f"{path}/{part}"))
    assert "Draft." in lead.get(f"{path}/release?format=html").text
    problem(step("lead", "schedule", at="2026-03-03T10:00"), 422)
    ok(step("lead", "schedule", at="2026-03-03T10:00+01:00"))
    clock.set("2026-03-03T10:00")
    assert ok(web["admin"].post("/api/sweep")) == {"expired": 0, "flagged": 0}

    reader = web["outsider"]
    assert ok(reader.get(path))["published_at"] == "2026-03-03T09:00:00Z"
    assert [each["id"] for each in ok(reader.get("/api/releases"))["items"]] == [id]
    assert ok(reader.get(f"/api/releases/{id}"))["actions"][0]["symbol"] == "BBB(RU)"
    page = reader.get(f"/api/releases/{id}?format=html")
    assert "default-src 'none'" in page.headers["content-security-policy"]
    assert "Downgraded to BBB(RU) from A(RU)." in page.text


def test_a_step_sent_again_with_its_key_happens_once(web, agency):
    path = f"/api/cases/{agency.in_committee()}/steps"
    request = {"json": {"step": "vote", "vote": "for"}, "headers": {"Idempotency-Key": "vote-1"}}

    assert ok(web["chair"].post(path, **request)) == ok(web["chair"].post(path, **request))


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/api/policy", {"reason": "Why.", "self": 1}),
        ("/api/policy", {"reason": "Why.", "texts": ["opinion"]}),
        ("/api/policy", {"quorum": 4}),
        ("/api/sovereign-calendars/next", {"entries": []}),
        ("/api/sovereign-calendars/99999", {"entries": []}),
        ("/api/sovereign-calendars/2027", {"entries": [{"entity": "bank", "dates": [5]}]}),
        ("/api/cases/any", {"items": ["revise"]}),
        ("/api/cases/any", {"items": [{"a": json.loads("[" * 40 + "]" * 40)}]}),
        ("/api/cases/any", {"disclosure": {"access": "no"}}),
    ],
)
def test_malformed_input_is_a_422(web, path, body):
    problem(web["compliance"].put(path, json=body), 422)


def test_on_the_command_line(agency, file_db, clock, tmp_path):
    bond(agency.book)
    cli, file = Terminal(file_db, clock), tmp_path / "case.yaml"
    file.write_text(json.dumps({"title": "A downgrade", "items": [revise()]}))
    id = cli.json("case open --actor lead", file)["id"]

    def run(actor, command, rest=""):
        return cli.text(f"case {command} {id} {rest} --actor {actor}")

    file.write_text(run("lead", "draft", "--bonds --texts"))
    run("lead", "edit", str(file))
    assert "No rule stands in its way." in run("lead", "check")
    run("lead", "submit", "--chair chair --member lead --member member-1")
    assert id in cli.text("case list --waiting --actor member-1")
    assert "issuer.rating  A(RU)   BBB(RU)" in run("member-1", "paper")
    assert cli.run(f"case vote {id} for --actor holder").status == 1
    for actor in ("lead", "chair", "member-1"):
        run(actor, "vote", "for")
    run("chair", "close", "--minutes Agreed.")
    run("lead", "notify", "bank --grounds Losses. --to 'The CFO' --sent-at 2026-03-02T09:00")
    run("lead", "reply", "bank no_errors")
    run("lead", "announce")
    assert cli.run(f"case schedule {id} --at 2026-03-04 --actor lead").status == 1
    assert "2026-03-04T09:00:00+00:00" in run("lead", "schedule", "--at 2026-03-04T09:00")
    run("compliance", "hand-over", "helper --reason 'On leave.'")
    assert "Not yet: this is a draft" in cli.text(f"release preview {id} --actor helper")
    assert "published" in run("helper", "publish")

    assert "minutes: Agreed." in run("chair", "show")
    assert "The CFO" in run("compliance", "insiders")
    assert f"Decided in case {id} by chair (chair), lead, member-1." in cli.text("explain bond")
    assert id in cli.text("release list --entity bank")
    assert "Invented bond: Downgraded to BBB(RU)" in cli.text(f"release show {id}")
    cli.text(f"release show {id} --output", tmp_path / "release.html")
    assert "<h1>Invented bank: Downgraded" in (tmp_path / "release.html").read_text()


def test_a_draft_that_cannot_be_submitted_says_so_as_it_is_saved(agency, file_db, clock, tmp_path):
    cli, file = Terminal(file_db, clock), tmp_path / "case.yaml"
    file.write_text(json.dumps({"title": "A slip", "items": [revise() | {"rating": "bnak"}]}))
    opened = cli.run("case open --actor lead", file)
    assert opened.status == 0
    assert "cannot be submitted yet. There is no rating, entity or issue bnak." in opened.err

    file.write_text(json.dumps({"items": [revise()]}))
    assert cli.run("case edit --actor lead", opened.out.split()[1], file).err == ""


def test_a_case_can_be_scheduled_for_the_earliest_time_that_is_printed(agency, file_db, clock):
    agency.book.policy.set(regimes=["eu"], reason="We registered.")
    cli, id = Terminal(file_db, clock), agency.approved(revise(**REGULATED), disclosure=DISCLOSURE)
    clock.set("2026-03-02T10:00:01.25")
    printed = cli.text(f"case notify {id} bank --grounds Losses. --to CFO --actor lead")
    earliest = re.search(r"Earliest publication: +(.*)", printed)[1]

    assert "can be scheduled from 2026-03-03T09:00:02+00:00." in printed
    assert cli.json(f"case schedule {id} --actor lead --at", earliest)["status"] == "scheduled"


def test_the_policy_and_the_calendar_on_the_command_line(agency, file_db, clock, tmp_path):
    cli, file = Terminal(file_db, clock), tmp_path / "given.yaml"
    file.write_text("working_day_ends: 18:00\ntexts: {opinion: Our view.}")
    warned = cli.run("policy set --regimes both --quorum 4 --reason Registered. --file", file)
    assert "direct actions escape" in warned.err

    assert cli.json("policy show")["working_day_ends"] == "18:00:00"
    assert "Our view." in cli.text("policy texts")
    assert "quorum 4" in cli.text("policy history")
    file.write_text("- {entity: bank, solicited: false, dates: [2027-03-05]}")
    cli.text("sovereign-calendar set 2027", file)
    assert "2027-03-05" in cli.text("sovereign-calendar show 2027")


def test_the_manuals_script_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    script = {}
    exec(python_in("docs/committee.md"), script)
    script["book"].close()

    assert capsys.readouterr().out == "Downgraded to A-(RU) from A(RU).\n"
