"""Two copies of one book, each behind its own service. In one of them, insiders work on cases."""

import logging
from contextlib import ExitStack
from datetime import timedelta

from ratingbook.interfaces import open_book, open_history, write_site
from tests.committee.given import DISCLOSURE, REGULATED, Agency, StillClock, revise
from tests.console.reader import Console
from tests.given import SENIOR, WHY, adopt, bond, entity, issue, rated
from tests.http.service import ok
from tests.site.reading import files

SECRET = "Hush-hush"  # in every text that only insiders may read
READERS = ("outsider", "admin")
_VOTERS = ("chair", "member-1", "member-2")
_TOLD = {"entity": "bank", "grounds": f"{SECRET} grounds", "recipients": [f"{SECRET} treasurer"]}


def fill_book(path, receiver):
    """Something for every route to show, and one published case. Returns tokens and made ids."""
    with open_book(path, actor="holder", clock=StillClock()) as book:
        book.agency.rename("Invented Ratings")
        (agency := Agency(book)).hire()
        rated(book.acting_as("outsider"), solicited=True, on="2025-03-05")  # it falls overdue
        bond(book, solicited=True)
        issue(book, "code-name")
        rated(book, "private", estimate=True)
        entity(book, "state", "sovereign")
        adopt(book)
        book.methodologies.propose("acra-issue", "3", reason="New evidence.", material=True)
        (history := path.with_name("history.csv")).write_text("name,date,grade\nOld,2020-03-02,A\n")
        book.imports.load(open_history(history))
        rated(book, "other", solicited=True)
        published = _published_case(agency)
        book.policy.set(reason="Registered.", regimes=["eu"])
        book.sovereign_calendars.set(2026, [{"entity": "state", "solicited": True, "dates": []}])
        book.users.add("leaver", role="analyst")
        independence = book.independence
        ids = {
            "cases": [published],
            "conflicts": [independence.conflicts.declare("state", "gift", user="outsider").id],
            "departures": [
                independence.departures.record("leaver", left_on="2026-03-01", entities=["bank"]).id
            ],
            "involvements": [
                independence.involvements.record("helper", "bank", "lead", since="2025-01-06").id
            ],
            "imports": [book.imports.list().items[0].id],
        }
        book.notifications.webhooks.add("site", receiver.url)
        names = (*READERS, "lead", "compliance", *_VOTERS)
        return {name: book.users.issue_token(name).token for name in names}, ids


def _published_case(agency):
    """Its first draft, its votes' reasons, its minutes and its notice stay secret for ever."""
    cases = agency["lead"].cases
    id = cases.open(f"{SECRET} title", [revise("other", rationale=f"{SECRET} draft")]).id
    cases.edit(id, items=[revise("other")])
    agency.submit(id)
    for name in _VOTERS:
        agency[name].cases.vote(id, "for", reason=f"{SECRET} reason")
    agency["chair"].cases.close(id, minutes=f"{SECRET} minutes")
    cases.notify(id, **_TOLD | {"entity": "other"})
    return cases.publish(id).id


class Running(ExitStack):
    """One copy of the book, with its service, and all that the service logs."""

    def __init__(self, path, tokens, inbox):
        super().__init__()
        self.clock, self._tokens, self._folder = StillClock(), tokens, path.parent
        settings = inbox.settings()
        self.book = self.enter_context(open_book(path, clock=self.clock, settings=settings))
        self._console = self.enter_context(Console(self.book))
        self.app = self._console.app

    def signed_in(self, name):
        """A reader whose client reaches both the console and the API."""
        reader = self._console.stranger()
        reader.open("/sign-in").press("Sign in", token=self._tokens[name])
        reader.client.headers["Authorization"] = f"Bearer {self._tokens[name]}"
        return reader

    def wait(self, **span):
        self.clock.now += timedelta(**span)
        self.book.deadlines.sweep()
        self.book.monitoring.note_publication_run()  # as the scheduler would

    def site(self):
        write_site(self.book, self._folder / "site")
        return {name: data.decode() for name, data in files(self._folder / "site").items()}


class Log(logging.Handler):
    """Every field of every line, but for its time and its request's id."""

    def __init__(self):
        super().__init__()
        self.lines = []

    def emit(self, record):
        ordinary = {*vars(logging.makeLogRecord({})), "message", "ms", "request_id", "asctime"}
        fields = {key: value for key, value in vars(record).items() if key not in ordinary}
        self.lines.append(f"{record.levelname} {record.getMessage()} {fields}")


def work_on_cases(readers, form, clock):
    """Bring a case to each unpublished status, through the API and the console. Returns their ids.

    `form` is an action's form that the lead has open.
    """
    lead = readers["lead"].client

    def opened(*items, **more):
        items = [each | REGULATED | {"rationale": f"{SECRET} why"} for each in items]
        draft = {"title": f"{SECRET} title", "items": items, "disclosure": DISCLOSURE, **more}
        return ok(lead.post("/api/cases", json=draft))["id"]

    def take(name, id, step, **fields):
        ok(readers[name].client.post(f"/api/cases/{id}/steps", json={"step": step, **fields}))
        return id

    def submitted(*items, **more):
        return take("lead", opened(*items, **more), "submit", chair="chair", members=_VOTERS)

    def approved(*items, **more):
        id = submitted(*items, **more)
        for name in _VOTERS:
            take(name, id, "vote", vote="for")
        return take("chair", id, "close", minutes=f"{SECRET} minutes")

    def scheduled(days):
        id = take("lead", approved(revise(), revise("bond")), "notify", **_TOLD)
        take("lead", id, "reply", entity="bank", outcome="no_errors")
        return take("lead", id, "schedule", at=(clock.now + timedelta(days=days)).isoformat())

    first = {"subject": "code-name", "action": "assign", "grade": "eA(RU)", **WHY}
    first |= {"methodology": "acra-issue", "inputs": SENIOR}
    draft = form.press("Put to committee", grade="B(RU)", rationale=f"{SECRET} why")
    draft.follow("Title, team and disclosures").press("Save as a draft", title=f"{SECRET} typing")
    ids = [
        draft.path.rpartition("/")[2],
        take("chair", submitted(revise("private")), "vote", vote="against", reason=SECRET),
        approved(first, await_announcement=True),  # its publication will be overdue
        scheduled(days=30),
        scheduled(days=1),  # nothing will publish it in time, so it will be held
        take("member-1", approved(revise()), "appeal", reason=f"{SECRET} appeal"),
        take("lead", opened(revise()), "abandon", reason=f"{SECRET} reason"),
    ]
    ok(readers["compliance"].client.get("/api/cases"))
    assert lead.post(f"/api/cases/{ids[2]}/steps", json={"step": "publish"}).status_code == 409
    return ids
