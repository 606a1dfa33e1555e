"""The feed and the calendar."""

from datetime import date

import pytest
from icalendar import Calendar

from ratingbook.domain.errors import InvalidInput
from ratingbook.interfaces import open_book
from tests.clock import day
from tests.given import WHY, adopt, rated


def test_any_role_reads_every_event_but_the_users(book):
    book.users.add("analyst-1", role="analyst")
    rated(book, estimate=True, on=day(-400))
    book.users.revoke("analyst-1")
    book.deadlines.sweep()
    book.actions.revise("bank", "AA(RU)", **WHY)
    adopt(book, material=False)

    items = book.acting_as("someone", "methodologist").notifications.feed().items

    assert [(i.type, i.about, i.rating and i.rating.symbol) for i in items] == [
        ("subject.registered", "bank", None),
        ("rating.assigned", "bank.acra-national", "A(RU)"),
        ("deadline.flagged", "bank.acra-national", "A(RU)"),
        ("rating.revised", "bank.acra-national", "AA(RU)"),
        ("methodology.version_proposed", "acra-issue", None),
        ("methodology.version_adopted", "acra-issue", None),
    ]
    revised = items[3]
    assert (revised.actor, revised.rationale) == ("holder", WHY["rationale"])
    assert (revised.change, revised.rating.estimate) == ("upgrade", True)


def test_pages_and_positions_go_on_where_they_left_off(book):
    feed = book.notifications.feed
    assert feed().items == []
    rated(book, "one")
    rated(book, "two")
    first = feed(limit=2)
    second = feed(limit=2, cursor=first.next)
    assert (first.items + second.items, second.next) == (feed().items, None)
    book.actions.affirm("one", **WHY)
    assert [item.type for item in feed(after=second.items[-1].position).items] == [
        "rating.affirmed"
    ]
    for bad in ({"after": -1}, {"after": 2**70}, {"limit": 0}, {"cursor": "WyJ4Il0"}):
        with pytest.raises(InvalidInput):
            feed(**bad)


def test_an_event_has_the_same_id_in_the_feed_and_in_a_webhook(book, receiver, hook):
    rated(book)
    book.notifications.deliver()
    item, (message,) = book.notifications.feed().items[-1], receiver.messages
    assert (item.id, item.position) == (message["id"], message["position"])


def entries(book, **query):
    return Calendar.from_ical(book.notifications.calendar(**query)).walk("VEVENT")


def test_a_calendar_entry_keeps_its_uid_when_its_deadline_moves(book, clock):
    name = "Банк; one, two \\ three"
    book.subjects.register_entity("bank", name=name, kind="bank")
    book.actions.assign("bank", "A(RU)", **WHY)
    book.actions.watch("bank", "negative", decision_by=day(40), **WHY)
    watch, review = entries(book)
    assert (watch.start, watch.end, review.start) == (day(40), day(41), date(2027, 6, 15))
    assert review["summary"] == f"Review: {name} (bank.acra-national)"
    assert watch["uid"] != review["uid"]
    book.users.add("analyst-2", role="analyst")
    assert entries(book, analyst="analyst-2") == []

    clock.advance(days=1)
    book.actions.affirm("bank", **WHY)
    (moved,) = entries(book)
    assert (moved["uid"], moved.start) == (review["uid"], date(2027, 6, 16))


def test_two_books_share_no_uid(book, file_db, clock):
    with open_book(file_db, clock=clock) as other:
        rated(book)
        rated(other)
        assert entries(book)[0]["uid"] != entries(other)[0]["uid"]
