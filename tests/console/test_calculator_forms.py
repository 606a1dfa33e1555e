import json

import pytest
import yaml

from tests.given import WHY, actions, bond, entity, issue, rated

BOND = "/ratings/bond.acra-national/actions"
KINDS = {"acra-ifi": "ifi", "raex-sovereign": "sovereign", "raex-corporate": "nonfinancial"}


def upload(data):
    return "inputs.json", json.dumps(data).encode()


def assigning(analyst, book, methodology):
    if methodology == "acra-issue":
        rated(book, "works", "nonfinancial", "BB+(RU)", sca="bb+")
        return analyst.open(f"/subject/assign?id={issue(book, issuer='works')}")
    return analyst.open(f"/subject/assign?id={entity(book, 'it', KINDS[methodology])}")


def indicated(screen):
    return screen.all("//*[@id='result']//dd")[0]


@pytest.mark.parametrize("methodology", ["acra-issue", *KINDS])
def test_inputs_pass_through_the_form_unchanged_from_a_file_and_from_the_last_decision(
    analyst, plain, methodology
):
    example = plain.calculations.example(methodology)
    expected = plain.calculations.calculate(methodology, example)
    blank = assigning(analyst, plain, methodology)
    assert blank.all("//button[@disabled]") == ["Continue", "Put to committee"]
    loaded = blank.press("Load", upload=("inputs.yaml", yaml.safe_dump(example).encode()))
    assert not loaded.alert
    assert loaded.all("//*[@id='trace']//tbody/tr/th") == [step.name for step in expected.steps]
    assert loaded.values["grade"] == (expected.indicated or "")
    page = loaded.record(WHY, grade=expected.indicated or "BB")
    (rating,) = plain.ratings.list(methodology=methodology).items
    basis = plain.ratings.explain(rating.id).basis
    assert (basis.inputs, basis.calculation) == (example, expected)
    page.follow("Affirm").record(WHY)
    again = plain.ratings.explain(rating.id).basis
    assert (again.inputs_reused, again.calculation) == (True, expected)


def test_what_the_book_knows_is_shown_and_not_asked_for(analyst, plain):
    blank = assigning(analyst, plain, "acra-issue")
    assert blank.all("//*[@class='from-book']/strong") == ["nonfinancial", "BB+(RU)", "bb+"]
    assert "acra-issue.issuer.rating" not in blank.values
    example = plain.calculations.example("acra-issue")
    example["issuer"]["rating"] = "AAA(RU)"
    loaded = blank.press("Load", upload=upload(example))
    assert "The book's value replaces AAA(RU)" in loaded.text
    assert not loaded.alert


def test_a_member_that_names_its_entity_takes_its_grade_from_the_book(analyst, plain):
    rated(plain, "north", "sovereign", "AA", scale="acra-international")
    example = plain.calculations.example("acra-ifi")
    form = assigning(analyst, plain, "acra-ifi").press("Load", upload=upload(example))
    form = form.press("Calculate", {"acra-ifi.members.0.entity": "north"})
    assert form.all("//*[@class='from-book']/strong") == ["AA"]
    form.record(WHY, grade=indicated(form))
    assert [each.rating for each in plain.ratings.situation("it").rests_on] == [
        "north.acra-international"
    ]


