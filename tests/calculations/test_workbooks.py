"""Each workbook is edited and saved again by another library, as an analyst's spreadsheet would."""

from datetime import date
from io import BytesIO

import pytest
from openpyxl import load_workbook

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.governance.charters import BUILT_IN, built_in_calculator
from tests.given import WHY, entity

SOURCE = {"source": "=Ministry of finance", "date": "2026-02-01", "note": None}
UNEMPLOYMENT = "economy.unemployment_pct"


class Opened:
    def __init__(self, content):
        self.book = load_workbook(BytesIO(content))

    def cell(self, key, column="Value", sheet="Inputs"):
        rows = list(self.book[sheet].iter_rows())
        titles = [cell.value for cell in rows[4]]
        row = next(row for row in rows if row[titles.index("Key")].value == key)
        return row[titles.index(column)]

    def fill(self, sheet, rows):
        for number, row in enumerate(rows, 6):
            for column, value in enumerate(row, 1):
                self.book[sheet].cell(number, column, value)

    def saved(self):
        out = BytesIO()
        self.book.save(out)
        return "inputs.xlsx", out.getvalue()


@pytest.fixture
def example(calculations):
    def opened(methodology="raex-sovereign", **options):
        inputs = calculations.example(methodology)
        return Opened(calculations.workbook(methodology, inputs=inputs, **options))

    return opened


def faults(calculations, workbook):
    with pytest.raises(InvalidInput) as invalid:
        calculations.read_inputs(workbook.saved())
    return [str(fault) for fault in invalid.value.faults]


@pytest.mark.parametrize("methodology", BUILT_IN)
def test_inputs_come_back_as_they_went_out(calculations, example, methodology):
    back = calculations.read_inputs(example(methodology).saved())
    blank = calculations.read_inputs(("blank.xlsx", calculations.workbook(methodology)))

    assert (back.methodology, back.warnings) == (methodology, [])
    read = built_in_calculator(methodology).read_inputs
    assert read(back.inputs) == read(calculations.example(methodology))
    assert (blank.inputs, blank.warnings) == ({}, [])


def test_a_number_that_excel_cannot_hold_stays_exact(calculations):
    inputs = {"cash": "1/3", "ffo": "12345678901234567.25"}
    content = calculations.workbook("raex-corporate", inputs=inputs)
    assert calculations.read_inputs(Opened(content).saved()).inputs == inputs


def test_there_are_columns_for_every_year_that_the_longest_series_needs(calculations):
    inputs = {"structure": {"trade_balance_to_gdp_pct": {"2024": 1, "2025": 2}}}
    header = Opened(calculations.workbook("raex-sovereign", inputs=inputs)).book["Series"][5]
    assert [cell.value for cell in header if isinstance(cell.value, int)] == [*range(2020, 2027)]


def test_choices_are_lists_and_years_run_across(example):
    workbook = example()
    regime = workbook.cell("policy.exchange_rate_regime")
    (rule,) = (
        each
        for each in workbook.book["Inputs"].data_validations.dataValidation
        if regime.coordinate in each.sqref
    )
    listed = workbook.book["Choices"][rule.formula1.partition("!")[2].replace("$", "")]

    assert [cell.value for (cell,) in listed] == ["fixed", "pegged", "floating"]
    assert workbook.cell("economy.debt_to_gdp_pct", 2025, "Series").value == 54
    assert workbook.cell("economy.debt_to_gdp_pct", 2026, "Series").value is None


@pytest.mark.parametrize(
    ("typed", "number_format"),
    [(0.545, "0.0%"), (54.5, '0.0"%"'), ("54,5", "@"), (" 54.5 % ", "General"), (54.5, "General")],
)
def test_a_percentage_however_it_was_typed(calculations, example, typed, number_format):
    workbook = example()
    cell = workbook.cell(UNEMPLOYMENT)
    cell.value, cell.number_format = typed, number_format

    back = calculations.read_inputs(workbook.saved())

    assert back.inputs["economy"]["unemployment_pct"] == "54.5"


def test_moved_hidden_and_added_parts_change_nothing(calculations, example):
    workbook = example()
    workbook.book["Inputs"].insert_rows(1, 2)
    workbook.book["Inputs"].insert_cols(1)
    workbook.book["Series"].sheet_state = "hidden"
    workbook.book["Stress"].title = "Risks"
    workbook.book.create_sheet("Workings", 0).append(["Value", "of", "scratch", 3])

    assert calculations.read_inputs(workbook.saved()).inputs == calculations.example(
        "raex-sovereign"
    )


def test_every_bad_cell_is_named_at_once(calculations, example):
    workbook = example()
    typed = {
        UNEMPLOYMENT: date(2026, 6, 7),
        "banking.roa_pct": "1,234",
        "banking.state_owned_pct": "#REF!",
        "markets.bonds_to_gdp_pct": "=B8*2",
        "currency.fx_restrictions": "perhaps",
    }
    for key, value in typed.items():
        workbook.cell(key).value = value

    found = faults(calculations, workbook)

    words = ("holds a date", "1.234 or 1234", "gives #REF!", "never calculated", "yes or no")
    for key, fault, expected in zip(typed, found, words, strict=True):
        assert fault.startswith(f"Inputs!{workbook.cell(key).coordinate} ")
        assert expected in fault


def test_a_copied_sheet_or_a_lost_key_column_is_refused(calculations, example):
    copied = example("acra-ifi")
    copied.book.copy_worksheet(copied.book["Members"])
    assert faults(calculations, copied) == ["Members Copy: gives members, as Members does too"]

    cut = example()
    cut.book["Series"].delete_cols(cut.cell("economy.inflation_pct", "Key", "Series").column)
    assert faults(calculations, cut) == ["Series: has lost its column Key"]


