"""Rows that the book holds, and that a later file or a later reader gives differently."""

from datetime import date

import pytest

from ratingbook.application.importing.rows import HistoryRow, RowSubject
from ratingbook.domain.errors import Forbidden, InvalidInput, NotFound
from ratingbook.domain.imports import FindingsPage
from ratingbook.domain.ratings.rating import Rating
from tests.given import WHY, actions, refused
from tests.reports.given import told

BONDS = "issuer,isin,date,rating,solicited"
PUBLISHED = "Mills,XS0000000017,2026-03-02,A(RU),yes\nPorts,,2026-03-02,BBB(RU),yes"
REPUBLISHED = "Mills,XS0000000025,2026-03-02,A(RU),yes\nPorts,,2026-03-02,BBB(RU),no"
BETTER = {"reason": "The later reading is right."}
on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


def counts(report):
    return report.imported, report.duplicates, report.findings.by_kind["restated"]


def standing(book, fields="subject scale status grade"):
    return told(book.ratings.list().items, fields)


@pytest.fixture
def released(book, monkeypatch):
    """Stores rows as release 0.1.0 read them: each cell as written, and with no column."""

    class Source(list):
        name = "history.csv"

    def store(scale, *rows):
        record = Rating.record_imported
        source = Source(
            HistoryRow(line, None, RowSubject(who, who), date.fromisoformat(on), grade, scale=scale)
            for line, (who, on, grade) in enumerate((row.split(",") for row in rows), 2)
        )
        with monkeypatch.context() as patch:
            patch.setattr(
                Rating, "record_imported", lambda r, s, f, **_: record(r, s, f | {"column": None})
            )
            book.imports.load(source)

    return store


def test_a_restated_row_changes_nothing_until_compliance_accepts_it(book, load):
    load(PUBLISHED, BONDS)
    known_at = book.now()

    report = load(REPUBLISHED, BONDS)

    assert counts(report) == (0, 2, 2)
    row, bond = book.imports.findings(report.id).items
    assert (row.held["solicited"], row.read["solicited"], row.open) == (True, False, True)
    assert (bond.held["isin"], bond.read["isin"]) == ("XS0000000017", "XS0000000025")
    assert standing(book, "subject solicited") == ["Ports True", "XS0000000017 True"]
    checkpoint = book.record.checkpoint()
    assert (load(REPUBLISHED, BONDS).id, book.record.checkpoint()) == (report.id, checkpoint)

    with pytest.raises(Forbidden):
        book.acting_as("analyst-1", "analyst").imports.accept(report.id, **BETTER)
    compliance = book.acting_as("compliance-1", "compliance")
    assert [compliance.imports.accept(report.id, **BETTER).accepted for _ in range(2)] == [2, 0]

    assert (book.ratings.get("Ports").solicited, actions(book, "Ports")) == (
        False,
        ["assign", "correct"],
    )
    assert book.ratings.get("Ports", known_at=known_at).solicited is True
    assert book.subjects.get("XS0000000017").isin == "XS0000000025"
    assert [counts(load(rows, BONDS)) for rows in (PUBLISHED, REPUBLISHED)] == [(0, 2, 0)] * 2
    assert book.record.verify().ok


@on_sqlite
def test_a_bond_whose_isin_was_corrected_in_the_book_is_found_by_it(book, load):
    load(PUBLISHED, BONDS)
    book.subjects.correct("XS0000000017", isin="XS0000000025", reason="A slip.")
    assert counts(load(REPUBLISHED + "\nMills,XS0000000025,2026-04-02,BB(RU),", BONDS)) == (1, 2, 1)
    assert standing(book, "subject grade") == ["Ports BBB(RU)", "XS0000000017 BB(RU)"]


@on_sqlite
@pytest.mark.parametrize("earlier", ["", PUBLISHED])
def test_a_second_bond_with_the_same_rows_is_no_restatement(load, earlier):
    load(PUBLISHED, BONDS)
    report = load(f"{earlier}\nMills,XS0000000025,2026-03-02,A(RU),yes", BONDS)
    assert (report.imported, report.findings.by_kind["restated"]) == (1, 0)


@on_sqlite
@pytest.mark.parametrize(
    ("row", "outcome"),
    [
        ("a,2026-01-10,BB,stable,", (0, 1, 1)),
        ("a,2026-01-10,B,,", (0, 1, 0)),
        ("a,2026-01-10,B,stable,\na,2026-01-10,BB,stable,", (1, 1, 0)),
        ("a,2026-01-11,B,stable,", (1, 0, 0)),
        ("a,2026-01-10,B,stable,short", (1, 0, 0)),
    ],
    ids=["another grade", "says less", "a second action", "another day", "another term"],
)
def test_only_what_can_be_no_other_row_is_restated(load, row, outcome):
    header = "subject,date,grade,outlook,term"
    load("a,2026-01-10,B,stable,", header)
    assert counts(load(row, header, name="later.csv")) == outcome


