"""The console in Chromium."""

import json

from playwright.sync_api import expect

from tests.clock import day
from tests.console.browsing import click, record, visiting
from tests.console.marked_up import MARKUP, fill_with_markup
from tests.console.reader import Console
from tests.given import WHY, actions, rated


def test_an_analysts_day(browser, demo):
    overdue = sum(demo.deadlines.count(overdue=True).values())
    with visiting(browser, demo, "analyst") as page:
        page.keyboard.press("Tab")
        expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()

        click(page, "Review: Clockwork Leasing")
        page.get_by_label("Rationale").fill("The annual review.")
        record(page)
        expect(page.get_by_role("status")).to_have_text("The action is recorded.")
        assert sum(demo.deadlines.count(overdue=True).values()) == overdue - 1

        page.goto("/ratings")
        page.get_by_label("Search").fill("tin whistle")
        click(page, "Filter", "button")
        click(page, "Tin Whistle Steel")
        click(page, "Review 2 ratings together")
        page.get_by_label("Rationale").fill("They follow the issuer.")
        record(page)
        assert demo.deadlines.count()["dependency"] == 0

        click(page, "tinwhistle")
        click(page, "Register an issue")
        page.get_by_label("Id", exact=True).fill("tinwhistle-09")
        page.get_by_label("Name").fill("Tin Whistle Steel bond 09")
        click(page, "Register", "button")
        click(page, "Assign a rating")
        inputs = demo.calculations.example("acra-issue")
        file = {
            "name": "bond.json",
            "mimeType": "application/json",
            "buffer": json.dumps(inputs).encode(),
        }
        with page.expect_navigation():
            page.get_by_label("From a workbook").set_input_files(file)
        with page.expect_navigation():
            page.get_by_label("Method", exact=True).select_option("multiple")
        page.get_by_label("Earnings").fill("1000")
        page.get_by_label("Multiple").fill("5")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        expect(page.locator("#result")).to_contain_text("Indicated")
        expect(page.get_by_label("Reason for the deviation")).to_be_hidden()
        page.get_by_label("Grade", exact=True).select_option("AA(RU)")
        page.get_by_label("Reason for the deviation").fill("An escrow covers every payment.")
        page.get_by_label("Expected", exact=True).check()
        page.get_by_label("Rationale").fill("A first rating.")
        click(page, "Continue", "button")
        page.get_by_label("Reason for the exception").fill("Counsel has read the escrow.")
        click(page, "Confirm: assign", "button")
        expect(page.locator("#timeline")).to_contain_text("An escrow covers every payment.")
        told = demo.ratings.explain("tinwhistle-09")
        assert told.decision.symbol == "eAA(RU)"
        assert told.basis.inputs["recovery"]["funds"]["method"] == "multiple"

        click(page, "Sign out", "button")
        page.go_back()
        expect(page.locator("h1")).to_have_text("Sign in")


def test_a_compliance_officers_audit(browser, demo):
    rating = "laputa.acra-international"
    with visiting(browser, demo, "compliance") as page:
        click(page, "The book")
        page.get_by_label("As of").fill(str(day(-100)))
        click(page, "Go", "button")
        click(page, "Island of Laputa")
        expect(page.get_by_role("status")).to_contain_text(f"the book as of {day(-100)}")
        expect(page.locator(".standing")).to_contain_text("stable")
        click(page, "Return to today")

        page.get_by_role("link", name="Void event").first.click()
        page.get_by_label("Reason").fill("The committee never met.")
        record(page)
        assert demo.ratings.get(rating).outlook == "stable"
        click(page, "Rating file")
        expect(page.locator("body")).to_contain_text("The committee never met.")

        page.goto("/compliance")
        click(page, "Corrections")
        expect(page.get_by_role("row").filter(has_text="compliance-9")).to_contain_text("Laputa")
        with page.expect_download() as saved:
            page.get_by_role("link", name="CSV").click()
        assert b"The committee never met." in saved.value.path().read_bytes()

        click(page, "Compliance")
        click(page, "Transition and default matrices")
        expect(page.locator(".heat .same").first).to_contain_text("%")
        click(page, "Compliance")
        page.get_by_label("An earlier checkpoint").fill(
            page.locator("#checkpoint-now").inner_text()
        )
        click(page, "Verify the record", "button")
        expect(page.get_by_role("status")).to_contain_text("The record is intact.")