def test_a_figure_under_no_year_is_not_dropped_in_silence(calculations, example):
    workbook = example()
    cell = workbook.cell("economy.inflation_pct", 2026, "Series")
    cell.value, workbook.book["Series"].cell(5, cell.column).value = 3.1, "2026F"

    (warning,) = calculations.read_inputs(workbook.saved()).warnings

    assert warning.startswith(f"Series!{cell.coordinate} is not read")


def test_a_source_comes_back_and_says_if_its_value_was_changed(calculations, example):
    paths = (
        UNEMPLOYMENT,
        "economy.inflation_pct",
        "stress",
        "support[0].score",
        "currency.fx_restrictions",
    )
    workbook = example(sources=dict.fromkeys(paths, SOURCE))
    back = calculations.read_inputs(workbook.saved())
    assert back.model_dump()["sources"] == dict.fromkeys(paths, SOURCE)

    workbook.cell(UNEMPLOYMENT).value = 9
    assert "was changed" in calculations.read_inputs(workbook.saved()).sources[UNEMPLOYMENT].note

    workbook.cell(UNEMPLOYMENT, "Source").value = "Statistical office"
    assert calculations.read_inputs(workbook.saved()).sources[UNEMPLOYMENT].note is None


def test_a_review_starts_from_the_last_and_shows_it_beside_new_inputs(book):
    inputs = book.calculations.example("raex-sovereign")
    under = {"methodology": "raex-sovereign", "inputs": inputs, "sources": {UNEMPLOYMENT: SOURCE}}
    book.actions.assign(entity(book, "north", "sovereign"), "BBB-", **under, **WHY)

    again = Opened(book.calculations.workbook("raex-sovereign", rating="north"))
    new = {"economy": {"unemployment_pct": 9}}
    beside = Opened(book.calculations.workbook("raex-sovereign", rating="north", inputs=new))

    back = book.calculations.read_inputs(again.saved())
    assert back.inputs | {"rating_currency": "foreign"} == inputs
    assert back.sources[UNEMPLOYMENT].source == SOURCE["source"]
    assert beside.cell(UNEMPLOYMENT, "Last review").value == 7.6
    read = book.calculations.read_inputs(beside.saved())
    assert (read.inputs, read.warnings) == ({"economy": {"unemployment_pct": "9"}}, [])


EXPOSURES = [
    ["Treasury", None, "Northland", 900, None, None, None, None, "yes"],
    ["Port", "Harbours", "Eastmark", 500, 300, 100, 100, 150],
    ["Docks", "harbours ", "EASTMARK", 700, 120],
    *([f"Utility {n}", None, f"Country {n}", 10 * n] for n in range(1, 12)),
    ["Total", None, None, 2760],
]


def test_exposures_give_the_ratios_of_appendix_1(calculations, example):
    workbook = example("acra-ifi")
    workbook.fill("Exposures", EXPOSURES)
    workbook.cell("asset_quality.reserve_coverage_reason").value = "Collateral."

    back = calculations.read_inputs(workbook.saved())

    quality = built_in_calculator("acra-ifi").read_inputs(back.inputs).asset_quality
    assert float(quality.largest_country_pct) == pytest.approx(100 * 1200 / 2760)
    assert quality.top_ten_exposure == 1200 + sum(range(30, 120, 10))
    assert float(quality.non_performing_pct) == pytest.approx(100 * 620 / 2760)
    assert quality.largest_non_performing_to_capital_pct == 20  # (520 - 150) of 1,850
    assert float(quality.reserve_coverage_pct) == pytest.approx(100 * 150 / 620)
    assert back.sources["asset_quality.largest_country_pct"].note == "Eastmark has 1200 of 2760."
    assert (
        "asset_quality.top_ten_exposure is 1830 by the sheet Exposures, not 1650." in back.warnings
    )


def test_a_group_that_is_merged_over_its_borrowers_counts_for_each(calculations, example):
    def read(*merged):
        workbook = example("acra-ifi")
        others = [[f"Farm {number}", None, "Westmark", 10] for number in range(12)]
        group = [[name, "Ports", "Eastmark", 100] for name in ("North", "South")]
        workbook.fill("Exposures", group + others)
        for cells in merged:
            workbook.book["Exposures"].merge_cells(cells)
        return calculations.read_inputs(workbook.saved()).inputs

    assert read("B6:B7") == read("B6:B7", "C6:C7") == read()
    with pytest.raises(InvalidInput):
        read("D6:D7")  # one amount for two rows is never counted twice


def test_a_wrong_exposure_is_named_by_its_row(calculations, example):
    workbook = example("acra-ifi")
    workbook.fill("Exposures", [EXPOSURES[0], [], ["Port", None, None, 5], ["A", None, "B", 5, 6]])

    first, second = faults(calculations, workbook)

    assert first == "Exposures, row 8, country: is required"
    assert second.startswith(
        "Exposures, row 9: overdue, non-performing and restructured add up to 6"
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"PK\x03\x04 cut short", "not a readable XLSX"),
        (b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
        (b"- a list", "must be a mapping"),
        (b'{"methodology": "acra-ifi", "inputs": {}}', "inputs to acra-ifi, not to acra-issue"),
    ],
)
def test_a_file_that_holds_no_such_inputs(calculations, content, words):
    with pytest.raises(InvalidInput, match=words):
        calculations.read_inputs(("inputs", content), methodology="acra-issue")


def test_an_input_that_has_no_cell_is_refused_and_not_lost(calculations):
    with pytest.raises(InvalidInput, match="csah: is not a known key"):
        calculations.workbook("raex-corporate", inputs={"csah": 1})
