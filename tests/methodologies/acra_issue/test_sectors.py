"""Sections 4 to 8: each sector's rules for each class."""

import pytest

from tests.methodologies.acra_issue.builders import (
    company,
    grades,
    issue,
    party,
    recovering,
    refusal,
    warnings,
)


@pytest.mark.parametrize(
    ("sca", "class_", "published"),
    [
        ("a", "senior_unsecured", "A"),
        ("a", "subordinated", "BBB"),
        ("a", "core_capital", "BB+"),
        ("a-", "senior_unsecured", "A"),
        ("a-", "subordinated", "BBB"),
        ("a-", "core_capital", "BB"),
    ],
)
def test_acras_published_ratings_of_sovcombank_come_out(sca, class_, published):
    """The ratings are ACRA's, from its press releases 660 (SCA a) and 1144 (SCA a-)."""
    assert grades(issue(party("bank", "A", sca), class_)) == published


@pytest.mark.parametrize(
    ("class_", "facts", "expected"),
    [
        ("secured", {}, "AA+ [AA] AA"),
        ("secured", {"operating_surety_pct": 0}, "AA+ [AA] AA"),
        ("senior_unsecured", {}, "AA"),
        ("senior_unsecured", {"operating_surety_pct": 80}, "AA"),
        ("senior_unsecured", {"operating_surety_pct": 79.99}, "A"),
        ("senior_unsecured", {"operating_surety_pct": 0}, "A"),
        ("subordinated", {}, "A"),
        ("core_capital", {}, "BBB-"),
        ("core_capital", {"capital_adequacy": "strong"}, "BBB-"),
        ("core_capital", {"capital_adequacy": "adequate"}, "BBB-"),
        ("core_capital", {"capital_adequacy": "satisfactory"}, "BBB-"),
        ("core_capital", {"capital_adequacy": "weak"}, "BBB- [BBB-] BB"),
        ("core_capital", {"capital_adequacy": "critical"}, "BBB- [BBB-] BB"),
    ],
)
def test_a_banks_debt_follows_table_2(class_, facts, expected):
    assert grades(issue(party("bank", "AA", "a+", **facts), class_)) == expected


@pytest.mark.parametrize("class_", ["secured", "senior_unsecured"])
@pytest.mark.parametrize("term", ["may_be_written_off", "may_cancel_coupon"])
@pytest.mark.parametrize("facts", [{}, {"operating_surety_pct": 79}])
def test_a_banks_senior_debt_that_absorbs_losses_is_in_category_vi(class_, term, facts):
    bank = party("bank", "AA", "a", **facts)
    assert grades(issue(bank, class_, **{term: True})) == "BB+"
    assert "§3 is followed instead" in warnings(issue(bank, class_, **{term: True}))
    compensated = issue(bank, class_, compensator_rating="AA(RU)", **{term: True})
    assert grades(compensated) == "AA- [AA-] A"
    assert refusal(issue(party("bank", "AA"), class_, **{term: True})).rule.name == "sca-needed"


def test_a_banks_subordinated_debt_reaches_category_vi_only_if_it_may_cancel_its_coupon():
    cancellable = issue(party("bank", "AA", "a"), "subordinated", may_cancel_coupon=True)
    assert grades(cancellable) == "A [A] BB+"
    assert "Table 2 goes by class" in warnings(cancellable)
    assert grades(issue(party("bank", "AA"), "subordinated", may_cancel_coupon=True)) == "A"
    assert grades(issue(party("bank", "AA", "a"), "subordinated", may_be_written_off=True)) == "A"


@pytest.mark.parametrize("terms", [{"may_be_written_off": True}, {"coupon_deferral_years": 7}])
def test_the_terms_of_a_regions_debt_only_warn(terms):
    inputs = issue(party("regional", "A", "a"), **terms)
    assert grades(inputs) == "A"
    assert "§6 rates all of a region's debt" in warnings(inputs)
    assert warnings(issue(party("regional", "A", "a"))) == ""


@pytest.mark.parametrize(
    ("issuer", "class_", "on_time", "deferrable"),
    [
        (party("bank", "A"), "senior_unsecured", "A", "A [A] BBB"),
        (party("bank", "A"), "subordinated", "BBB", "BBB"),
        (party("bank", "A", "a"), "core_capital", "BB+", "BB+"),
        (company("A"), "secured", "A+ [A] A", "A+ [A] BBB"),
    ],
)
def test_a_deferrable_coupon_lets_the_committee_go_three_notches_down(
    issuer, class_, on_time, deferrable
):
    assert grades(issue(issuer, class_, coupon_deferral_years=0)) == on_time
    assert grades(issue(issuer, class_, coupon_deferral_years=0.5)) == deferrable


