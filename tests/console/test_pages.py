import csv
import io
import re
from zipfile import ZipFile

import pytest

from ratingbook.interfaces.console.pages import peers
from tests.clock import day
from tests.console.case_pages import open_cases
from tests.console.every_page import every_page
from tests.console.marked_up import MARKUP, fill_with_markup
from tests.console.reader import Console, Screen
from tests.databases import connected
from tests.given import WHY, adopt, bond, rated, rated_issue

BANK = "/ratings/bank.acra-national"
TYPED_INTO = "(.//input[@type!='hidden'] | .//select | .//textarea)/@name"


def assert_sound(address, screen):
    """Nothing inline, nothing from elsewhere, one title, and a name for every control."""
    if address.endswith(("/file", "format=html")):  # a page of its own, with its own policy
        assert not screen.all("//script | //img")
        return
    assert not screen.all("//script[not(@src)] | //style | //@style | //@onerror"), address
    assert all(each.startswith("/static/") for each in screen.all("//@src | //link/@href"))
    assert len(screen.all("//h1")) == 1, address
    unnamed = "[not(@type='hidden' or @aria-label or ancestor::label or @id=//label/@for)]"
    assert not screen.all(f"(//input | //select | //textarea){unnamed}/@name"), address
    ids = screen.all("//@id")
    assert len(ids) == len({*ids}), address
    assert not re.search(r"\bNone\b(?! has)", screen.text), address


def test_links_reach_every_page_of_the_demo_and_each_is_sound(demo):
    with Console(demo) as console:
        pages = every_page(console, console.user("admin"))
    for address, screen in pages.items():
        assert_sound(address, screen)


def test_every_page_of_an_empty_book_is_sound(console):
    pages = dict(console.user("admin").crawl())
    for address, screen in pages.items():
        assert_sound(address, screen)
    assert "Nothing is overdue" in pages["/"].text
    assert "no ratings yet" in pages["/ratings"].text


def test_markup_stays_text_on_every_page(console, plain):
    fill_with_markup(plain)
    admin = console.user("admin", MARKUP)
    open_cases(plain, MARKUP, MARKUP)
    pages = dict(admin.crawl(per_kind=2))
    assert len(pages) > 60
    for address, screen in pages.items():
        assert_sound(address, screen)
        assert "<script>alert" not in screen.response.text, address
        assert MARKUP in screen.text, address


def test_markup_stays_text_in_every_refusal_that_repeats_it(console, plain):
    fill_with_markup(plain)
    admin, repeated = console.user("admin"), 0
    for address, screen in list(admin.crawl()):
        for form in screen.tree.xpath("//main//form[.//button[@class='primary']]"):
            typed = screen.values | dict.fromkeys(form.xpath(TYPED_INTO), MARKUP)
            sent = {"data" if form.method == "POST" else "params": typed}
            answer = Screen(admin.client, admin.client.request(form.method, form.action, **sent))
            assert answer.status < 500, address
            assert_sound(address, answer)
            repeated += bool(answer.alert) and MARKUP in answer.values.values()
    assert repeated > 20


def test_today_lists_the_most_urgent_first_and_counts_each_kind(analyst, plain):
    rated(plain, "soon", on=day(-360))
    rated(plain, "late", on=day(-370))
    plain.actions.watch(rated(plain).id, "negative", decision_by=day(60), **WHY)
    today = analyst.open("/")
    assert today.all("//table//td[2]/a") == ["Invented late", "Invented soon"]
    assert today.all("//table//td[1]/span") == ["5 days late", "in 5 days"]
    assert today.all("//nav[@class='tiles']//span") == ["2", "1", "0", "1", "0"]
    assert today.follow("1 On watch").all("//table//td[2]/a") == ["Invented bank"]
    assert not analyst.open("/?mine=1").all("//table")


def test_each_kind_of_item_on_today_is_settled_by_the_form_one_click_away(console, plain):
    admin = console.user("admin")
    rated(plain, on=day(-370))
    bond(plain, on=day(-360))
    rated_issue(plain, "expected", grade="eA(RU)", on=day(-170))
    plain.actions.watch(rated(plain, "watched").id, "negative", decision_by=day(30), **WHY)
    plain.subjects.change_debt_structure("bank", **WHY)
    adopt(plain, on=day(-170))
    plain.methodologies.request_review("acra-ifi", ground="breach_of_law", reason="Found.")
    plain.methodologies.report_error("acra-issue", reason="A typo.", ratings=["bond"])
    assert sum(map(bool, plain.deadlines.count().values())) >= 8
    typed = {"rationale": "Decided.", "reason": "Done.", "documents.0": "Prospectus"}
    for _ in plain.deadlines.due().items:
        if links := admin.open("/").all("//table//a[@aria-label]/@href"):
            form = admin.open(links[0])
            verb = form.all("//main//button[@class='primary']")[0]
            done = form.press(verb, {k: v for k, v in typed.items() if k in form.values})
            done = done.press("Confirm") if verb == "Continue" else done
            assert not done.alert
    assert plain.deadlines.due().items == []


