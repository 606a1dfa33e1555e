import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput, NotFound
from ratingbook.interfaces import open_book
from tests.clock import day
from tests.databases import BOTH, connected
from tests.given import SENIOR, WHY, actions, adopt, bond, due, rated, refused


def counts(report):
    return report.rows, report.imported, report.duplicates, report.rejected


def grades(book, rating):
    return [item.symbol for item in book.ratings.history(rating).items]


def test_a_second_import_adds_nothing_and_a_longer_file_only_its_new_rows(book, load):
    rows = "a,2025-01-10,BBB\na,2025-01-10,bbb\na,2025-06-10,BB"
    assert counts(load(rows)) == (3, 2, 1, 0)
    checkpoint = book.record.checkpoint()

    assert counts(load(rows)) == (3, 0, 3, 0)
    assert book.record.checkpoint() == checkpoint
    assert counts(load(rows + "\na,2026-01-10,WR\na,2024-01-10,A")) == (5, 2, 3, 0)
    assert actions(book, "a") == ["assign", "revise", "revise", "withdraw"]
    assert book.record.verify().ok


@pytest.mark.parametrize("run", [1, 2, 3, 100])
def test_a_file_longer_than_is_sorted_at_once_keeps_each_ratings_order(
    book, load, monkeypatch, run
):
    monkeypatch.setattr("ratingbook.infrastructure.sorter._ROWS_A_RUN", run)
    monkeypatch.setattr("ratingbook.infrastructure.sorter._ROWS_A_BLOCK", 2)
    order = ["BBB", "A", "BB", "AA"]

    load("\n".join(f"{name},2026-01-10,{grade}" for grade in order for name in "cab"))

    assert [grades(book, name) for name in "abc"] == [order] * 3


@pytest.mark.parametrize("db", [BOTH[1]], indirect=True)
def test_postgresql_knows_the_size_of_its_tables_after_a_large_import(db, load):
    load("\n".join(f"firm-{number},2026-01-10,BBB" for number in range(400)))

    with connected(db) as connection:
        known = "SELECT reltuples FROM pg_class WHERE oid = 'periods'::regclass"
        assert connection.exec_driver_sql(known).scalar() == 400


def test_a_row_that_repeats_an_analysts_action_or_a_voided_row_is_a_duplicate(book, load):
    rated(book, on="2026-01-10")
    load("bank,2026-02-10,B(RU)")
    book.record.correct("bank", 2, reason="The file was wrong.")

    assert counts(load("bank,2026-01-10,A(RU)\nbank,2026-02-10,B(RU)")) == (2, 0, 2, 0)


def test_a_bad_row_stops_everything_unless_it_is_skipped(book, load):
    rows = "a,2025-01-10,BBB\nb,someday,BBB\nc,2025-01-10,A"
    with pytest.raises(InvalidInput, match=r"(?s)line 3: .*--skip-bad-rows"):
        load(rows)
    assert book.record.checkpoint().events == 0

    report = load(rows, skip_bad_rows=True)

    assert counts(report) == (3, 2, 0, 1)
    assert [(finding.kind, finding.line) for finding in report.findings] == [("rejected", 3)]


def test_a_dry_run_reports_the_same_and_creates_nothing(load, tmp_path):
    rows = "a,2020-01-10,BBB\na,2025-01-10,BB"
    with open_book(tmp_path / "new.db") as new:
        dry = load(rows, into=new, dry_run=True)

    assert not (tmp_path / "new.db").exists()
    real = load(rows)
    assert (counts(dry), [*dry.findings]) == (counts(real), [*real.findings])


def test_a_book_belongs_to_one_agency(book, load):
    rows, header = "a,2025-01-10,A(RU),АКРА (АО)\nb,2025-01-10,A,Fitch", "subject,date,grade,agency"
    with refused(book, "one-agency") as caught:
        load(rows, header)
    assert "АКРА (АО) (1 row), Fitch (1 row)" in caught.value.problem
    with pytest.raises(NotFound, match="Did you mean Fitch"):
        load(rows, header, agency="Ficth")

    assert counts(load(rows, header, agency="acra")) == (1, 1, 0, 0)
    with refused(book, "one-agency"):
        load(rows, header, agency="Fitch")


def test_only_an_admin_imports(book, load):
    with pytest.raises(Forbidden):
        load("a,2025-01-10,A", into=book.acting_as("analyst-1", "analyst"))


@pytest.mark.parametrize("order", [list, reversed])
def test_rows_of_one_day_keep_their_order_whichever_way_the_file_runs(book, load, order):
    rows = [
        "a,2025-01-10,A",
        "a,2025-03-10,BBB",
        "a,2025-03-10,BB",
        "b,2025-05-10,B",
        "b,2025-05-10,CCC",
    ]

    load("\n".join(order(rows)))

    assert (grades(book, "a"), grades(book, "b")) == (["A", "BBB", "BB"], ["B", "CCC"])


@pytest.mark.parametrize("order", [list, reversed])
def test_an_issuer_and_its_bond_change_on_one_day_in_either_row_order(book, load, order):
    rows = ["region,2026-01-10,A(RU),,regional", "bond,2026-01-10,BBB(RU),region,"]

    load("\n".join(order(rows)), "subject,date,grade,issuer,kind")

    assert [(r.subject, r.grade) for r in book.ratings.list().items] == [
        ("bond", "BBB(RU)"),
        ("region", "A(RU)"),
    ]
    assert {date for _, date, _ in due(book)} == {"2026-07-11"}


