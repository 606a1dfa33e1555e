import json
import re
from io import BytesIO
from zipfile import ZipFile

import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from ratingbook.domain.methodologies.fields import put, value_at
from tests.calculations.downloads import YEARS, text, wdi, weo, weo_rows, xlsx
from tests.given import WHY, entity
from tests.shared import SHARED, needs_shared

DEBT, LOANS = "economy.debt_to_gdp_pct", "banking.distressed_loans_pct"
NPL = "FB.AST.NPER.ZS"


@pytest.fixture
def prefill(calculations):
    def run(*files, country="KAZ", year=2025):
        return calculations.prefill("raex-sovereign", files, country=country, year=year)

    return run


def test_it_scales_derives_and_says_where_each_input_came_from(prefill):
    found = prefill(weo(), wdi("FI.RES.TOTL.CD", ["1.5E+11"] * 6))

    economy = found.inputs["economy"]
    assert economy["debt_to_gdp_pct"] == dict(zip(YEARS, (40.5, 41, 42, 43, 44, 50), strict=True))
    assert economy["debt_to_revenue_pct"]["2025"] == 200
    assert (economy["reserves_to_gdp_pct"], economy["reserves_to_debt_pct"]) == (12.5, 25)
    assert found.inputs["structure"]["population"]["2020"] == 9_125_000
    source = found.sources[DEBT]
    assert (source.source, source.date) == ("IMF, World Economic Outlook", "2026-04")
    assert source.note == "GGXWDG_NGDP, from weo.xls."
    assert found.warnings == []


def test_what_it_lists_as_missing_is_all_that_a_calculation_still_needs(prefill, calculations):
    found, example = prefill(weo()), calculations.example("raex-sovereign")
    assert not set(found.missing) & set(found.sources)

    for path in found.missing:
        put(found.inputs, path, value_at(example, path))

    assert calculations.calculate("raex-sovereign", found.inputs).indicated


@pytest.mark.parametrize("blank", ["", "..", "n/a", "--"])
def test_a_series_with_a_year_missing_is_left_with_the_years_that_were_found(prefill, blank):
    found = prefill(wdi(NPL, ["1", "2", blank, "4", "5", "6"]))

    assert (found.inputs, LOANS in found.missing) == ({}, True)
    assert found.partial == {LOANS: {"2020": 1, "2021": 2, "2023": 4, "2024": 5, "2025": 6}}


@pytest.mark.parametrize(("last_actual", "years"), [("2024", "2025"), ("2023", "2024, 2025")])
def test_a_forecast_is_marked_in_the_source_and_the_warnings(prefill, last_actual, years):
    found = prefill(weo(last_actual=last_actual))

    assert f"For {years} this is an estimate" in found.sources[DEBT].note
    assert any(warning.startswith(f"{DEBT}: For {years}") for warning in found.warnings)


def test_the_portals_file_does_not_mark_forecasts_and_the_result_says_so(prefill):
    rows = [
        ["DATASET", "SERIES_CODE", "COUNTRY", "INDICATOR", "SCALE", "2025"],
        ["IMF.RES:WEO(9.0.0)", "KAZ.LUR.A", "Kazakhstan, Republic of", "", "Units", "4.8"],
    ]
    found = prefill(weo(edition="April 2022"), ("portal.csv", text(rows)))

    assert found.inputs["economy"]["unemployment_pct"] == 4.8
    assert "portal.csv does not mark them" in found.sources["economy.unemployment_pct"].note


@pytest.mark.parametrize("order", [1, -1])
def test_the_later_edition_wins_and_an_earlier_one_fills_its_gaps(prefill, order):
    old = wdi(NPL, ["1"] * 6, "2025-12-31", "z-old.csv")
    new = wdi(NPL, ["", *["2"] * 5], "01.02.2026", "a-new.csv")

    found = prefill(*[old, new][::order])

    assert list(value_at(found.inputs, LOANS).values()) == [1, 2, 2, 2, 2, 2]
    note = found.sources[LOANS].note
    assert "a-new.csv (2026-02-01) gives 2 and z-old.csv (2025-12-31) gives 1" in note
    assert f"a-new.csv lacks {NPL} for 2020" in note