def test_sections_rows_and_variants_are_added_and_removed_without_losing_entries(analyst, plain):
    form = assigning(analyst, plain, "acra-issue")
    form = form.press("Add Recovery", {"acra-issue.instrument.class": "senior_unsecured"})
    claims, funds = "acra-issue.recovery.claims", "acra-issue.recovery.funds"
    form = form.press("Add to Claims", {f"{claims}.0.amount": "1"})
    form = form.press("Remove Claims 1", {f"{claims}.1.amount": "900", f"{claims}.1.rank": "1"})
    assert (form.values[claims], form.values[f"{claims}.0.amount"]) == ("1", "900")
    form = form.press("Calculate", {f"{funds}.method": "dcf", f"{claims}.0.rated": "yes"})
    assert form.beside(f"{funds}.discount_rate_pct") == "Is required"
    typed = {f"{funds}.cash_flows.0": "550", f"{funds}.discount_rate_pct": "10"}
    form = form.press(
        "Calculate",
        typed
        | {
            "acra-issue.issuer.only_senior_unsecured_debt": "no",
            "acra-issue.instrument.weak_structure": "yes",
        },
    )
    assert claims not in form.press("Remove Recovery").values
    form.record(WHY)
    assert plain.ratings.situation("bond").inputs["recovery"] == {
        "claims": [{"rank": 1, "amount": "900", "rated": True}],
        "funds": {"method": "dcf", "cash_flows": ["550"], "discount_rate_pct": "10"},
    }


def test_every_fault_appears_beside_its_field_and_no_blank_is_dropped(analyst, plain):
    example = plain.calculations.example("raex-sovereign")
    form = assigning(analyst, plain, "raex-sovereign").press("Load", upload=upload(example))
    debt, rate = "raex-sovereign.economy.debt_to_gdp_pct", "raex-sovereign.economy.unemployment_pct"
    typed = {rate: "101", "raex-sovereign.banking.roa_pct": "", f"{debt}.2025": "much"}
    refused = form.press("Calculate", typed)
    assert "finite number" in refused.beside(f"{debt}.2025")
    assert "Economy › Debt to GDP, %, 2025" in refused.all("//*[@role='alert']//a")
    assert "at most 100" in refused.beside(rate)
    assert refused.beside("raex-sovereign.banking.roa_pct") == "Is required"
    assert refused.values[rate] == "101"
    assert refused.all("//nav[@class='index']/a[span]") == [
        "Figures by year 1 fault",
        "Economy 1 fault",
        "Banking 1 fault",
    ]
    gap = form.press("+ Add 2026").press("Calculate", {f"{debt}.2025": "", f"{debt}.2026": "1"})
    assert "must miss no year" in gap.beside(debt).lower()


def test_one_press_adds_a_year_to_every_series_and_what_changed_is_marked(analyst, plain):
    example = plain.calculations.example("raex-sovereign")
    grade = plain.calculations.calculate("raex-sovereign", example).indicated
    rating = rated(plain, "it", "sovereign", grade, methodology="raex-sovereign", inputs=example).id
    form = analyst.open(f"/ratings/{rating}/actions/affirm")
    assert not form.all("//*[@data-changed]")
    form = form.press("+ Add 2026")
    assert (
        sum(name.endswith(".2026") for name in form.values)
        == len(form.all("//*[@id='by-year']//tbody/tr"))
        >= 12
    )
    debt, rate = "raex-sovereign.economy.debt_to_gdp_pct", "raex-sovereign.economy.unemployment_pct"
    same = f"{float(form.values[f'{debt}.2025']):.2f}".replace(".", ",")
    form = form.press("Calculate", {f"{debt}.2026": "54,5", f"{debt}.2025": same, rate: "7 %"})
    assert form.all("//*[@data-changed]/@name") == [f"{debt}.2026", rate]
    assert form.all("//p[@class='was']") == ["New", f"Was {example['economy']['unemployment_pct']}"]
    form.record(WHY, deviation="Unchanged on balance." if indicated(form) != grade else "")
    economy = plain.ratings.situation(rating).inputs["economy"]
    assert (economy["debt_to_gdp_pct"]["2026"], economy["unemployment_pct"]) == ("54.5", "7")


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("54,5", "54.5"),
        ("0,125", "0.125"),
        ("1\N{NO-BREAK SPACE}234,567", "1234.567"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1,234,567", "1234567"),
        ("(3.2)", "-3.2"),
        ("\N{MINUS SIGN}3", "-3"),
        ("54,500", "write 54500 or 54.500"),
        ("53%", "number"),  # it is no percentage, so this may mean 53 or 0.53
        ("1,2,3", "number"),
    ],
)
def test_a_number_is_read_as_people_write_it_or_else_refused(analyst, plain, typed, read):
    example = plain.calculations.example("raex-corporate")
    form = assigning(analyst, plain, "raex-corporate").press("Load", upload=upload(example))
    form = form.press("Calculate", {"raex-corporate.fcf": typed})
    if read[0].isalpha():
        assert read in form.beside("raex-corporate.fcf")
    else:
        form.record(WHY, grade="BB")
        assert plain.ratings.situation("it").inputs["fcf"] == read


