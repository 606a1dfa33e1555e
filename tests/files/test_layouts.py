from datetime import date

import pytest

from ratingbook.application.importing.rows import RejectedRow, RowSubject
from ratingbook.domain.errors import InvalidInput
from tests.files.samples import PLAIN, REGISTER, SEC, delimited, grid, read, row_with, said


@pytest.mark.parametrize(
    ("written", "outlook", "watch"),
    [
        ("Negative Watch", None, "negative"),
        ("Rating Watch negative", None, "negative"),
        ("Under Review", None, "developing"),
        ("CreditWatch Pos", None, "positive"),
        ("Review for possible downgrade", None, "negative"),
        ("RWN", None, "negative"),
        ("NEGATIVE", "negative", None),
        ("Rating Outlook Stable", "stable", None),
        ("Evolving", "developing", None),
        *((nothing, None, None) for nothing in ("NR", "NM", "None", "N/A", "-", "Not on watch")),
    ],
)
def test_the_outlook_column_holds_an_outlook_or_a_watch(tmp_path, written, outlook, watch):
    row = row_with(tmp_path, outlook=written)
    assert (row.outlook, row.watch, row.unread) == (outlook, watch, ())


@pytest.mark.parametrize(
    ("written", "action", "reason"),
    [
        ("Assigned", "assign", None),
        ("New Rating Assigned", "assign", None),
        ("upgrade", "upgrade", None),
        ("Rating Upgraded", "upgrade", None),
        ("Рейтинг понижен", "downgrade", None),
        ("Отзыв кредитного рейтинга", "withdraw", None),
        ("revise", None, None),
        ("AFFIRMED", "affirm", None),
        ("withdrawn", "withdraw", None),
        ("expired", "withdraw", "expired"),
        ("WD", "withdraw", "defaulted"),
    ],
)
def test_action_words_are_understood(tmp_path, written, action, reason):
    row = row_with(tmp_path, action=written)
    assert (row.action, row.withdrawal_reason, row.unread) == (action, reason, ())


def test_an_optional_cell_that_makes_no_sense_is_reported_and_the_row_kept(tmp_path):
    row = row_with(tmp_path, outlook="sunny", decision_by="soon")
    assert row.unread == (
        "“sunny” is not a known outlook.",
        "The date of decision “soon” is not a date.",
    )


@pytest.mark.parametrize("symbol", ['"a2"', "Ba1-PD", "BB (RU)", "AA (high) (sf)", "7", "A+|ru|"])
def test_a_symbol_is_kept_as_written(tmp_path, symbol):
    assert row_with(tmp_path, grade=symbol).grade == symbol


def test_our_own_export_is_read_by_its_symbol(tmp_path):
    row = row_with(
        tmp_path, id="7", subject_name="Sample", symbol="eA", scale="RAEX", currency="national"
    )
    assert (row.subject, row.grade) == (RowSubject("X", "Sample"), "eA")
    assert (row.scale, row.currency) == ("raex", "national")


def test_an_issuer_and_its_bond_are_two_subjects(tmp_path):
    content = "Issuer,ISIN,Date,Rating\nMills,xs0000000001,2020-01-01,A\nMills,,2020-01-01,A\n"
    bond, issuer = (row.subject for row in read(tmp_path, content))
    assert (bond.id, bond.issuer, bond.isin) == ("XS0000000001", "Mills", "XS0000000001")
    assert issuer == RowSubject("Mills", "Mills")


@pytest.mark.parametrize("written", ["1234567", "1234567.0", "1,234,567", "1 234 567", "1.234.567"])
def test_an_id_that_was_formatted_as_a_number_is_its_digits(tmp_path, written):
    assert row_with(tmp_path, subject=written).subject.id == "1234567"


def test_a_row_number_is_not_taken_for_the_subject(tmp_path):
    assert read(tmp_path, "id,customer,date,rating\n1,X,2020-01-01,A\n")[0].subject.id == "X"


def test_an_id_that_only_counts_the_rows_gives_way_to_a_name_that_comes_back(tmp_path):
    def subjects(*rows):
        lines = [f"{row},2020-01-01,A" for row in rows]
        return [row.subject.id for row in read(tmp_path, "\n".join(["ID,Name,Date,Grade", *lines]))]

    assert subjects("1,X", "2,Y", "3,X") == ["X", "Y", "X"]
    assert subjects("1,X", "2,Y") == ["1", "2"]
    assert subjects("1,X", "2,X", "1,X") == ["1", "2", "1"]


