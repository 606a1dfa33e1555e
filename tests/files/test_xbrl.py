import re
from datetime import date
from typing import get_args
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from ratingbook.application.importing.rows import HistoryRow, RejectedRow, RowSubject
from ratingbook.domain import vocabulary
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files.histories import open_history
from ratingbook.infrastructure.files.xbrl_export import write_xbrl
from tests.files.samples import PLAIN, REGISTER, SEC, read, said
from tests.files.schema import sec_schema
from tests.shared import needs_shared

AGENCY = "Sample Ratings"
DAY = date(2026, 3, 2)
INSTANCE = """\
<?xml version="1.0" encoding="UTF-8"?>
<x:xbrl xmlns:x="http://www.xbrl.org/2003/instance" xmlns="http://xbrl.sec.gov/ratings/2015-03-31">
<x:unit id="u"><x:measure>iso4217:EUR</x:measure></x:unit>
<ROCRA><RAN>Sample Ratings</RAN><FCD>2024-01-01</FCD>
<ISD><SSC>Insurance</SSC><ISSNAME>Société &amp; Fils</ISSNAME><ISI>5</ISI><ISIS>NRSRO</ISIS>
<IND><OBT>Instrument</OBT><INSTNAME>Notes</INSTNAME><INI>XS0000000001</INI><INIS>ISIN</INIS>
<PV unitRef="u">100.00</PV><RODC>Senior</RODC>
<INRD><IP>true</IP><R>A</R><RAD>2020-01-02</RAD><RAC>NW</RAC><WST>Evolving</WST></INRD>
<INRD><IP>true</IP><R>A</R><RAD>2021-01-02</RAD><OAN>Affirm</OAN></INRD>
</IND></ISD></ROCRA></x:xbrl>
"""

BANK = RowSubject("bank/1", "=Банк <Пример> & Co", "bank", lei="00000000000000000A00", country="RU")
BOND = RowSubject("b:1", "Bond  1", "bank", BANK.id, BANK.name, isin="RU000A000001")
STATE = RowSubject("state", "Republic of Example", "sovereign")
ANALYSTS_ROWS = [
    HistoryRow(0, AGENCY, subject, DAY, grade, action, **more)
    for subject, grade, action, more in [
        (BANK, "A(RU)", "assign", {"scale": "acra-national", "outlook": "stable"}),
        (BANK, "A(RU)", "watch", {"watch": "negative", "decision_by": date(2026, 5, 1)}),
        (BANK, "D", "default", {"scale": "acra-international", "solicited": False}),
        (BOND, "eA(RU)", "assign", {"scale": "acra-national", "issuer_paid": True}),
        (BOND, "WR", "withdraw", {"scale": "acra-national", "withdrawal_reason": "expired"}),
        (STATE, "BB", "affirm", {"scale": "raex"}),
        (STATE, "BB+", "upgrade", {"scale": "raex", "currency": "national"}),
    ]
]


def export(rows, target, **options):
    return write_xbrl(rows, target, agency=AGENCY, created_on=DAY, **options)


def as_ours(rows):
    return [row._replace(agency=AGENCY) for row in said(rows) if isinstance(row, HistoryRow)]


def test_an_instance_gives_a_row_for_each_rating_detail(tmp_path):
    first, second = read(tmp_path, INSTANCE, "instance.txt")
    assert first.subject[:5] == ("5:XS0000000001", "Notes", "insurance", "5", "Société & Fils")
    assert (first.subject.isin, first.debt_class) == ("XS0000000001", "Senior")
    assert {("par_value", "100"), ("par_currency", "EUR")} < set(first.subject.details)
    assert [(row.line, row.agency, row.action, row.watch) for row in (first, second)] == [
        (8, AGENCY, "assign", "developing"),
        (9, AGENCY, "affirm", None),
    ]


@pytest.mark.parametrize(
    "content",
    [
        INSTANCE.encode("utf-16"),
        INSTANCE.encode("cp1252"),
        INSTANCE.replace("UTF-8", "macintosh").encode("mac_roman"),
        "\n " + INSTANCE,
    ],
    ids=["utf-16", "wrongly declared", "declared", "indented"],
)
def test_an_instance_says_the_same_however_it_was_saved(tmp_path, content):
    assert said(read(tmp_path, content)) == said(read(tmp_path, INSTANCE))