@pytest.mark.parametrize(("surety_pct", "expected"), [(80, "A+ [A] A"), (79.9, "A")])
def test_category_i_may_go_above_par_unless_the_holding_company_is_uncovered(surety_pct, expected):
    inputs = issue(party("leasing", "A", operating_surety_pct=surety_pct), recovery=recovering(80))
    assert grades(inputs) == expected
    assert ("§7 stops" in warnings(inputs)) == (surety_pct == 80)


def test_tranched_debt_is_refused_and_no_answer_warns_only_where_it_is_likely():
    bank = party("bank", "A")
    assert refusal(issue(bank, tranched=True)).rule.name == "tranched-debt"
    assert "tranched is not answered" in warnings(issue(bank, "subordinated"))
    assert warnings(issue(bank, "subordinated", tranched=False)) == warnings(issue(bank)) == ""


@pytest.mark.parametrize(("pct", "warns"), [(80, True), (60, True), (40, False)])
def test_subordinated_debt_warns_where_table_1_overrules_table_5(pct, warns):
    inputs = issue(company("A"), "subordinated", recovery=recovering(pct))
    assert grades(inputs) == "A-"
    assert ("category III at best" in warnings(inputs)) == warns


@pytest.mark.parametrize(
    ("pct", "expected", "warns"), [(80, "A", True), (60, "A", True), (40, "A-", False)]
)
def test_uncovered_debt_warns_where_it_does_better_than_subordinated_debt(pct, expected, warns):
    inputs = issue(company("A", operating_surety_pct=79), recovery=recovering(pct))
    assert grades(inputs) == expected
    assert ("claims rank ahead" in warnings(inputs)) == warns


@pytest.mark.parametrize("class_", ["secured", "senior_unsecured"])
def test_a_regions_debt_equals_its_rating_with_no_uplift(class_):
    assert grades(issue(party("regional", "A"), class_, compensator_rating="AAA(RU)")) == "A"


@pytest.mark.parametrize(
    ("sector", "class_", "rule"),
    [
        ("regional", "subordinated", "regional-instrument-class"),
        ("regional", "core_capital", "regional-instrument-class"),
        ("regional", "perpetual", "regional-instrument-class"),
        ("regional", "convertible", "regional-instrument-class"),
        ("bank", "perpetual", "bank-instrument-class"),
        ("bank", "convertible", "bank-instrument-class"),
        ("nonfinancial", "core_capital", "core-capital-banks-only"),
        ("insurance", "core_capital", "core-capital-banks-only"),
        ("leasing", "core_capital", "core-capital-banks-only"),
        ("ifi", "senior_unsecured", "sector-in-scope"),
        ("sovereign", "senior_unsecured", "sector-in-scope"),
        ("other", "senior_unsecured", "sector-in-scope"),
    ],
)
def test_a_class_that_the_sector_does_not_have_is_refused(sector, class_, rule):
    assert refusal(issue(party(sector, "A", "a"), class_)).rule.name == rule


def test_notching_stops_at_the_ends_of_the_scale():
    assert grades(issue(party("bank", "AAA"), "secured")) == "AAA"
    assert grades(issue(party("bank", "CCC"), "subordinated", weak_structure=True)) == "C"


def test_a_companys_secured_debt_is_category_i_at_any_rating():
    assert grades(issue(company("B"), "secured")) == "B+ [B] B"


def test_the_simplified_approach_ends_at_bbb_minus():
    assert grades(issue(company("BBB-"), recovery=recovering(0))) == "BBB-"
    assert grades(issue(company("BB+"), recovery=recovering(0))) == "B+"


@pytest.mark.parametrize("factor", ["debt_load", "debt_service", "liquidity"])
@pytest.mark.parametrize(("category", "expected"), [(3, "A"), (4, "A [A] BBB+"), (5, "A [A] BBB+")])
def test_a_factor_in_category_4_or_5_allows_two_notches_down(factor, category, expected):
    assert grades(issue(company("A", **{f"{factor}_category": category}))) == expected


@pytest.mark.parametrize(("pledged", "expected"), [(50, "A"), (50.01, "A [A] BBB+")])
def test_pledging_over_half_of_the_assets_allows_two_notches_down(pledged, expected):
    assert grades(issue(company("A", pledged_assets_pct=pledged))) == expected


@pytest.mark.parametrize("sector", ["nonfinancial", "insurance", "leasing"])
def test_a_plain_debt_structure_that_will_not_change_needs_no_waterfall(sector):
    plain = party(sector, "BB", only_senior_unsecured_debt=True)
    assert grades(issue(plain, recovery=recovering(0))) == "BB"
    for change in ({"debt_structure_change_expected": True}, {"operating_surety_pct": 79}):
        assert refusal(issue(plain | change)).rule.name == "recovery-needed"


