"""A sovereign goes from the publishers' downloads to a submitted case, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from ratingbook.domain.methodologies.fields import value_at
from tests.calculations.downloads import wdi, weo, xlsx
from tests.console.browsing import click, visiting
from tests.shared import SHARED, needs_shared

PREFIX = "raex-sovereign."
BLANK = "(fields) => fields.filter((field) => !field.value).map((field) => field.name)"
TYPE = "(all) => all.forEach(([name, text]) => (document.getElementById(`f-${name}`).value = text))"


def invented():
    governance = [
        ["code", "countryname", "year", "indicator", "estimate"],
        *(["KAZ", "Kazakhstan", 2025, each, -0.25] for each in ("ge", "pv", "rl")),
    ]
    loans = wdi("FB.AST.NPER.ZS", ["5", "4", "4", "3", "3", "3.5"])
    return 2025, [weo(), loans, ("wgi.xlsx", xlsx(Sheet1=governance))]


def real():
    files = (SHARED / "data" / "macro").iterdir()
    return 2017, [(f.name, f.read_bytes()) for f in files if f.suffix in (".csv", ".xls", ".xlsx")]


def type_what_is_missing(page, example, missing):
    """The analyst's own figures and judgments: only blank fields of what the files do not give."""
    typed = []
    for name in page.locator("#inputs :is(input, select)[id]").evaluate_all(BLANK):
        path = re.sub(r"\.[0-9]{4}$", "", name.removeprefix(PREFIX))
        if path in missing and (value := value_at(example, path)) is not None:
            value = value[max(value)] if isinstance(value, dict) else value
            typed.append([name, ("yes" if value else "no") if isinstance(value, bool) else value])
    page.evaluate(TYPE, typed)


@pytest.mark.parametrize("downloads", [invented, pytest.param(real, marks=needs_shared)])
def test_no_figure_that_the_files_hold_is_typed_on_the_way_to_a_case(browser, plain, downloads):
    year, files = downloads()
    held = plain.calculations.prefill("raex-sovereign", files, country="KAZ", year=year)
    assert len(held.sources) >= 8
    plain.subjects.register_entity("kaz", name="Kazakhstan", kind="sovereign", country="KZ")
    for name in ("analyst-1", "analyst-2"):
        plain.users.add(name, role="analyst")

    with visiting(browser, plain, "analyst") as page:
        page.goto("/subject/assign?id=kaz")
        page.get_by_label("Last year").fill(str(year))
        page.get_by_label("Downloaded files").set_input_files(
            [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in files]
        )
        click(page, "Fill in", "button")
        expect(page.locator("#trial")).to_contain_text("Still possible")
        type_what_is_missing(page, plain.calculations.example("raex-sovereign"), held.missing)
        click(page, "Calculate", "button")
        assert page.get_by_role("alert").all_inner_texts() == []
        expect(page.locator("#result")).to_contain_text("Indicated")
        page.get_by_label("Rationale").fill("A first rating.")
        if year < 2024:
            page.get_by_text("Date, approver and disclosures").click()
            page.get_by_label("Reason for the exception").fill("No later statistics are at hand.")
        click(page, "Put to committee", "button")
        click(page, "Submit to a committee")
        page.get_by_label("Chair", exact=True).select_option("analyst-1")
        page.locator('[name="member:analyst-2"]').check()
        with page.expect_navigation():
            page.get_by_role("button", name="Submit").click()
        expect(page.get_by_role("main")).to_contain_text("Yet to vote")

    cases = plain.acting_as("analyst-9", "analyst").cases
    (case,) = cases.list().items
    (item,) = cases.paper(case.id).items
    assert case.status == "in_committee"
    assert item.preview.basis.sources == held.sources
    for path in held.sources:
        stored, given = value_at(item.preview.basis.inputs, path), value_at(held.inputs, path)
        if isinstance(given, dict):
            assert {year: float(text) for year, text in stored.items()} == given
        else:
            assert float(stored) == given