def saved_by_excel(thousands):
    def number(cell):
        is_number = cell[:1].isdigit() and "." in cell
        return (
            cell.replace(",", "_").replace(".", ",").replace("_", thousands) if is_number else cell
        )

    return [[number(cell) for cell in row] for row in weo_rows()]


def points_lost():
    """As an Excel that groups thousands with a point opens the IMF's text."""

    def opened(cell):
        return int(cell.replace(".", "")) if re.fullmatch(r"[1-9]\d?\.\d{3}", cell) else cell

    return xlsx(Data=[[*map(opened, row)] for row in weo_rows()])


def zipped(**members):
    out = BytesIO()
    with ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        weo(codes=False)[1],
        text(weo_rows(), ",", "utf-8-sig"),
        text(saved_by_excel(""), ";", "cp1252"),
        text(saved_by_excel("."), "\t"),
        text(saved_by_excel("\xa0"), ";"),
        xlsx(Notes=[["Kept for the committee"]], Data=[["A title"], [], *weo_rows()]),
        zipped(
            data=weo()[1], Metadata_Country=b"Country Code,Region,IncomeGroup\nKAZ,Asia,Upper\n"
        ),
    ],
    ids=["no codes", "csv", "decimal commas", "thousands points", "spaces", "xlsx", "zip"],
)
def test_every_form_of_a_file_gives_the_same_inputs(prefill, content):
    reserves = wdi("FI.RES.TOTL.CD", ["150000000000"] * 6)
    assert prefill(("saved", content), reserves).inputs == prefill(weo(), reserves).inputs


NEW_ESTIMATE = "Governance estimate (approx. -2.5 to +2.5)"


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "S": [
                ["code", "year", "indicator", "pctrank", "estimate"],
                ["KAZ", 2025, "rl", 9, -0.45],
            ]
        },
        {
            "rl": [
                ["Economy (code)", "Year", "Governance dimension", NEW_ESTIMATE],
                ["KAZ", 2025, "rl", -0.45],
            ]
        },
        {
            "RuleofLaw": [
                ["", "", 2024, 2024, 2025, 2025],
                ["Country/Territory", "Code", "Estimate", "Rank", "Estimate", "Rank"],
                ["Kazakhstan", "KAZ", 0.3, 50, -0.45, 36],
            ]
        },
        {
            "Data": [
                ["Country Name", "Time", "Rank [RL.PER.RNK]", "Rule of Law: Estimate [RL.EST]"],
                ["Kazakhstan", 2025, 36, -0.45],
            ]
        },
        {
            "Data": [
                ["Series Code", "Country Code", "2025 [YR2025]"],
                ["GOV_WGI_RL.SC", "KAZ", 36],
                ["GOV_WGI_RL.EST", "KAZ", -0.45],
            ]
        },
        {
            "Data": [
                ["Series Name", "Series Code", "Time", "Germany [DEU]", "Kazakhstan [KAZ]"],
                ["Rule of Law: Estimate", "RL.EST", 2025, 1.5, -0.45],
            ]
        },
    ],
)
def test_each_layout_of_the_governance_indicators(prefill, sheets):
    assert prefill(("wgi.xlsx", xlsx(**sheets))).inputs == {"institutions": {"rule_of_law": -0.45}}


@pytest.mark.parametrize(
    ("name", "code", "other"),
    [
        ("Russia", "RUS", "BLR"),
        ("Korea", "KOR", "PRK"),
        ("Republic of Congo", "COG", "COD"),
        ("Democratic Republic of the Congo", "COD", "COG"),
        ("Guinea", "GIN", "GNB"),
        ("Côte d'Ivoire", "civ", "GHA"),
        ("St. Lucia", "LC", "KNA"),
        ("Kosovo", "UVK", "SRB"),
    ],
)
def test_a_report_with_no_codes_is_matched_by_the_countrys_name(prefill, name, code, other):
    report = weo(country=name, codes=False)
    assert DEBT in prefill(report, country=code).sources
    with pytest.raises(NotFound, match=f"no row for the country {other} in weo.xls"):
        prefill(report, country=other)