@pytest.mark.parametrize("class_", ["secured", "senior_unsecured"])
@pytest.mark.parametrize(
    "issuer",
    [party("insurance", "AA"), party("leasing", "AA"), company("AA", operating_surety_pct=79.99)],
)
def test_insurers_lessors_and_uncovered_holdings_take_the_detailed_approach(issuer, class_):
    assert refusal(issue(issuer, class_)).rule.name == "recovery-needed"
    assert grades(issue(issuer, class_, recovery=recovering(20))) == "A+"


LOSS_TERMS = [
    {"class_": "convertible"},
    {"class_": "secured", "may_be_written_off": True},
    {"class_": "senior_unsecured", "may_cancel_coupon": True},
    {"class_": "subordinated", "may_be_written_off": True},
]


@pytest.mark.parametrize("terms", LOSS_TERMS)
def test_debt_that_can_lose_without_a_default_is_five_notches_under_the_sca(terms):
    assert grades(issue(company("A", "bbb+"), **terms)) == "BB-"
    assert refusal(issue(company("A"), **terms)).rule.name == "sca-needed"


@pytest.mark.parametrize("terms", LOSS_TERMS)
def test_compensation_counts_from_the_partys_own_rating_up(terms):
    assert grades(issue(company("A"), compensator_rating="A(RU)", **terms)) == "A- [A-] BBB"
    assert grades(issue(company("A", "a"), compensator_rating="A-(RU)", **terms)) == "BB+"


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        (issue(company("A")), "A+ [A] A"),
        (issue(company("A"), "secured"), "A+ [A] A"),
        (issue(party("bank", "A", operating_surety_pct=10)), "A+ [BBB] BBB"),
        (issue(party("bank", "A"), may_cancel_coupon=True), "A- [A-] BBB"),
        (issue(party("bank", "A"), "subordinated"), "BBB"),
        (issue(party("leasing", "A"), recovery=recovering(20)), "A+ [BBB+] BBB+"),
    ],
)
def test_compensated_senior_debt_may_be_one_notch_over_the_party(inputs, expected):
    compensated = inputs["instrument"] | {"compensator_rating": "A(RU)"}
    assert grades(inputs | {"instrument": compensated}) == expected


@pytest.mark.parametrize(
    ("years", "stopper", "expected", "unlisted"),
    [
        (None, False, "AA-", False),
        (0, True, "AA-", False),
        (0.01, True, "A+", False),
        (1, True, "A+", False),
        (1, False, "A", False),
        (1.01, True, "A [A] BBB", True),
        (1.01, False, "A [A] BBB", True),
        (5, False, "A [A] BBB", True),
        (5.01, True, "A [A] BBB", True),
        (5.01, False, "BBB", False),
    ],
)
def test_a_perpetual_follows_table_3(years, stopper, expected, unlisted):
    terms = {"coupon_deferral_years": years, "dividend_stopper": stopper}
    inputs = issue(company("AA", "aa-"), "perpetual", **terms)
    assert grades(inputs) == expected
    assert ("Table 3 has no row" in warnings(inputs)) == unlisted


def test_unlisted_terms_reach_category_vi_only_if_there_is_an_sca_and_it_is_lower():
    assert grades(issue(company("AA"), "perpetual", coupon_deferral_years=3)) == "A"
    assert grades(issue(company("BBB", "aa"), "perpetual", coupon_deferral_years=3)) == "BB"


@pytest.mark.parametrize(
    "terms",
    [{"may_cancel_coupon": True}, {"may_be_written_off": True}, {"coupon_deferral_years": 9}],
)
def test_compensation_wins_over_the_last_row_of_table_3(terms):
    assert grades(issue(company("AA", "aa-"), "perpetual", **terms)) == "BBB"
    compensated = issue(company("AA"), "perpetual", compensator_rating="AA(RU)", **terms)
    assert grades(compensated) == ("AA-" if "coupon_deferral_years" in terms else "AA- [AA-] A")


@pytest.mark.parametrize(("pct", "expected"), [(100, "A-"), (20, "BBB+")])
def test_a_perpetual_takes_the_worse_of_its_terms_and_its_recovery(pct, expected):
    assert grades(issue(company("A"), "perpetual", recovery=recovering(pct))) == expected


def test_table_3_alone_warns_outside_the_simplified_approach():
    assert warnings(issue(company("BBB-"), "perpetual")) == ""
    assert "simplified approach" in warnings(issue(company("BB+"), "perpetual"))
    assert "simplified approach" in warnings(issue(party("insurance", "AA"), "perpetual"))
    assert warnings(issue(company("BB+"), "perpetual", recovery=recovering(60))) == ""
