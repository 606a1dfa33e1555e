"""What the public site says, and what it must not."""

import json

import pytest

from ratingbook.interfaces import InvalidInput, open_book, open_history, write_site
from ratingbook.interfaces.site import writer
from tests.clock import day
from tests.given import SENIOR, WHY, adopt, bond, entity, rated
from tests.reports.given import imported
from tests.shared import SHARED, needs_shared
from tests.site.reading import entries, files, rows, text, unreached_and_broken


def test_a_history_is_shown_as_corrected_and_without_its_rationales(book, clock, publish):
    rated(book, outlook="stable", solicited=False)
    clock.advance(days=1)
    slip = book.actions.revise("bank", "B(RU)", rationale="An internal remark.")
    book.record.correct(
        "bank", slip.version, reason="A slip.", replacement={"grade": "A-(RU)", **WHY}
    )
    clock.advance(days=1)
    book.actions.watch("bank", "negative", decision_by=day(45), **WHY)
    page = publish() / "ratings/bank.acra-national.html"
    assert [row[:3] for row in rows(page)] == [
        [str(day(2)), "Placed on watch", "A-(RU) outlook stable on watch negative"],
        [str(day(1)), "Downgraded", "A-(RU) outlook stable"],
        [str(day(0)), "Assigned", "A(RU) outlook stable"],
    ]
    assert "unsolicited" in text(page)
    everything = b"".join(files(page.parent.parent).values()).decode()
    assert not [s for s in ("B(RU)", "internal remark", WHY["rationale"]) if s in everything]


@pytest.mark.parametrize(
    ("claimed", "shown"), [("assigned", "Assigned"), ("affirmed", "Rated"), ("", "Rated")]
)
def test_an_imported_history_begins_with_an_assignment_only_if_its_file_says_so(
    book, publish, tmp_path, claimed, shown
):
    history = f"bank,2025-01-10,A,{claimed}", "bank,2025-06-10,BBB,"
    imported(book, tmp_path, *history, header="subject,date,grade,action")
    site = publish()
    assert [row[1] for row in rows(site / "ratings/bank.long-term.html")] == ["Downgraded", shown]
    assert f"bank: {shown.lower()} A" in (site / "feed.xml").read_text("utf-8")


def test_an_expiry_is_listed_once_from_its_day_whether_or_not_it_was_swept(book, clock, publish):
    entity(book)
    last_day = bond(book, grade="eA(RU)", issuer=rated(book, "issuer").subject).expires_on

    def actions():
        return [row[1] for row in rows(publish() / "ratings/bond.acra-national.html")]

    clock.set(last_day)
    assert actions() == ["Assigned"]
    clock.advance(days=1)
    assert actions() == ["Expired", "Assigned"]
    unswept = files(publish())
    assert book.deadlines.sweep().expired == 1
    assert files(publish()) == unswept


def test_estimates_and_unrated_subjects_change_no_byte(book, publish):
    rated(book)
    bond(book)
    before = files(publish())
    entity(book, "unrated")
    rated(book, "private", estimate=True)
    bond(book, "note", grade="B(RU)", estimate=True, deviation="A private reason.")
    book.methodologies.report_error("acra-issue", reason="The note was misread.", ratings=["note"])
    book.methodologies.propose("acra-issue", "2", reason="A small change.", material=False)
    assert files(publish()) == before


def test_a_rating_that_goes_on_as_an_estimate_stays_withdrawn(book, publish):
    rated(book)
    book.actions.withdraw("bank", "contract_ended", **WHY)
    before = files(publish())
    book.actions.assign("bank", "B(RU)", estimate=True, **WHY)
    assert files(publish()) == before


