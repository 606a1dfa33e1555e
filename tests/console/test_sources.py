import io

import pytest
from openpyxl import load_workbook

from tests.calculations.downloads import wdi, weo
from tests.given import WHY, rated

ECONOMY = "raex-sovereign.economy"
TOOLS = "raex-sovereign.@"
FILES = [weo(last_actual="2024"), wdi("FB.AST.NPER.ZS", ["", "", "3", "3", "3", "4"])]


def sovereign(book, id, **economy):
    inputs = book.calculations.example("raex-sovereign")
    inputs["economy"] |= economy
    grade = book.calculations.calculate("raex-sovereign", inputs).indicated
    return rated(book, id, "sovereign", grade, methodology="raex-sovereign", inputs=inputs).id


@pytest.fixture
def review(analyst, plain):
    return analyst.open(f"/ratings/{sovereign(plain, 'north')}/actions/affirm")


def test_downloads_fill_a_blank_form_and_a_trial_run_says_what_is_still_possible(analyst, plain):
    plain.subjects.register_entity("it", name="It", kind="sovereign")
    blank = analyst.open("/subject/assign?id=it")
    assert blank.press("Fill in", statistics=FILES).beside(f"{TOOLS}.country") == "Is required"
    form = blank.press("Fill in", {f"{TOOLS}.country": "KAZ"}, statistics=FILES)
    assert not form.alert
    assert float(form.values[f"{ECONOMY}.debt_to_revenue_pct.2025"]) == 200
    assert "For 2025 this is an estimate or a forecast" in form.text
    assert "Distressed loans, %: the files give only 2022, 2023, 2024, 2025" in form.text
    assert form.values["raex-sovereign.banking.distressed_loans_pct.2025"] == "4"
    assert "Still possible" in form.all("//*[@id='trial']")[0]
    assert form.all("//*[@id='trial']//a")
    assert form.all("//button[@disabled]")[0] == "Continue"


def test_a_source_reaches_the_scorecard_unless_its_value_was_edited(review, plain):
    form = review.press("Fill in", {f"{TOOLS}.country": "KAZ"}, statistics=FILES)
    assert form.values[f"{ECONOMY}.bond_spread_pct"] == review.values[f"{ECONOMY}.bond_spread_pct"]
    own = {f"{TOOLS}.input": "economy.bond_spread_pct", f"{TOOLS}.source": "The exchange"}
    form = form.press("Give this source", own | {f"{ECONOMY}.unemployment_pct": "6"})
    assert (
        "Edited, so no longer from" in form.all(f"//*[@id='about-{ECONOMY}.unemployment_pct']")[0]
    )
    page = form.record(WHY, deviation="Too early to move.")
    sources = plain.ratings.explain("north").basis.sources
    assert sources["economy.bond_spread_pct"].source == "The exchange"
    assert "World Economic Outlook" in sources["economy.debt_to_gdp_pct"].source
    assert "economy.unemployment_pct" not in sources
    assert "The exchange" in page.follow("Full scorecard").all("//*[@id='sources']//td")
    page.follow("Affirm").record(WHY, deviation="Still too early.")
    again = plain.ratings.explain("north").basis
    assert (again.inputs_reused, again.sources) == (True, sources)


def test_the_form_goes_out_as_a_workbook_and_comes_back_edited(review):
    saved = review.press("Download as a workbook", {f"{ECONOMY}.bond_spread_pct": "2,71"}).response
    workbook = load_workbook(io.BytesIO(saved.content))
    (cell,) = [c for sheet in workbook for row in sheet.iter_rows() for c in row if c.value == 2.71]
    cell.value = 3.14
    workbook.save(edited := io.BytesIO())
    form = review.press("Load", upload=("inputs.xlsx", edited.getvalue()))
    assert form.all("//*[@data-changed]/@name") == [f"{ECONOMY}.bond_spread_pct"]
    assert form.values[f"{ECONOMY}.bond_spread_pct"] == "3.14"


def test_peers_stand_side_by_side_and_are_chosen_by_name(analyst, plain):
    north = sovereign(plain, "north", unemployment_pct="4.4")
    sovereign(plain, "south", unemployment_pct="9.9")
    row = "//tr[starts-with(th, 'Unemployment, %')]/td"
    both = analyst.open(f"/ratings/{north}").follow("Full scorecard").follow("Peers")
    assert both.all(row) == ["4.4", "9.9"]
    assert both.follow(f"Leave out {north}").all(row) == ["9.9"]
    assert analyst.open(f"{both.path}?ratings=south&add=invented+north").all(row) == ["9.9", "4.4"]
    assert "Did you mean" in analyst.open(f"{both.path}?add=nor").beside("add")


@pytest.mark.parametrize("junk", ["<b>\0", "1e999999999", "9" * 5000])
def test_every_button_answers_junk_with_the_form_as_it_was_typed(review, junk):
    spread = f"{ECONOMY}.bond_spread_pct"
    fields = [
        spread,
        f"{TOOLS}sources",
        *(f"{TOOLS}.{name}" for name in ("country", "year", "source")),
    ]
    typed = dict.fromkeys(fields, junk) | {f"{TOOLS}.input": "economy.bond_spread_pct"}
    for button, files in [
        ("Download as a workbook", {}),
        ("Give this source", {}),
        ("Fill in", {"statistics": FILES}),
        ("Load", {"upload": ("inputs.xlsx", junk.encode())}),
    ]:
        answer = review.press(button, typed, **files)
        assert answer.status == 200, button
        assert answer.values[spread][:3] == junk[:3], button
        assert answer.alert or button == "Give this source", button