def test_a_detail_without_a_date_is_rejected(tmp_path):
    rows = read(tmp_path, INSTANCE.replace("<RAD>2021-01-02</RAD>", ""))
    assert rows[1] == RejectedRow(9, AGENCY, "the date is empty")


@pytest.mark.parametrize("note", ['{"action": "explode"}', '{"line": 1}', '{"subject.id": ""}'])
def test_a_damaged_note_is_reported_and_changes_nothing(tmp_path, note):
    row = read(tmp_path, INSTANCE.replace("Affirm", f"Affirm [ratingbook {note}]"))[1]
    assert (row.action, row.unread) == ("affirm", (f"The note “{note}” is damaged.",))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><x>&b;</x>', "declare entities"),
        (INSTANCE[:-40], "line 9, column .* not well-formed"),
        ("<xbrl>" + "<a>" * 40, "nested more than 32 deep"),
        ("<xbrl>" + "a" * 4_000_000, "longer than 1 MiB"),
        ("<html></html>", "not a Rule 17g-7"),
    ],
    ids=range(5),
)
def test_hostile_or_broken_xml_is_refused(tmp_path, content, message):
    with pytest.raises(InvalidInput, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(("name", "instances"), [("a.xml", 1), ("a.zip", 2), ("folder", 2)])
def test_analysts_actions_import_again_as_they_were(tmp_path, name, instances):
    assert export(iter(ANALYSTS_ROWS), tmp_path / name) == instances
    assert said(open_history(tmp_path / name)) == ANALYSTS_ROWS


@pytest.mark.parametrize("sample", [PLAIN, SEC, REGISTER, INSTANCE], ids=range(4))
def test_imported_rows_of_every_layout_import_again_as_they_were(tmp_path, sample):
    rows = as_ours(read(tmp_path, sample))
    export(rows, tmp_path / "out.zip")
    assert said(open_history(tmp_path / "out.zip")) == rows


@pytest.mark.parametrize("sample", [SEC, INSTANCE], ids=["csv", "instance"])
def test_a_whole_17g7_row_needs_no_note(tmp_path, sample):
    export(read(tmp_path, sample), tmp_path / "out.xml")
    assert "ratingbook" not in (tmp_path / "out.xml").read_text()


def test_a_grade_outside_a_rating_detail_is_refused(tmp_path):
    with pytest.raises(InvalidInput, match="line 8, has a grade in the element inrd"):
        read(tmp_path, INSTANCE.replace("INRD", "inrd", 2))


@pytest.mark.parametrize(("watch", "found"), [("WST", []), ("wst", [("ignored_column", 8, True)])])
def test_an_element_that_the_schema_lacks_is_a_finding(book, tmp_path, watch, found):
    (file := tmp_path / "in.xml").write_text(INSTANCE.replace("WST", watch), "utf-8")
    findings = book.imports.load(open_history(file)).findings
    ignored = [each for each in findings if each.kind == "ignored_column"]
    assert [(each.kind, each.line, "element wst" in each.message) for each in ignored] == found


def test_other_readers_find_the_facts_in_the_standard_elements(tmp_path):
    export(ANALYSTS_ROWS, tmp_path / "noted.xml")
    export(ANALYSTS_ROWS, tmp_path / "out.xml", notes=False)
    without_notes = (tmp_path / "out.xml").read_text()
    roots = [etree.parse(tmp_path / name).getroot() for name in ("noted.xml", "out.xml")]
    assert etree.tostring(roots[0]) == etree.tostring(roots[1])
    assert "ratingbook" not in without_notes

    def facts(row):
        return row.subject.kind, row.on, row.grade, row.outlook, row.watch, row.scale, row.currency

    assert list(map(facts, read(tmp_path, without_notes))) == list(map(facts, ANALYSTS_ROWS))


def test_a_note_in_the_announcement_as_the_first_release_wrote_it_is_still_read(tmp_path):
    note = '[ratingbook {"subject.country": "FR", "solicited": false}]'
    row = read(tmp_path, INSTANCE.replace("Affirm", f"Affirm {note}"))[1]
    assert (row.action, row.subject.country, row.solicited) == ("affirm", "FR", False)


@pytest.mark.parametrize("which", [0, -1])
def test_notes_are_never_applied_to_other_rows_after_an_edit(tmp_path, which):
    export(ANALYSTS_ROWS, tmp_path / "out.xml")
    text = (tmp_path / "out.xml").read_text()
    detail = re.findall(r"(?s)<ORD>.*?</ORD>", text)[which]
    with pytest.raises(InvalidInput, match="notes no longer fit"):
        read(tmp_path, text.replace(detail, ""))


def one_of(words):
    return st.sampled_from([None, *get_args(words)])


TEXT = st.text(min_size=1, max_size=12).map("x{}".format)
ANY_ROW = st.builds(
    HistoryRow,
    line=st.just(0),
    agency=st.just(AGENCY),
    subject=st.builds(
        RowSubject,
        id=TEXT,
        name=TEXT,
        kind=st.sampled_from(get_args(vocabulary.EntityKind)),
        issuer=st.none() | TEXT,
        issuer_name=st.none() | TEXT,
        **dict.fromkeys(("lei", "isin", "country"), st.none() | TEXT),
        details=st.just(()),
    ),
    on=st.dates(date(1900, 1, 1), date(2100, 1, 1)),
    grade=st.sampled_from(["eA(RU)", "WR", "AA (low)", '"a2"']),
    action=one_of(vocabulary.ClaimedAction),
    outlook=one_of(vocabulary.Outlook),
    watch=one_of(vocabulary.WatchDirection),
    decision_by=st.none(),
    withdrawal_reason=one_of(vocabulary.WithdrawalReason),
    scale=st.none() | TEXT,
    currency=st.sampled_from(get_args(vocabulary.Currency)),
    debt_class=st.none() | TEXT,
    details=st.just(()),
    unread=st.just(()),
    assumed=st.just(()),
    **dict.fromkeys(("member", "written", "last_grade", "effect"), st.none()),
)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(ANY_ROW, min_size=1, max_size=4))
def test_any_rows_import_again_as_they_were(tmp_path_factory, rows):
    target = tmp_path_factory.mktemp("xbrl") / "out.xml"
    export(rows, target)
    assert said(open_history(target)) == rows