def test_a_consultation_is_announced_and_its_open_comments_follow_the_decision(
    book, clock, publish
):
    changes = {"debt_load": {"debt_to_ebitda": {"worst": 6}}}
    methodologies, version = book.methodologies, ("raex-corporate", "2")
    proposed = methodologies.propose(
        *version, reason="New evidence.", material=True, parameters=changes
    )
    methodologies.comment(*version, author="Open Bank", text="We agree.")
    methodologies.comment(*version, author="Shy Bank", text="We object.", confidential=True)
    page = publish() / "methodologies/raex-corporate.html"
    assert f"invited through {proposed.consultation_ends}" in text(publish() / "index.html")
    assert [(path, after) for path, _, after in rows(page)] == [
        ("debt_load.debt_to_ebitda.worst", "6")
    ]
    assert "We agree." not in text(page)

    clock.advance(days=40)
    methodologies.adopt(*version)
    written = files(publish())
    assert "Open Bank" in text(page)
    assert not [name for name, data in written.items() if b"Shy" in data or b"We object" in data]
    parameters = json.loads(written["parameters/raex-corporate+2.json"])
    assert parameters == methodologies.parameters(*version)
    assert "methodologies/acra-ifi.html" not in written  # the agency never used it


def test_deviations_errors_and_observation_name_the_public_ratings_alone(book, publish):
    rated(book)
    bond(book, grade="BBB(RU)", deviation="It is due before the loan.")
    bond(book, "note", estimate=True, inputs=SENIOR)
    book.methodologies.report_error("acra-issue", reason="A wrong row.", ratings=["bond", "note"])
    adopt(book)
    site = publish()
    assert rows(site / "deviations.html")[0][1:3] == ["Invented bond", "BBB(RU)"]
    assert "It is due before the loan." in text(site / "ratings/bond.acra-national.html")
    assert "under observation" in text(site / "ratings/bond.acra-national.html")
    assert text(site / "errors.html").endswith("A wrong row. Invented bond")
    assert not [name for name, data in files(site).items() if b"Invented note" in data]
    assert unreached_and_broken(site) == ([], [])


def test_its_statistics_are_the_reports(book, clock, publish):
    for id in ("one", "two", "three", "four"):
        rated(book, id)
    clock.advance(days=365)
    book.actions.default("one", **WHY)
    (row,) = rows(publish() / "statistics/acra-national.html")
    assert row[:4] == ["A(RU)", "4", "25.00", "75.00"]


def test_the_feed_has_the_latest_first_and_keeps_its_ids(book, clock, publish):
    rated(book, outlook="stable")
    (first,) = entries(publish(url="https://example.org/ratings"))
    assert first[:2] == (
        "Invented bank: assigned A(RU), outlook stable",
        "https://example.org/ratings/ratings/bank.acra-national.html",
    )
    clock.advance(days=1)
    book.actions.revise("bank", "A+(RU)", **WHY)
    latest, earlier = entries(publish(url="https://example.org/ratings/"))
    assert "upgraded to A+(RU)" in latest[0]
    assert earlier == first
    assert latest[2] != first[2]


def test_any_name_stays_text_and_any_id_gets_a_page_of_its_own(book, publish, monkeypatch):
    monkeypatch.setattr(writer, "ROWS_PER_PAGE", 2)
    name = "<script>alert(1)</script> & Сын"
    for id in ("bank", "BANK", "../index", "con", "Банк"):
        book.subjects.register_entity(id, name=name, kind="bank")
        book.actions.assign(id, "A(RU)", **WHY)
    site = publish()
    pages = [*(site / "entities").iterdir()]
    assert len({page.name.lower() for page in pages}) == 5
    assert all(text(page).startswith(name) for page in pages)
    assert entries(site)[0][0].startswith(name)
    assert [len(rows(site / f"ratings{n}.html")) for n in ("", "-2", "-3")] == [2, 2, 1]
    assert unreached_and_broken(site) == ([], [])


def test_an_empty_book_has_a_whole_site(publish):
    assert unreached_and_broken(publish()) == ([], [])
    assert entries(publish()) == []


@needs_shared
def test_a_real_history_has_the_public_lists_ratings(file_db, clock, folder):
    clock.set("2026-07-17")
    with open_book(file_db, clock=clock) as book:
        source = open_history(SHARED / "data" / "bank-of-russia-register.csv")
        book.imports.load(source, agency="АКРА (АО)", skip_bad_rows=True)
        assert write_site(book, folder).ratings == len([*book.reports.public_ratings()]) > 800
    assert unreached_and_broken(folder) == ([], [])


@pytest.mark.parametrize("url", ["example.org", "javascript:alert(1)", "https://a.org/?b"])
def test_an_address_that_is_none_is_refused(url, publish):
    with pytest.raises(InvalidInput, match="no web address"):
        publish(url=url)