def test_the_book_is_searched_filtered_and_paged(analyst, plain):
    for number in range(52):
        rated(plain, f"bank-{number:02}", grade="BB(RU)" if number == 7 else "A(RU)")
    first = analyst.open("/ratings?status=active")
    second = first.follow("Next page")
    assert len(first.all("//tbody/tr")) == 50
    assert second.all("//tbody//a") == ["Invented bank-50", "Invented bank-51"]
    assert second.values["status"] == "active"
    for query in ("search=BANK-07", "grade=bb+(ru)"):
        assert analyst.open(f"/ratings?{query}").all("//tbody//a") == ["Invented bank-07"]
    assert "no page nonsense" in analyst.open("/ratings?page=nonsense").alert


def test_a_bond_with_a_bare_name_is_shown_with_its_issuer(analyst, plain):
    rated(plain)
    plain.subjects.register_issue("notes", name="SR NOTES", issuer="bank")
    rating = plain.actions.assign("notes", "A(RU)", on=day(-370), **WHY).id
    for address in ("/", "/ratings", "/reports/actions", "/reports/public-ratings"):
        assert "SR NOTES Invented bank · notes" in analyst.open(address).text, address
    for address in (
        f"/ratings/{rating}",
        f"/ratings/{rating}/actions/affirm",
        f"/ratings/{rating}/file",
    ):
        assert "Issued by Invented bank" in analyst.open(address).text, address
    assert "Invented bank" in analyst.open("/subjects?kind=issue").all("//td")
    assert "SR NOTES · issuer Invented bank" in analyst.open("/subject?id=notes").text
    form = analyst.open(f"/ratings/{rating}/actions/affirm")
    assert "SR NOTES of Invented bank · notes" in form.press("Continue", WHY).text
    assert "SR NOTES Invented bank · notes" in form.press("Put to committee", WHY).text


def test_the_cause_of_a_follow_up_names_the_issuer(analyst, plain):
    bank, issue = rated(plain).id, bond(plain).id
    plain.actions.revise(bank, "A-(RU)", **WHY)
    for address in ("/", f"/ratings/{issue}", f"/ratings/{bank}/follow-up"):
        assert "Invented bank went from A(RU) to A-(RU)." in analyst.open(address).text, address
    assert f"Invented bank ({bank}) went from" in analyst.open(f"/ratings/{issue}/file").text


def test_the_public_list_names_only_a_national_currency(analyst, plain):
    rated(plain)
    plain.subjects.register_entity("state", name="A state", kind="sovereign")
    plain.actions.assign("state", "BBB", scale="raex", currency="national", **WHY)
    shown = analyst.open("/reports/public-ratings").text
    assert re.search("raex ?, national currency", shown)
    assert "foreign" not in shown


def test_peers_that_are_too_many_to_compare_are_added_one_by_one(analyst, plain, monkeypatch):
    monkeypatch.setattr(peers, "MOST_PEERS", 2)
    rated(plain)
    first, *_ = [bond(plain, id).id for id in ("first", "second", "third")]
    page = analyst.open("/methodologies/acra-issue").follow("Peers")
    assert "3 active ratings are under this methodology" in page.text
    assert not page.alert
    page = analyst.open(f"/ratings/{first}").follow("Scorecard").follow("Peers")
    assert page.values["ratings"] == first


def test_the_timeliness_report_starts_in_order_of_date(analyst, plain):
    rated(plain, "alpha")
    rated(plain, "omega", on=day(-5))
    dates = analyst.open("/reports/timeliness").all("//tbody/tr/td[1]")
    assert dates == [str(day(360)), str(day(365))]


def test_the_past_has_a_banner_keeps_its_date_and_offers_no_action(analyst, plain, clock):
    rating = rated(plain, on=day(-20)).id
    clock.advance(hours=2)
    plain.actions.revise(rating, "BBB(RU)", on=day(-10), **WHY)
    past = analyst.open(f"/ratings?as_of={day(-15)}").follow("Invented bank")
    assert past.all("//span[contains(@class, 'huge')]") == ["A(RU)"]
    assert f"You are in the past. This is the book as of {day(-15)}." in past.text
    assert not past.all("//a[contains(@href, '/actions/')]")
    known = analyst.open(f"{BANK}?as_of={day(-5)}&known_at={day(0)}T10:00")
    assert known.all("//span[contains(@class, 'huge')]") == ["A(RU)"]
    assert f"as it was known at {day(0)} 10:00 UTC" in known.text
    assert "You are in the past" not in analyst.open(f"{BANK}?as_of={day(0)}").text
    assert "did not exist" in analyst.open(f"{BANK}?as_of={day(-21)}").text


