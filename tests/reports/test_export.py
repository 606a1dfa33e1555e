import sys
from zipfile import ZipFile

import pytest
from lxml import etree

from ratingbook.application.publication import history_export
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure import second_process
from ratingbook.infrastructure.files.histories import open_history
from ratingbook.interfaces import open_book
from ratingbook.interfaces.reports.xbrl import export_xbrl
from tests.files.schema import sec_schema
from tests.given import WHY, bond, rated, rated_issue
from tests.reports.given import imported, told
from tests.shared import SHARED, needs_shared

SAID = "on rating subject_name action change symbol outlook watch withdrawal_reason"
AGENCY = "Sample Ratings"


@pytest.fixture
def empty(tmp_path, clock):
    with open_book(tmp_path / "empty.db", clock=clock) as book:
        yield book


@pytest.fixture
def invented(book):
    """Every action, a repeat within a day, two scales, and expiries on and off the record."""
    act = book.actions
    book.agency.rename(AGENCY)
    book.subjects.register_entity("bank", name="=Банк <Пример> & Co", kind="bank", country="RU")
    act.assign("bank", "A(RU)", outlook="stable", solicited=True, on="2024-03-01", **WHY)
    act.assign("bank", "BB", scale="raex", currency="national", on="2024-02-01", **WHY)
    own = "bank.acra-national"
    for id in ("final", "swept"):
        bond(book, id, expected=True, issuer_paid=True, on="2024-03-02")
    act.finalize("final", documents="Prospectus", on="2024-04-01", **WHY)
    act.withdraw("final", reason="repaid", on="2024-05-01", **WHY)
    act.outlook(own, "negative", on="2024-04-01", **WHY)
    act.watch(own, direction="negative", decision_by="2024-06-15", on="2024-05-01", **WHY)
    for grade in ("B(RU)", "A(RU)", "B(RU)"):
        act.revise(own, grade, on="2024-06-01", **WHY)
    act.affirm(own, on="2024-07-01", **WHY)
    act.default(own, grade="RD(RU)", on="2024-08-01", **WHY)
    act.revise(own, "CC(RU)", on="2024-09-01", **WHY)
    book.record.correct(own, 9, reason="A slip.", replacement={"grade": "C(RU)"})
    assert book.deadlines.sweep().expired == 1
    rated_issue(book, "unswept", expected=True, on="2025-01-01")
    rated_issue(book, "waiting", expected=True)
    return book


def assert_round_trip(book, empty, path):
    done = export_xbrl(book, path, agency=book.agency.name() or AGENCY)
    report = empty.imports.load(open_history(path))
    assert (report.imported, report.duplicates) == (done.actions, 0)
    assert told(empty.reports.actions(), SAID) == told(book.reports.actions(), SAID)
    standing = "id status symbol outlook watch review_due expires_on solicited issuer_paid"
    assert told(empty.ratings.list().items, standing) == told(book.ratings.list().items, standing)
    again = book.imports.load(open_history(path))
    assert (again.imported, again.duplicates) == (0, done.actions)


def assert_valid(path):
    schema = sec_schema()
    with ZipFile(path) as archive:
        for name in archive.namelist():
            schema.assertValid(etree.fromstring(archive.read(name)))


@pytest.mark.parametrize("name", ["out.xml", "out.zip", "folder"])
def test_analysts_actions_survive_an_export_and_add_nothing_at_home(
    invented, empty, tmp_path, name
):
    assert_round_trip(invented, empty, tmp_path / name)
    assert empty.subjects.list() == invented.subjects.list()


def test_actions_of_one_day_keep_their_order_whatever_other_subjects_dates_are(
    book, empty, tmp_path
):
    rated(book, "a", on="2026-05-05")
    book.actions.revise("a", "B(RU)", on="2026-05-05", **WHY)
    rated(book, "b", on="2026-05-03")
    assert_round_trip(book, empty, tmp_path / "out.xml")


def test_imported_rows_and_later_actions_survive_together(book, empty, tmp_path):
    rows = "a,2020-01-01,NR", "a,2021-01-01,BB+prelim", "b,2020-01-01,Q-7", "c,2020-01-01,eA"
    imported(book, tmp_path, *rows, "c,2021-01-01,A", "d,2020-01-01,eA", "d,2020-06-30,WR")
    book.actions.revise("a", "BBB", **WHY)
    assert_round_trip(book, empty, tmp_path / "out.xml")