def test_a_later_file_gives_the_kind_of_an_issuer_known_only_by_its_bond(book, load):
    header = "subject,date,grade,issuer,kind"
    load("bond,2026-01-10,A(RU),region,", header)

    load("region,2026-01-10,A(RU),,regional", header)

    assert book.ratings.get("bond").review_due.isoformat() == "2026-07-11"


def test_a_history_from_nr_through_two_grades_in_a_day_ends_in_default(book, load):
    report = load("a,2025-01-10,NR\na,2025-03-10,B+\na,2025-03-10,D")

    rating = book.ratings.get("a")
    assert (rating.status, rating.grade) == ("active", "D")
    assert [*report.findings.by_kind] == [
        "starts_withdrawn",
        "after_withdrawal",
        "two_grades_one_day",
    ]


@pytest.mark.parametrize(
    ("symbol", "scale", "status", "grade", "finding"),
    [
        ("(P)A2", "moodys", "active", "(P)A2", None),
        ("BBB+prelim", "long-term", "active", "BBB+prelim", None),
        ("BBВ-(RU)", "acra-national", "active", "BBB-(RU)", None),
        ("еA(RU)", "acra-national", "withdrawn", "A(RU)", "expected_entity"),
        ("P-2", "moodys-short", "active", "P-2", None),
        ("Q-7", "unranked", "active", "Q-7", "unknown_symbol"),
        ("WD", "long-term", "withdrawn", None, "starts_withdrawn"),
    ],
)
def test_symbols_are_kept_and_only_e_ratings_expire(
    book, load, symbol, scale, status, grade, finding
):
    report = load(f"a,2025-01-10,{symbol}")

    rating = book.ratings.get("a")
    assert (rating.scale, rating.status, rating.grade) == (scale, status, grade)
    assert [each.kind for each in report.findings] == [finding] * bool(finding)


@pytest.mark.parametrize(
    ("second", "finding"),
    [
        ("2026-01-10,BBB,affirm,", None),
        ("2026-01-11,BBB,affirm,", "late_review"),
        ("2025-02-10,BB,upgrade,", "code_contradicts_grade"),
        ("2025-02-10,D,default,stable", "outlook_not_allowed"),
        ("2025-02-10,BBB,affirm,sideways", "unreadable_cell"),
    ],
)
def test_what_breaks_a_rule_is_imported_with_a_finding(book, load, second, finding):
    report = load(f"a,2025-01-10,BBB,assign,\na,{second}", "subject,date,grade,action,outlook")

    assert [(each.kind, each.line) for each in report.findings] == [(finding, 3)] * bool(finding)
    assert book.ratings.get("a").status == "active"


def test_a_row_from_the_future_or_against_a_later_action_is_a_finding(book, load):
    rated(book, on=day(-100))
    book.actions.affirm("bank", **WHY)

    report = load(f"bank,{day(-50)},WR\nnew,{day(1)},A(RU)")

    assert {*report.findings.by_kind} == {"contradicts_later_action", "future_date"}
    assert [rating.subject for rating in book.ratings.list().items] == ["bank"]


def test_a_watch_row_restarts_no_clock_keeps_the_outlook_and_has_no_deadline(book, load):
    rows = "a,2026-01-10,BBB,assign,stable\na,2026-03-10,BBB,watch,Rating Watch negative"

    load(rows, "subject,date,grade,action,outlook")

    rating = book.ratings.get("a")
    assert (rating.outlook, rating.watch.direction, rating.watch.decision_by) == (
        "stable",
        "negative",
        None,
    )
    assert due(book) == [("a", "2027-01-10", False)]


def test_national_and_international_grades_of_one_subject_are_two_ratings(book, load):
    load("a,2026-01-10,AAA(RU)\na,2026-01-10,BBB", agency="ACRA")

    assert [rating.scale for rating in book.ratings.list().items] == [
        "acra-international",
        "acra-national",
    ]


def test_new_actions_on_an_imported_rating_obey_the_rules(book, load):
    load("a,2026-01-10,(P)Baa1\nb,2026-01-10,Q-7")
    with refused(book, "in-date-order"):
        book.actions.affirm("a", on="2026-01-09", **WHY)
    with refused(book, "grade-on-scale"):
        book.actions.revise("a", "BBB", **WHY)

    assert book.actions.revise("a", "baa2", **WHY).grade == "Baa2"
    assert book.actions.revise("b", "Q-6", **WHY).grade == "Q-6"


def test_an_import_can_name_the_methodology_so_that_a_change_reaches_its_ratings(book, load):
    adopt(book, on="2026-02-01")
    rows = "bank,2026-01-10,A(RU),,bank\nold,2026-01-10,A(RU),bank,\nnew,2026-03-10,A(RU),bank,"

    load(rows, "subject,date,grade,issuer,kind", methodology="acra-issue")

    assert book.ratings.get("bank").methodology is None
    assert due(book, "methodology_change") == [("old", "2026-08-01", False)]
    with refused(book, "needs-inputs"):
        book.actions.affirm("old", **WHY)
    assert not book.actions.affirm("old", inputs=SENIOR, **WHY).under_observation


def test_an_import_opens_no_items_for_the_ratings_that_rest_on_it(book, load):
    rated(book, on=day(-100))
    bond(book, on=day(-90))

    load(f"bank,{day(-10)},B(RU)")

    assert due(book, "dependency") == []