def test_a_double_click_acts_once_and_a_stale_tab_overwrites_nothing(browser, plain):
    rating = rated(plain).id
    with visiting(browser, plain, "analyst") as page:
        stale = page.context.new_page()
        for tab, action in ((page, "affirm"), (stale, "withdraw")):
            tab.goto(f"/ratings/{rating}/actions/{action}")
            tab.get_by_label("Rationale").fill(WHY["rationale"])
        click(page, "Continue", "button")
        page.get_by_role("button", name="Confirm").dblclick()
        expect(page.get_by_role("status")).to_have_text("The action is recorded.")
        stale.get_by_label("Reason", exact=True).select_option("other")
        click(stale, "Continue", "button")
        expect(stale.get_by_role("alert")).to_contain_text("analyst-9 last changed it")
        expect(stale.get_by_label("Rationale")).to_have_value(WHY["rationale"])
    assert actions(plain, rating) == ["assign", "affirm"]


def test_markup_stays_text_and_no_page_overflows_a_narrow_screen(browser, plain):
    fill_with_markup(plain)
    with Console(plain) as console:
        crawled = console.user("admin").crawl()
        addresses = {screen.path: address for address, screen in crawled}.values()
    with visiting(browser, plain, "admin", MARKUP, viewport={"width": 380, "height": 700}) as page:
        for address in addresses:
            page.goto(address)
            text, images, width = page.evaluate(
                "[document.body.innerText, document.querySelectorAll('main img').length,"
                " document.documentElement.scrollWidth]"
            )
            assert (MARKUP in text, images) == (True, 0), address
            assert width == 380, address


def test_the_demo_link_signs_in_and_print_leaves_the_controls_out(browser, demo):
    with visiting(browser, demo) as page:
        expect(page.get_by_role("button", name="Sign out")).to_be_visible()
        page.emulate_media(media="print")
        expect(page.get_by_role("button")).to_have_count(0)
        expect(page.get_by_role("table")).to_be_visible()


def paste(field, text):
    field.evaluate(
        """(field, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def test_a_block_from_a_spreadsheet_fills_the_grid_and_is_kept_as_a_draft(browser, plain):
    plain.subjects.register_entity("north", name="Northland", kind="sovereign")
    with visiting(browser, plain, "analyst") as page:
        page.goto("/subject/assign?id=north")

        def cell(name):
            return page.get_by_label(name, exact=True)

        with page.expect_response(lambda response: response.status == 204):
            paste(cell("Debt to GDP, %, 2024"), "54,5\t53%\t7\r\n200\t210\t\r\n")
            expect(page.locator("#by-year")).to_contain_text("There is no place for: 7.")
            paste(cell("Debt to GDP, %, 2020"), "\t2025\t2019\nInflation, %\t3,1\t9\nLuck\t1\t2")
            expect(page.locator("#by-year")).to_contain_text("no place for: 2019; Luck.")
        expect(page.locator("#draft-status")).to_contain_text("Draft saved")
        page.goto("/")
        click(page, "Assign: Northland")
        for name, value in {
            "Debt to GDP, %, 2020": "",
            "Debt to GDP, %, 2024": "54,5",
            "Debt to GDP, %, 2025": "53%",
            "Debt to revenue, %, 2025": "210",
            "Inflation, %, 2025": "3,1",
        }.items():
            expect(cell(name)).to_have_value(value)

        page.goto("/subjects/register-issue")
        page.get_by_label("Issuer").fill("northl")
        expect(page.locator("#names-issuer option")).to_have_attribute("value", "Northland (north)")
