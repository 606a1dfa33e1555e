"""What webhooks are told, and what they never are."""

import json

import pytest

from ratingbook.interfaces import Settings, open_book, open_history
from tests.clock import day
from tests.given import WHY, adopt, bond, rated, rated_issue


@pytest.fixture
def db(file_db):
    return file_db


@pytest.fixture
def news(book, receiver, hook):
    """Delivers, and returns the messages since the last call."""

    def deliver():
        receiver.requests.clear()
        assert book.notifications.deliver().failures == []
        return receiver.messages

    return deliver


def told(messages):
    return [(m["type"], (m["data"]["rating"] or {}).get("symbol")) for m in messages]


def correct(book, event, rating="bank", **replacement):
    book.record.correct(rating, event, reason="Mistyped.", replacement=replacement or None)


def load(book, tmp_path, *rows):
    (file := tmp_path / "history.csv").write_text("\n".join(["subject,date,grade", *rows]))
    book.imports.load(open_history(file))


def test_a_message_has_a_fixed_shape_and_the_rating_as_its_event_left_it(book, news):
    rated(book, outlook="stable", on=day(-3))
    book.actions.revise("bank", "A-(RU)", **WHY, on=day(-1), approver="committee-1")
    book.actions.withdraw("bank", "other", **WHY)
    book.subjects.correct("bank", name="Renamed bank", reason="A new name.")

    message = news()[1]
    assert message.pop("id").startswith("evt_")
    assert message.pop("timestamp").startswith("2026-06-15T09:00:00")
    assert message == {
        "position": 4,
        "type": "rating.revised",
        "data": {
            "on": "2026-06-14",
            "change": "downgrade",
            "deadline": None,
            "corrects": None,
            "release": None,
            "notice": None,
            "rating": {
                "id": "bank.acra-national",
                "subject": "bank",
                "subject_name": "Invented bank",
                "scale": "acra-national",
                "currency": "foreign",
                "debt_class": None,
                "estimate": False,
                "methodology": None,
                "status": "active",
                "grade": "A-(RU)",
                "symbol": "A-(RU)",
                "sca": None,
                "outlook": "stable",
                "watch": None,
                "review_due": "2027-06-14",
                "expires_on": None,
                "under_observation": False,
                "withdrawal_reason": None,
            },
        },
    }


def a_full_life(book, clock, estimate):
    rated(book, estimate=estimate)
    bond(book, estimate=estimate)
    rated_issue(book, "planned", expected=True, estimate=estimate)
    book.actions.revise("bank", "A-(RU)", **WHY)
    adopt(book)
    book.actions.assess("bond", needs_review=True, **WHY)
    book.actions.outlook("bank", "negative", **WHY)
    correct(book, 3, outlook="positive")
    book.actions.watch("bank", "negative", decision_by=day(40), **WHY)
    clock.advance(days=400)
    book.deadlines.sweep()
    book.actions.default("bank", **WHY)
    book.actions.withdraw("bank", "defaulted", **WHY)


def test_every_kind_of_event_of_a_published_rating_is_sent(book, clock, news):
    a_full_life(book, clock, estimate=False)
    messages = news()
    assert {message["type"].partition(".")[2] for message in messages} == {
        *("assigned", "revised", "outlook_changed", "placed_on_watch", "defaulted", "withdrawn"),
        *("assessed", "expired", "corrected", "put_under_observation", "dependency_opened"),
        "flagged",
    }
    flags = [m["data"] for m in messages if m["type"] == "deadline.flagged"]
    assert {"kind": "watch", "due_on": str(day(40))} in [flag["deadline"] for flag in flags]
    assert all(flag["rating"] for flag in flags)  # a methodology's flags are no rating events


def test_none_of_them_is_sent_for_an_estimate(book, clock, news):
    a_full_life(book, clock, estimate=True)
    assert news() == []
    assert book.notifications.webhooks.list().items[0].behind == 0


def test_a_published_issue_tells_nothing_of_the_estimate_that_it_rests_on(book, clock, news):
    rated(book, "hidden", estimate=True)
    bond(book, issuer="hidden")
    book.actions.revise("hidden", "BB(RU)", **WHY)
    clock.advance(days=31)
    assert book.deadlines.sweep().flagged == 1
    messages = news()
    assert told(messages) == [("rating.assigned", "A(RU)")]
    assert "hidden" not in json.dumps(messages)
    assert "senior_unsecured" not in json.dumps(messages)