def test_a_plain_historys_classes_come_from_what_each_row_did(book, empty, tmp_path):
    grades = ["BB", "BBB", "BBB", "B", "SD", "D", "D", "NR", "Au"]
    imported(book, tmp_path, *(f"a,2020-01-0{day},{g}" for day, g in enumerate(grades, 1)))
    book.actions.default("a", grade="SD", **WHY)
    book.actions.default("a", **WHY)
    assert_round_trip(book, empty, tmp_path / "out.xml")

    details = etree.parse(tmp_path / "out.xml").findall(".//{*}ORD")
    classes = " ".join(each.findtext("{*}RAC", "-") for each in details)
    assert classes == "NW UP - DG DG - - WO NW DG -"
    assert details[8].findtext("{*}R") == "Au"


def test_an_export_stops_at_its_date_and_shows_what_was_known(book):
    rated(book, on="2026-01-01")
    book.actions.revise("bank", "B(RU)", on="2026-02-01", **WHY)
    before = book.now()
    book.record.correct("bank", 2, reason="A slip.", replacement={"grade": "BB(RU)"})
    rated(book, "later", on="2026-03-01")
    history = book.reports.public_history
    assert told(history(as_of="2026-01-31"), "grade") == ["A(RU)"]
    assert told(history(as_of="2026-02-01"), "grade") == ["A(RU)", "BB(RU)"]
    assert told(history(known_at=before), "grade") == ["A(RU)", "B(RU)"]


def test_an_export_needs_a_name_and_a_published_action(book, tmp_path):
    rated(book, estimate=True)
    with pytest.raises(InvalidInput, match="agency's name"):
        export_xbrl(book, tmp_path / "out.xml")
    with pytest.raises(InvalidInput, match="no rating action"):
        export_xbrl(book, tmp_path / "out.xml", agency=AGENCY)
    assert not (tmp_path / "out.xml").exists()


@needs_shared
def test_an_invented_books_export_is_valid(invented, tmp_path):
    export_xbrl(invented, tmp_path / "out.zip")
    assert_valid(tmp_path / "out.zip")


@needs_shared
@pytest.mark.parametrize(
    ("name", "agency"),
    [
        ("moodys-17g7.csv", None),
        ("demotech-17g7.xml", None),
        ("bank-of-russia-register.csv", "АКРА (АО)"),
        ("plain-history.csv", None),
    ],
)
def test_real_histories_survive_a_valid_export(file_db, clock, empty, tmp_path, name, agency):
    clock.set("2026-12-31")
    with open_book(file_db, clock=clock) as book:
        book.imports.load(open_history(SHARED / "data" / name), agency=agency, skip_bad_rows=True)
        assert_round_trip(book, empty, tmp_path / "out.zip")
    assert_valid(tmp_path / "out.zip")


class TestALargeBookIsReadByASecondProcess:
    @pytest.fixture
    def read_elsewhere(self, invented, monkeypatch):
        """Makes later exports large. Gives how many subjects the other process read for each."""
        counts, read = [], history_export.subject_histories

        def watched(session, when, skip):
            counts.append(skip)
            return read(session, when, skip)

        def start():
            monkeypatch.setattr(history_export, "_EVENTS_FOR_TWO", 1)
            monkeypatch.setattr(history_export, "subject_histories", watched)
            monkeypatch.setattr(second_process, "_cores", lambda: 2)
            return counts

        return start

    def test_which_gives_the_same_rows(self, book, read_elsewhere, caplog):
        rated(book, "private", estimate=True)
        then = book.now()
        book.actions.affirm("waiting", **WHY)
        expected = [*book.reports.public_history(known_at=then)]
        counts = read_elsewhere()
        assert [*book.reports.public_history(known_at=then)] == expected
        assert counts == [book.subjects.count()]
        assert "second process" not in caplog.text

    @pytest.mark.parametrize("db", ["sqlite"], indirect=True)
    def test_and_if_that_dies_no_row_is_lost_or_doubled(
        self, book, read_elsewhere, tmp_path, monkeypatch, caplog
    ):
        imported(book, tmp_path, *(f"issuer-{n},2020-01-01,A" for n in range(200)))
        expected = [*book.reports.public_history()]
        counts, cut_off = read_elsewhere(), tmp_path / "python"
        cut_off.write_text(f'#!/bin/sh\n"{sys.executable}" "$@" | head -c 12000\nexit 9\n')
        cut_off.chmod(0o700)
        monkeypatch.setattr(sys, "executable", str(cut_off))
        assert [*book.reports.public_history()] == expected
        assert 0 < counts[0] < book.subjects.count()
        assert "A second process failed" in caplog.text

    @pytest.mark.parametrize("db", ["sqlite"], indirect=True)
    def test_unless_the_book_has_changed_since_the_export_began(
        self, book, read_elsewhere, monkeypatch
    ):
        def after_a_write(work):
            rated(book, "later")
            return start(work)

        expected = [*book.reports.public_history()]
        counts, start = read_elsewhere(), second_process.second_process
        monkeypatch.setattr(second_process, "second_process", after_a_write)
        assert [*book.reports.public_history()] == expected
        assert counts == [0]