def test_a_file_that_does_not_fit_is_refused_whole_and_what_was_typed_stays(analyst, plain):
    form = assigning(analyst, plain, "acra-issue")
    for file, told in [
        (upload({"instrumnet": {}}), "Did you mean instrument?"),
        (upload({"instrument": {"class": ["secured"]}}), "must be a single value"),
        (upload({"recovery": {"claims": 3, "funds": {"method": "guess"}}}), "must be one of"),
        (upload([1]), "mapping"),
        (("inputs.json", b"{"), "line 1"),
    ]:
        refused = form.press("Load", {"acra-issue.instrument.class": "subordinated"}, upload=file)
        assert told in refused.alert
        assert refused.values["acra-issue.instrument.class"] == "subordinated"


def test_nothing_is_confirmed_on_a_result_that_the_page_did_not_show(analyst, plain):
    rated(plain)
    bond(plain)
    form = analyst.open(f"{BOND}/revise")
    assert indicated(form) == "A(RU)"
    edited = form.record(WHY | {"acra-issue.instrument.class": "subordinated"}, grade="BBB(RU)")
    assert "result-seen" in edited.alert
    assert indicated(edited) != "A(RU)"
    plain.actions.revise("bank", "AA(RU)", **WHY)
    assert "result-seen" in edited.record().alert
    assert actions(plain, "bond") == ["assign"]


def test_after_catching_up_the_decision_rests_on_the_inputs_that_the_page_showed(analyst, plain):
    rated(plain)
    bond(plain)
    form = analyst.open(f"{BOND}/revise")
    junior = {"instrument": {"class": "subordinated"}}
    plain.actions.revise("bond", "B(RU)", inputs=junior, deviation="Weak terms.", **WHY)
    stale = form.record(WHY, grade="A(RU)")
    assert not stale.press("I have read it").record().alert
    assert plain.ratings.explain("bond").basis.calculation.indicated == indicated(form) == "A(RU)"


def test_a_grade_outside_the_range_asks_for_a_reason(analyst, plain):
    rated(plain)
    bond(plain)
    form = analyst.open(f"{BOND}/revise")
    assert form.all("//*[@id='deviation'][@hidden]")
    asked = form.record(WHY, grade="AAA(RU)")
    assert "deviation-needs-reason" in asked.alert
    assert asked.all("//*[@id='deviation'][not(@hidden)]")
    page = asked.record(deviation="The state stands behind it.", exception="It is in law.")
    assert "deviation Indicated A(RU). The state stands behind it." in page.text


def test_a_scorecard_shows_the_stored_calculation_and_what_would_change_the_grade(analyst, plain):
    example = plain.calculations.example("acra-ifi")
    rating = rated(plain, "fund", "ifi", "BBB", methodology="acra-ifi", inputs=example).id
    card = analyst.open(f"/ratings/{rating}").follow("Scorecard")
    assert {"21.9512", "Republic of Northland"} <= {*card.all("//dd")}
    assert analyst.client.get(card.all("//a[.='Download the inputs']/@href")[0]).json() == example
    change = plain.calculations.sensitivity("acra-ifi", example).up.changes[0]
    assert change.path == "business_profile.adjustments.structure"
    first = card.follow("What would change the grade?").all("//td")[:3]
    assert first == ["Business profile › Adjustments › Structure", change.present, change.value]