@pytest.mark.parametrize(
    "header",
    [
        "Corporation,Rating Date,Rating,Symbol",
        "rated entity,PUBLISHED,Issuer Rating,Sector",
        "Obligor,Date of Change,New Rating,Old Rating",
        "Name,Date (DD.MM.YYYY),Rating,Symbol",
        "Country,Date,Rating,Agency",
        "Банк,Дата (дд.мм.гггг),Рейтинг,Регион",
        "Наименование организации,Дата публикации,Уровень рейтинга,Отрасль",
        "Рейтингуемое лицо,Дата пресс-релиза,Кредитный рейтинг,Отрасль",
    ],
)
def test_usual_column_names_need_no_mapping(tmp_path, header):
    [row] = read(tmp_path, f"{header}\nX,26.03.2020,A,OTHER\n")
    assert (row.subject.id, row.on, row.grade) == ("X", date(2020, 3, 26), "A")


def test_a_country_is_not_taken_for_the_subject_while_another_column_may_be(tmp_path):
    with pytest.raises(InvalidInput, match="--map subject=COLUMN"):
        read(tmp_path, "Who,Country,Date,Rating\nX,US,2020-01-01,A\n")


@pytest.mark.parametrize("header", ["Issuer Name,Bond Name", "Issuer,Issue", "Эмитент,Выпуск"])
def test_bonds_of_one_name_stay_apart_from_each_other_and_their_issuers(tmp_path, header):
    rows = [f"{who},2020-01-01,A" for who in ("Mills,Notes", "Ports,Notes", "Mills,")]
    found = [row.subject for row in read(tmp_path, "\n".join([f"{header},Date,Rating", *rows]))]
    assert [(each.id, each.name, each.issuer) for each in found] == [
        ("Mills:Notes", "Notes", "Mills"),
        ("Ports:Notes", "Notes", "Ports"),
        ("Mills", "Mills", None),
    ]


@pytest.mark.parametrize(
    ("header", "cells", "id"),
    [("Компания,ИНН", "X,200000001", "0200000001"), ("Issuer,CUSIP", "X,12345678", "012345678")],
)
def test_a_plain_table_gets_back_the_zeros_that_excel_drops(tmp_path, header, cells, id):
    assert read(tmp_path, f"{header},Date,Rating\n{cells},2020-01-01,A\n")[0].subject.id == id


@pytest.mark.parametrize(
    ("written", "told"),
    [
        ("BBB+ (Stable)", ("BBB+", "stable", None)),
        ("BBB-/Negative", ("BBB-", "negative", None)),
        ("BB (RU), прогноз позитивный", ("BB (RU)", "positive", None)),
        ("A/Watch Neg", ("A", None, "negative")),
        ("A Rating Watch Positive", ("A", None, "positive")),
    ],
)
def test_an_outlook_or_a_watch_may_stand_beside_the_grade(tmp_path, written, told):
    row = row_with(tmp_path, grade=written)
    assert (row.grade, row.outlook, row.watch) == told


def test_a_mapped_column_wins_over_a_usual_name(tmp_path):
    content = "who,date,rating,Final Mark\nX,2020-01-01,A,B\n"
    [row] = read(tmp_path, content, columns={"subject": "WHO", "grade": "final mark"})
    assert (row.subject.id, row.grade) == ("X", "B")


@pytest.mark.parametrize(
    ("columns", "hint"), [({"grad": "Rating"}, "grade"), ({"grade": "Ratng"}, "Rating")]
)
def test_a_misspelt_mapping_gets_a_suggestion(tmp_path, columns, hint):
    with pytest.raises(InvalidInput, match=f"Did you mean {hint}"):
        read(tmp_path, PLAIN, columns=columns)


def test_a_17g7_instrument_is_a_subject_of_its_obligor(tmp_path):
    rows = read(tmp_path, SEC)
    assert [
        (row.subject.id, row.subject.issuer, row.debt_class, row.action, row.withdrawal_reason)
        for row in rows
    ] == [
        ("70", None, "Family", "start", None),
        ("70:900:012345678", "70", "Senior", "assign", None),
        ("70:900:012345678", "70", "Senior", "withdraw", "repaid"),
        ("71:901", "71", "Senior", None, None),
    ]
    assert [row.subject.kind for row in rows[2:]] == ["nonfinancial", "sovereign"]
    assert dict(rows[1].subject.details)["par_value"] == "1300.5"


