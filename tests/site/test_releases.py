"""What the committee's work puts on the public site."""

import pytest

from tests.committee.given import Agency, revise
from tests.given import WHY, rated
from tests.site.reading import entries, files, rows, text, unreached_and_broken

HEADLINE = "Invented bank: Downgraded to BBB(RU) from A(RU)"


@pytest.fixture
def agency(book):
    agency = Agency(book)
    agency.hire()
    rated(book)
    return agency


def test_a_published_case_is_announced_once_by_its_release(agency, clock, publish):
    clock.advance(days=1)
    case = agency.publish(agency.approved(revise())).id
    site = publish()
    assert [entry[:2] for entry in entries(site)] == [
        (HEADLINE, f"releases/{case}.html"),
        ("Invented bank: assigned A(RU)", "ratings/bank.acra-national.html"),
    ]
    assert WHY["rationale"] in text(site / f"releases/{case}.html")
    assert rows(site / "ratings/bank.acra-national.html")[0][1:] == [
        "Downgraded",
        "BBB(RU)",
        "Release",
    ]
    assert b"What was said" not in b"".join(files(site).values())  # the minutes
    assert unreached_and_broken(site) == ([], [])


def test_a_correction_is_announced_and_printed_on_the_release(agency, book, clock, publish):
    case = agency.publish(agency.approved(revise())).id
    clock.advance(days=1)
    book.record.correct("bank", book.ratings.get("bank").version, reason="The wrong bank.")
    site = publish()
    assert entries(site)[0][0] == f"Correction: {HEADLINE}"
    assert "The wrong bank." in text(site / f"releases/{case}.html")
    assert unreached_and_broken(site) == ([], [])


def test_a_published_case_of_estimates_changes_no_byte(agency, book, publish):
    rated(book, "private", estimate=True)
    before = files(publish())
    agency.publish(agency.approved(revise("private")))
    assert files(publish()) == before


def test_the_calendar_gives_its_dates_and_the_reason_for_a_change(book, publish):
    book.subjects.register_entity("state", name="Invented state", kind="sovereign")
    entry = {"entity": "state", "solicited": False}
    book.sovereign_calendars.set(2027, [entry | {"dates": ["2027-03-19"]}])
    book.sovereign_calendars.set(2027, [entry | {"dates": ["2027-03-26"]}], reason="An election.")
    page = publish() / "calendar.html"
    assert rows(page) == [["Invented state", "no", "2027-03-26"]]
    assert "An election." in text(page)