def test_the_chart_steps_down_at_a_downgrade_and_leaves_out_what_was_voided(analyst, plain):
    rating = rated(plain, on=day(-300), outlook="stable").id
    plain.actions.watch(rating, "negative", decision_by=day(-160), on=day(-200), **WHY)
    plain.actions.revise(rating, "BBB(RU)", outlook="negative", on=day(-150), **WHY)
    plain.actions.revise(rating, "C(RU)", on=day(-100), **WHY)
    plain.record.correct(rating, 4, reason="Another bank's.")
    screen = analyst.open(BANK)
    points = [
        [*map(float, re.findall(r"[\d.]+", at))] for at in screen.all("//svg[1]/g/@transform")
    ]
    (start, high), (watched, same), (cut, low) = points
    assert high == same < low
    assert (cut - start) / (watched - start) == pytest.approx(150 / 100, abs=0.01)
    assert float(screen.all("//svg[1]/rect/@width")[0]) == pytest.approx(cut - watched)
    assert screen.all("//svg[1]//text[contains(@class, 'sign')]/@class") == [
        "sign stable",
        "sign negative",
    ]
    assert "voided by event 5" in screen.text


def test_the_chart_labels_each_grade_of_a_long_fall(analyst, plain):
    rating = rated(plain, grade="AAA(RU)", on=day(-300)).id
    plain.actions.default(rating, **WHY)
    labels = analyst.open(BANK).all("//svg[1]/text[@text-anchor='end']")
    scale = next(each for each in plain.agency.scales().items if each.id == "acra-national")
    assert labels == scale.grades + scale.default_grades


def test_the_heat_map_and_its_download_show_the_same_cohort(analyst, plain):
    for id in ("one", "two", "three", "four"):
        rated(plain, id, on=day(-500))
    plain.actions.default("four", on=day(-100), **WHY)
    screen = analyst.open("/reports/transitions?years=1")
    assert screen.all("//table//td[contains(@class, 'heat-')]") == ["75.0%3", "25.0%1"]
    saved = analyst.client.get(screen.all("//a[.='CSV']/@href")[1])
    (row,) = csv.DictReader(io.StringIO(saved.content.decode("utf-8-sig")))
    assert (row["grade"], row["cohort"], row["default"]) == ("A(RU)", "4", "1")
    assert saved.headers["content-disposition"].startswith("attachment")


def test_the_xbrl_export_asks_for_a_name_if_the_book_has_none(analyst, plain):
    assert "no rating action" in analyst.open("/reports/xbrl?format=zip&agency=Ours").alert
    rated(plain)
    assert analyst.open("/reports/xbrl?format=zip").beside("agency") == "Is required"
    saved = ZipFile(io.BytesIO(analyst.client.get("/reports/xbrl?format=zip&agency=Ours").content))
    (instance,) = saved.namelist()
    assert b">Ours<" in saved.read(instance)


def test_verification_shows_an_intact_record_and_a_tampered_one(analyst, plain, file_db):
    rated(plain)
    page = analyst.open("/compliance")
    (checkpoint,) = page.all("//*[@id='checkpoint-now']")
    assert "The record is intact" in page.press("Verify", checkpoint=checkpoint).text
    assert "not a checkpoint" in page.press("Verify", checkpoint="yesterday's").alert
    with connected(file_db) as connection:
        connection.exec_driver_sql("UPDATE periods SET grade = 'AAA(RU)'")
    assert "Verification failed" in page.press("Verify").alert


def test_the_reference_has_every_operation_and_no_broken_link(console):
    screen, document = console.stranger().open("/docs"), console.app.openapi()
    operations = [f"{m.upper()} {path}" for path, each in document["paths"].items() for m in each]
    shown = [" ".join(summary.split()[:2]) for summary in screen.all("//summary")]
    assert {*operations} <= {*shown}
    assert {href[1:] for href in screen.all("//a[starts-with(@href, '#')]/@href")} <= {
        *screen.all("//@id")
    }


def test_a_bad_address_gets_a_page_that_says_what_is_wrong(console, plain):
    rated(plain)
    admin = console.user("admin")
    for address in [
        "/ratings/nobody",
        "/subject",
        "/?as_of=soon",
        "/?known_at=9999-12-31",
        "/ratings?status=x&grade=Z",
        "/subjects?kind=%00",
        f"{BANK}/decisions/99999999999999999999",
        f"{BANK}/actions/rate",
        f"{BANK}/corrections/7/void",
        f"{BANK}/decisions/1/inputs.json",
        "/reports/actions?since=x",
        "/reports/actions?format=pdf",
        "/reports/transitions?years=0",
        "/reports/gossip",
        "/methodologies/acra-ifi/versions/9",
        "/methodologies/acra-ifi/notices/9",
        "/deviations?quarter=spring",
        "/static/missing.css",
        "/?sort=colour",
        "/?search=%00",
        "/ratings?sort=-&page=0",
        "/subjects?format=pdf",
        "/reports/actions?sort=colour",
        "/reports/actions?subject=nobody",
        "/reports/transitions/ratings",
        "/methodologies/acra-ifi/peers?ratings=bank",
    ]:
        screen = admin.open(address)
        assert screen.status in (200, 404, 422), address
        assert screen.alert, address