@pytest.mark.parametrize(
    ("written", "value", "doubts"),
    [("3.000", "3", 1), ("3.00", "3", 0), ("0.125", "0.125", 0), ("3.000.000", "3000000", 0)],
)
def test_a_par_value_whose_point_may_group_thousands_is_reported(tmp_path, written, value, doubts):
    row = read(tmp_path, SEC.replace("1300.50", written))[1]
    assert (dict(row.subject.details)["par_value"], len(row.unread)) == (value, doubts)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("2024-11-15", "2024-12-15"),
        ("7.25", '"7,250"'),
        ("1300.50", '"1 300,5"'),
        ("1300.50", '"1,300.50"'),
        ("2027-10-15", "10/15/2027"),
        (",012345678", ",12345678"),
        ("0000012345", "12345"),
        (",900,", ",900.0,"),
        ("7.25", "７.２５"),
        ("true", "TRUE"),
        ("Corporate", "CORPORATE"),
    ],
)
def test_a_17g7_row_is_the_same_after_a_spreadsheet_or_a_month(tmp_path, before, after):
    assert before in SEC
    assert read(tmp_path, SEC.replace(before, after)) == read(tmp_path, SEC)


def test_a_cut_off_17g7_row_is_rejected_with_its_agency(tmp_path):
    last = read(tmp_path, SEC + "Sample Ratings,2024-11-15,5493")[-1]
    assert last == RejectedRow(6, "Sample Ratings", "it is cut off, with 3 of 20 cells")


def test_a_conversion_by_tag_falls_back_on_the_lei_and_then_the_name(tmp_path):
    content = (
        "OBNAME,LEI,R,RAD,RAC,ROL,WST\n"
        "Mills,00000000000000000A00,A,2020-01-01,NW,NM,None\n"
        "Ports,,B,2020-01-01,,NR,Negative\n"
    )
    assert [(r.subject.id, r.action, r.outlook, r.watch) for r in read(tmp_path, content)] == [
        ("00000000000000000A00", "assign", None, None),
        ("Ports", "watch", None, "negative"),
    ]


def test_in_the_register_a_bond_is_its_isin_and_an_entity_its_inn(tmp_path):
    bank, bond = read(tmp_path, REGISTER)
    assert (bank.subject.id, bank.subject.kind, bank.on) == ("0200000001", "bank", date(2026, 3, 1))
    assert (bond.subject.id, bond.subject.issuer) == ("RU000A000001", "0200000001")
    assert (bond.agency, bond.outlook, bond.unread) == ("Агентство Образец", None, ())


@pytest.mark.parametrize(("before", "after"), [(",0200000001", ",200000001"), (",1,,", ",9,,")])
def test_a_lost_zero_or_a_new_object_id_changes_no_register_row(tmp_path, before, after):
    assert said(read(tmp_path, REGISTER.replace(before, after))) == said(read(tmp_path, REGISTER))


@pytest.mark.parametrize("without_inn", [1, 2])
def test_a_bond_finds_its_issuer_though_one_of_them_lacks_the_inn(tmp_path, without_inn):
    table = grid(REGISTER)
    table[without_inn][3] = ""
    bond, bank = read(tmp_path, delimited([table[0], table[2], table[1]]))
    assert bond.subject.issuer == bank.subject.id


def test_a_bond_has_one_issuer_though_its_rows_disagree(tmp_path):
    header, _, bond = grid(REGISTER)
    other = [*bond[:3], "", *bond[4:-1], "Группа Пример"]
    rows = read(tmp_path, delimited([header, other, bond]))
    assert [row.subject.issuer for row in rows] == ["0200000001"] * 2


@pytest.mark.parametrize(
    ("codes", "prediction", "expected"),
    [
        ("DG - а, OT - б", "NEG - негативный", ("downgrade", "negative", None)),
        ("OT – а", "UNW – неопределенный", ("outlook", "developing", None)),
        ("NWR – а", "NEG - негативный", ("watch", "negative", "negative")),
        ("WR - а", "STA - стабильный", ("watch", "stable", "developing")),
        ("RWR – а", "STA - стабильный", ("watch", "stable", None)),
        ("AF – а, EWR – б", "NA – нет", ("affirm", None, "developing")),
        ("AF", "OP – иной(на пересмотре с возможностью понижения)", ("affirm", None, "negative")),
    ],
)
def test_the_registers_codes_give_action_outlook_and_watch(tmp_path, codes, prediction, expected):
    header, cells, _ = grid(REGISTER)
    cells[0], cells[6] = codes, prediction
    [row] = read(tmp_path, delimited([header, cells]))
    assert (row.action, row.outlook, row.watch) == expected
