"""To an outsider, and to an admin, a book with cases reads just like the same book without them.

One copy gets a case in each unpublished status. Both then live through the same ten days, and
everything that either can tell is compared. Only the hash chain may differ, as the manual admits.
"""

import difflib
import logging
import re
import shutil
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from starlette.routing import Route

from ratingbook.domain.people import permissions
from tests.notifications.receivers import Receiver, mail_server
from tests.secrecy.books import READERS, SECRET, Log, Running, fill_book, work_on_cases
from tests.secrecy.walker import Walker, readable

# Where the chain's length shows: in its size and head, and in later events' positions and ids.
THE_CHAIN = re.compile(
    r'"(events|position)": ?\d+|ratingbook_events_total \S+|evt_\w{32}|\b\d+:[0-9a-f]{64}\b'
    r'|"digest": ?"\w{64}"|<dt>Events</dt><dd>\d+'
)
DURATIONS = re.compile(r"(?m)^ratingbook_http_request\w*_(bucket|sum|created)\b.*\n")
# They need a link or an upload that is one person's own, and they show nothing of the book.
ANSWER_ONLY_A_SECRET = {"/imports/uploads/{id}"}
# Requests other than GET that could tell an outsider something, and record nothing.
PROBES = [
    ("PUT", "/api/cases/{id}", {"title": "Mine"}),
    ("POST", "/api/cases/{id}/steps", {"step": "abandon", "reason": "Why not."}),
    ("POST", "/api/cases/{id}/steps", {"step": "vote", "vote": "for"}),
    ("POST", "/api/impact", {"assume": {"bank": "B(RU)"}}),
    ("POST", "/api/indications", {"rating": "bond"}),
    (
        "POST",
        "/api/previews",
        {"items": [{"rating": "bank", "action": "affirm", "rationale": "-"}]},
    ),
]


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """What the book `with_cases` told, and what the one `without` did."""
    with ExitStack() as stack:
        receiver, inbox = stack.enter_context(Receiver()), stack.enter_context(mail_server())
        original = tmp_path_factory.mktemp("original") / "book.db"
        tokens, ids = fill_book(original, receiver)
        found = {}
        for name in ("with_cases", "without"):
            (copy := tmp_path_factory.mktemp(name) / "book.db").touch()
            running = stack.enter_context(Running(shutil.copy(original, copy), tokens, inbox))
            found[name] = observed(running, ids, receiver, inbox, name == "with_cases")
        yield SimpleNamespace(**found, ids=ids)


def observed(running, ids, receiver, inbox, with_cases):
    logger, log = logging.getLogger("ratingbook"), Log()
    level = logger.level
    logger.addHandler(log)
    logger.setLevel(logging.DEBUG)
    try:
        insiders = ("lead", "chair", "member-1", "member-2", "compliance")
        readers = {name: running.signed_in(name) for name in insiders}
        form = readers["lead"].open("/ratings/bank.acra-national/actions/revise")
        if with_cases:
            ids["cases"] += work_on_cases(readers, form, running.clock)
            ids["releases"] = ids["cases"]
        running.wait(days=10)
        running.book.notifications.deliver()
        told = {f"site {name}": text for name, text in running.site().items()}
        told["log"] = "\n".join(log.lines)
    finally:
        logger.removeHandler(log)
        logger.setLevel(level)
    told["webhooks"] = "\n".join(each.body.decode() for each in receiver.requests)
    told["mail"] = "\n".join(
        f"{mail['subject']}\n{mail.get_body(['plain']).get_content()}"
        for mail, to in zip(inbox.mails, inbox.envelopes, strict=True)
        if to[0].startswith(READERS)
    )
    for received in (receiver.requests, inbox.mails, inbox.envelopes):
        received.clear()

    walker, answered = Walker(running.app, ids), set()
    clients = {name: running.signed_in(name).client for name in READERS}
    for name, client in clients.items():
        for address, response in walker.walk(client).items():
            told[f"{name} GET {address}"] = readable(response)
            answered |= {walker.route_of(address)} if response.status_code < 400 else set()
        for number, (method, path, body) in enumerate(PROBES):
            for address in {path.format(id=id) for id in ids["cases"]}:
                response = client.request(method, address, json=body)
                assert response.status_code != 422, response.text
                told[f"{name} {method} {address} {number}"] = readable(response)
    return SimpleNamespace(running=running, told=told, walker=walker, answered=answered, **clients)


def differences(one, other):
    def lines(text):
        kept = DURATIONS.sub("", THE_CHAIN.sub("(the chain)", text))
        return kept.replace('","', '",\n"').splitlines()

    found = {}
    for key in one.keys() | other.keys():
        changes = difflib.unified_diff(lines(one.get(key, "")), lines(other.get(key, "")), n=0)
        if shown := [line[:200] for line in changes][2:8]:
            found[key] = shown
    return found


def test_nothing_but_the_chain_differs(books):
    found = differences(books.without.told, books.with_cases.told)
    assert not found, "\n".join(f"{key}: {lines}" for key, lines in sorted(found.items()))


def test_no_secret_text_leaves_even_a_published_case(books):
    echoed = re.compile(f"(search|text)={SECRET}")
    told = books.with_cases.told.items()
    assert [key for key, text in told if SECRET in text and not echoed.search(key)] == []


def test_there_was_something_to_hide_and_every_channel_spoke(books):
    cases = books.with_cases.running.book.cases.list().items
    statuses = {"held" if case.held else case.status for case in cases}
    assert len(statuses) == 7
    assert books.with_cases.running.book.deadlines.due(kind="publication", overdue=True).items
    told = books.with_cases.told
    assert "deadline.flagged" in told["webhooks"]
    assert "Invented bank" in told["mail"]
    assert "/sign-in" in told["log"]
    assert "Invented other: Downgraded" in told["site feed.xml"]


def test_every_route_was_asked_in_a_way_that_it_answers(books):
    """A route that refuses both books alike would prove nothing, unless it serves someone else."""
    seen = books.with_cases
    others = [seen.running.signed_in(name).client for name in ("lead", "compliance")]
    unanswered = [
        route.path
        for route in seen.walker.routes
        if route.path not in seen.answered | ANSWER_ONLY_A_SECRET
        and not any(c.get(a).is_success for a in seen.walker.addresses(route) for c in others)
    ]
    assert unanswered == [], "Add what they need to PATH_VALUES or QUERIES."


def test_a_new_route_with_an_unknown_parameter_fails_the_walk(books):
    with pytest.raises(AssertionError, match="PATH_VALUES"):
        next(books.without.walker.addresses(Route("/api/memos/{id}", print)))


def test_a_leak_is_found(books, monkeypatch):
    monkeypatch.setitem(permissions.ROLES, "admin", permissions.ALL_PERMISSIONS)
    asked = ("/", "/api/counts/due", "/api/calendar.ics", "/api/ratings")
    told = [
        {address: readable(book.admin.get(address)) for address in asked}
        for book in (books.without, books.with_cases)
    ]
    assert differences(*told).keys() == {*asked[:3]}
