"""axe-core, on every page that the console's routes have."""

from axe_playwright_python.base import AXE_SCRIPT

from tests.console.browsing import click, visiting
from tests.console.every_page import every_page
from tests.console.reader import Console
from tests.given import rated

RUN = "axe.run({resultTypes: ['violations']}).then(found => found.violations)"


def violations(page):
    page.evaluate(AXE_SCRIPT)
    return [
        f"{page.url}: {each['id']}: {node['target']} {node['failureSummary']}"
        for each in page.evaluate(RUN)
        for node in each["nodes"][:3]
    ]


def test_axe_finds_nothing_on_any_page(browser, demo):
    with Console(demo) as console:
        admin = console.user("admin")
        addresses = every_page(console, admin)
    found = []
    with visiting(browser, demo, token=admin.issued.token) as page:
        for number, address in enumerate(addresses):
            # Pages share their colours and their layout, so each takes one of the four in turn.
            page.emulate_media(color_scheme=("light", "dark")[number % 2])
            page.set_viewport_size({"width": (1280, 380)[number // 2 % 2], "height": 800})
            page.goto(address)
            found += violations(page)
    assert not found, "\n".join(found)


def test_axe_finds_nothing_on_the_pages_that_only_a_form_leads_to(browser, demo, clock):
    rating = demo.ratings.list(methodology="raex-sovereign", status="active").items[0]
    with visiting(browser, demo) as page:
        page.goto(f"/ratings/{rating.id}/actions/affirm")
        page.get_by_label("Unemployment, %").fill("101")
        click(page, "Calculate", "button")
        found = violations(page)  # faults, changes and a draft
        click(page, "Withdraw", "button")
        page.get_by_label("Reason", exact=True).select_option("other")
        page.get_by_label("Rationale").fill("No longer asked for.")
        click(page, "Continue", "button")
        found += violations(page)  # the consequences
        clock.advance(hours=13)
        click(page, "Confirm: withdraw", "button")
        found += violations(page)  # the lapsed session
        page.goto("/sign-in")
        found += violations(page)
    assert not found, "\n".join(found)


def test_axe_finds_nothing_on_a_corrections_consequences(browser, plain):
    bank = rated(plain).id
    with visiting(browser, plain, "compliance") as page:
        page.goto(f"/ratings/{bank}/corrections/1/replace")
        page.locator("#f-grade").select_option("A-(RU)")
        page.locator("#f-correction").fill("Mistyped.")
        click(page, "Continue", "button")
        assert page.locator("h1").inner_text() == "Confirm the correction"
        assert violations(page) == []
