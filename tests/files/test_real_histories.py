from datetime import date

from ratingbook.application.importing.rows import RejectedRow
from ratingbook.infrastructure.files.histories import open_history
from ratingbook.infrastructure.files.xbrl_export import write_xbrl
from tests.files.samples import said
from tests.shared import SHARED, needs_shared

pytestmark = needs_shared


def rows_in(name):
    return said(open_history(SHARED / "data" / name))


def test_moodys_history_has_its_known_ratings_and_survives_an_export(tmp_path):
    *rows, last = rows_in("moodys-17g7.csv")
    agency = "Moody's Investors Service"
    assert last == RejectedRow(12064, agency, "it is cut off, with 5 of 32 cells")
    assert len({(row.subject.id, row.debt_class, row.currency) for row in rows}) == 4842
    assert len(rows) - len(set(rows)) == 109
    write_xbrl(rows, tmp_path / "out.zip", agency=agency, created_on=date(2026, 1, 1))
    assert said(open_history(tmp_path / "out.zip")) == rows


def test_the_register_has_acras_known_subjects_and_nothing_unread():
    rows = rows_in("bank-of-russia-register.csv")
    acra = [row for row in rows if row.agency == "АКРА (АО)"]
    assert (len(acra), len({row.subject.id for row in acra})) == (1422, 849)
    assert [row.unread for row in rows if row.unread] == []


def test_the_plain_history_is_day_first():
    rows = rows_in("plain-history.csv")
    assert (len(rows), len({row.subject.id for row in rows})) == (4000, 1829)
    assert rows[0].on == date(2000, 5, 30)


def test_demotechs_instance_is_one_rating_often_affirmed():
    assert [row.action for row in rows_in("demotech-17g7.xml")] == ["start"] + ["affirm"] * 12