@on_sqlite
def test_two_columns_of_one_file_are_two_ratings(book, load):
    header = "subject,date,Foreign currency,Local currency"
    for column in ("#3", "#4"):
        assert counts(load("a,2026-01-10,A,A", header, columns={"grade": column})) == (1, 0, 0)


@on_sqlite
def test_a_wrong_date_order_or_encoding_is_put_right(book, load):
    rows = "Česká,03/02/2026,A"
    load(rows, saved_as="cp1250", encoding="cp1252", date_order="mdy")
    report = load(rows, saved_as="cp1250", date_order="dmy")
    assert counts(report) == (0, 1, 2)
    book.imports.accept(report.id, **BETTER)
    assert standing(book, "subject_name last_action_on") == ["Česká 2026-02-03"]


@on_sqlite
@pytest.mark.parametrize("name", ["history.csv", "next-month.csv"])
def test_a_book_of_the_first_release_is_not_doubled_and_can_take_the_better_reading(
    book, load, released, name
):
    old = ["a,2026-01-10,P-1", "a,2026-02-10,P-2", "b,2026-01-10,CRISIL A"]
    released("unranked", *old)
    released("long-term", "c,2026-01-10,A", "c,2026-02-10,Снят")
    rows = "\n".join([*old, "c,2026-01-10,A", "c,2026-02-10,Снят", "a,2026-03-10,P-3"])
    rows = rows.replace("\n", ",X\n") + ",X"

    report = load(rows, "subject,date,grade,agency", name=name)

    assert counts(report) == (1, 5, 5)
    assert standing(book) == [
        "a unranked active P-3",
        "b unranked active CRISIL A",
        "c long-term active Снят",
    ]
    book.imports.accept(report.id, **BETTER)
    assert standing(book) == [
        "a moodys-short active P-3",
        "b long-term active A",
        "c long-term withdrawn A",
    ]
    assert actions(book, "a") == ["assign", "revise", "revise"]
    assert counts(load(rows, "subject,date,grade,agency", name=name)) == (0, 6, 0)
    assert book.record.verify().ok


@on_sqlite
def test_terms_that_the_first_release_merged_are_parted(book, load, released):
    released("long-term", "a,2026-01-10,BB", "a,2026-01-10,B", "b,2026-01-10,B")
    rows = "a,2026-01-10,BB,long\na,2026-01-10,B,short\nb,2026-01-10,B,long\nb,2026-01-10,B,short"
    report = load(rows, "subject,date,grade,term")
    assert counts(report) == (0, 4, 2)

    assert [book.imports.accept(report.id, **BETTER).accepted for _ in range(2)] == [2, 0]
    assert standing(book, "subject term grade") == [
        "a short B",
        "a long BB",
        "b short B",
        "b long B",
    ]


@on_sqlite
def test_an_acceptance_that_would_break_a_later_action_is_refused_whole(book, load):
    load("a,2026-01-10,A\nb,2026-01-10,A")
    book.actions.affirm("b", **WHY)
    report = load("a,2026-01-10,BB\nb,2026-01-10,WR")
    with refused(book, "status"):
        book.imports.accept(report.id, **BETTER)

    assert book.imports.accept(report.id, findings=[1], **BETTER).accepted == 1
    with pytest.raises(NotFound, match="Finding 1"):
        book.imports.accept(report.id, findings=[1], **BETTER)
    assert [each.open for each in book.imports.findings(report.id).items] == [False, True]


def test_findings_are_kept_with_their_import_and_come_in_pages(book, load, monkeypatch):
    monkeypatch.setattr(FindingsPage, "SIZE", 2)
    report = load("\n".join(f"a,{year}-01-10,Q-{year % 3}" for year in (2010, 2012, 2014)))
    load("b,2026-01-10,A", name="later.csv")

    assert told(book.imports.list().items, "id file imported") == [
        "2 later.csv 1",
        "1 history.csv 3",
    ]
    assert book.imports.get(1).reading == report.reading
    first = book.imports.findings(1, limit=3)
    stored = first.items + book.imports.findings(1, cursor=first.next).items
    assert told(stored, "kind line message") == told(report.findings, "kind line message")
    assert told(book.imports.findings(1, kind="late_review").items, "number line") == ["2 3", "4 4"]
    with pytest.raises(NotFound, match="no import 3"):
        book.imports.findings(3)
    with pytest.raises(InvalidInput, match="kind"):
        book.imports.findings(1, kind="late")