def test_only_the_published_part_of_a_life_is_sent(book, news):
    rated(book, grade="B(RU)", estimate=True)
    book.actions.withdraw("bank", "other", **WHY)
    book.actions.assign("bank", "A(RU)", **WHY)
    book.actions.withdraw("bank", "other", **WHY)
    book.actions.assign("bank", "BB(RU)", estimate=True, **WHY)
    assert told(news()) == [("rating.assigned", "A(RU)"), ("rating.withdrawn", "A(RU)")]

    correct(book, 1, grade="B-(RU)", estimate=True)
    assert news() == []
    correct(book, 3, grade="A+(RU)")
    (message,) = news()
    assert told([message]) == [("rating.corrected", "A+(RU)")]
    assert message["data"]["rating"]["status"] == "withdrawn"


def test_a_correction_names_the_message_that_it_corrects(book, news):
    rated(book)
    book.actions.revise("bank", "AA(RU)", **WHY)
    correct(book, 2)
    _, revised, corrected = messages = news()
    assert [symbol for _, symbol in told(messages)] == ["A(RU)", "AA(RU)", "A(RU)"]
    assert corrected["data"]["corrects"] == revised["id"]


@pytest.mark.parametrize("replacement", [{}, {"grade": "B(RU)", "estimate": True}])
def test_a_published_assignment_that_is_voided_or_made_an_estimate_is_taken_back(
    book, news, replacement
):
    rated(book)
    (assigned,) = news()
    correct(book, 1, **replacement)
    (corrected,) = news()
    assert corrected["data"]["corrects"] == assigned["id"]
    assert "bank" not in json.dumps(corrected)


def test_what_is_made_an_estimate_before_its_turn_is_never_sent(book, news):
    rated(book)
    book.actions.revise("bank", "AA(RU)", **WHY)
    book.actions.revise("bank", "AAA(RU)", **WHY)
    correct(book, 3)
    correct(book, 1, grade="A(RU)", estimate=True)
    assert "bank" not in json.dumps(news())


def test_a_voided_estimate_is_not_sent(book, news):
    rated(book, grade="B(RU)", estimate=True)
    correct(book, 1)
    book.actions.assign("bank", "A(RU)", **WHY)
    assert told(news()) == [("rating.assigned", "A(RU)")]


def test_an_estimate_corrected_into_a_rating_is_sent_from_then_on(book, news):
    rated(book, grade="B(RU)", estimate=True)
    correct(book, 1, grade="A(RU)", estimate=False)
    book.actions.affirm("bank", **WHY)
    assert told(news()) == [("rating.corrected", "A(RU)"), ("rating.affirmed", "A(RU)")]


def test_an_import_is_one_message_however_many_rows_it_has(book, news, tmp_path):
    rated(book)
    load(book, tmp_path, *(f"firm-{n},2020-01-01,A(RU)" for n in range(60)))
    book.actions.affirm("bank", **WHY)
    load(book, tmp_path, "firm-1,2021-01-01,B(RU)")
    load(book, tmp_path, "firm-2,2021-01-01,B(RU)", "firm-3,2021-01-01,B(RU)")
    imported = ("history.imported", None)
    assert told(news()) == [
        ("rating.assigned", "A(RU)"),
        imported,
        ("rating.affirmed", "A(RU)"),
        imported,
        imported,
    ]


def test_an_import_that_moves_an_issuer_is_no_news_about_its_bonds(book, news, tmp_path):
    rated(book, on=day(-9))
    bond(book, on=day(-9))
    news()
    load(book, tmp_path, f"bank,{day(-1)},B(RU)", "zeta,2020-01-01,A(RU)")
    assert [message["type"] for message in news()] == ["history.imported"]


def test_an_import_is_dated_in_the_agencys_time_zone(db, clock, receiver, hook, tmp_path):
    clock.advance(hours=12)  # 21:00 in UTC, and tomorrow in Tokyo
    with open_book(db, clock=clock, settings=Settings(timezone="Asia/Tokyo")) as book:
        load(book, tmp_path, "firm,2021-01-01,B(RU)")
        book.notifications.deliver()

    assert [message["data"]["on"] for message in receiver.messages] == [str(day(1))]