def test_the_datamappers_export_names_its_one_series_in_the_corner(prefill):
    rows = [["Unemployment rate (Percent)", 2024, 2025], [], ["Kazakhstan", "no data", 4.8]]

    found = prefill(("imf-dm-export.xlsx", xlsx(LUR=[*rows, [], ["©IMF, 2025"]])))

    assert found.inputs == {"economy": {"unemployment_pct": 4.8}}
    assert "For 2025 this is an estimate" in found.warnings[0]


def test_hyperinflation_is_not_taken_for_lost_decimal_points(prefill):
    rates = ["254.9", "438.1", "65374.1", "19906", "2355", "1588.5"]
    rows = [["ISO", "WEO Subject Code", *YEARS], ["KAZ", "PCPIPCH", *rates]]
    assert prefill(("weo.csv", text(rows))).inputs["economy"]["inflation_pct"]


def test_a_value_that_no_input_could_have_is_left_out(prefill):
    found = prefill(wdi(NPL, ["1"] * 5 + ["140"]))

    assert LOANS in found.missing
    assert "at most 100, not 140" in found.warnings[0]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (("notes.txt", b"Nothing,of\nuse,here\n"), "notes.txt holds no table of statistics"),
        (("empty.csv", b""), "empty.csv holds no table"),
        (wdi(NPL, ["1"] * 5 + ["high"]), f"wdi.csv, line 6: {NPL} for 2025: high is not a number"),
        (("cut.csv", wdi(NPL, ["1.25"] * 6)[1][:-14]), "line 6: the file ends in the middle"),
        (wdi(NPL, ["1"] * 7), "line 6: the row has more cells than the header"),
        (wdi(NPL, ["0.5", "0,5", "1", "1", "1", "1,234"]), "1,234 could be 1.234 or 1234"),
        (wdi(NPL, ["0.5", "3.25", *["7.123.456"] * 4]), "decimal points for thousands marks"),
        (("weo.xlsx", points_lost()), "line 2: GGXWDG_NGDP for 2020 is 40500 percent"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused_with_its_place(prefill, file, words):
    with pytest.raises(InvalidInput, match=words):
        prefill(file)


def test_only_a_sovereign_has_published_inputs(calculations):
    with pytest.raises(NotFound, match="No published statistics"):
        calculations.prefill("acra-ifi", [weo()], country="KAZ", year=2025)


@needs_shared
def test_a_countrys_code_is_found_in_any_case_and_width(prefill):
    name, content = weo()
    typed = content.decode("utf-16-le").replace("KAZ", "ｋａｚ").encode("utf-16")
    assert prefill((name, typed)).inputs == prefill(weo()).inputs


@needs_shared
@pytest.mark.parametrize("country", ["DEU", "KAZ", "ARM", "RUS"])
def test_real_downloads_give_what_a_separate_implementation_found(prefill, country):
    folder = SHARED / "data" / "macro"
    for name, countries in json.loads((folder / "expected.json").read_text("utf-8")).items():
        together = [*folder.glob("*.csv"), *folder.glob("*.xls*")]
        files = together if name == "together" else [folder / name]

        found = prefill(*files, country=country, year=2017)

        assert found.sources.keys() == countries[country].keys()
        for path, expected in countries[country].items():
            assert value_at(found.inputs, path) == pytest.approx(expected, abs=2e-6), path


def test_a_decision_takes_the_sources_as_they_are(book, prefill):
    found, example = prefill(weo()), book.calculations.example("raex-sovereign")
    for path in found.missing:
        put(found.inputs, path, value_at(example, path))
    grade = book.calculations.calculate("raex-sovereign", found.inputs).indicated
    under = {"methodology": "raex-sovereign", "inputs": found.inputs, "sources": found.sources}

    book.actions.assign(
        entity(book, "north", "sovereign"), grade, idempotency_key="once", **under, **WHY
    )

    assert book.ratings.explain("north").basis.sources == found.sources