@pytest.mark.parametrize("name", ["a.xml", "a.zip", "folder"])
def test_a_failed_export_leaves_nothing(tmp_path, name):
    unwritable = ANALYSTS_ROWS[-1]._replace(grade="")
    with pytest.raises(InvalidInput, match="state on 2026-03-02 cannot be exported"):
        export([*ANALYSTS_ROWS, unwritable], tmp_path / name)
    with pytest.raises(InvalidInput, match="no rating action"):
        export([], tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_an_export_never_mixes_with_a_folders_own_files(tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    with pytest.raises(InvalidInput, match="not an empty folder"):
        export(ANALYSTS_ROWS, tmp_path)


@needs_shared
def test_exports_validate_against_the_secs_schema(tmp_path):
    schema = sec_schema()
    samples = (PLAIN, SEC, REGISTER, INSTANCE, "OBNAME,INSTNAME,CUSIP,R,RAD\nX,Y,z,A,2020-01-01")
    rows = ANALYSTS_ROWS + [row for sample in samples for row in read(tmp_path, sample)]
    export(rows, tmp_path / "all.xml")
    schema.assertValid(etree.parse(tmp_path / "all.xml"))
    export(rows, tmp_path / "all.zip")
    with ZipFile(tmp_path / "all.zip") as archive:
        for name in archive.namelist():
            schema.assertValid(etree.fromstring(archive.read(name)))
    spoilt = (tmp_path / "all.xml").read_bytes().replace(b">NW<", b">XX<")
    assert not schema.validate(etree.fromstring(spoilt))
