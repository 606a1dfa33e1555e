import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.scales import BUILT_IN_SCALES, SHORT_TERM_SCALES
from ratingbook.infrastructure.files.cells import Unreadable
from ratingbook.infrastructure.files.rating_cells import read_rating
from tests.files.samples import PLAIN, REGISTER, SEC, read, row_with
from tests.files.test_xbrl import INSTANCE

GRADES = sorted({g for s in (BUILT_IN_SCALES | SHORT_TERM_SCALES).values() for g in s.all_grades})
PREFIXES = {"": None, "CRISIL ": "CRISIL", "[ICRA]": "ICRA", "IND ": "India Ratings"}
WORDS = {  # each with its outlook, its watch, and whether it withdraws
    "Stable": ("stable", None, False),
    "Outlook Negative": ("negative", None, False),
    "прогноз позитивный": ("positive", None, False),
    "outlook revised to negative from stable": ("negative", None, False),
    "Watch Neg": (None, "negative", False),
    "Rating Watch with Developing Implications": (None, "developing", False),
    "under review for possible upgrade": (None, "positive", False),
    "Negative/Watch Positive": ("negative", "positive", False),
    "removed from Rating Watch Negative": (None, None, False),
    "watch withdrawn": (None, None, False),
    "Negative Outlook withdrawn": (None, None, False),
    "Watch Developing (Withdrawn)": (None, "developing", True),
    "Withdrawn at the request of the issuer": (None, None, True),
    "Reaffirmed and Withdrawn": (None, None, True),
}


@settings(derandomize=True, max_examples=400, deadline=None)
@given(
    prefix=st.sampled_from([*PREFIXES]),
    form=st.sampled_from(["{}", "(P){}", "{}sf", "{} (sf)", "{}(EXP)"]),
    grade=st.sampled_from(GRADES),
    mark=st.sampled_from(["", "u", "pi"]),
    frame=st.sampled_from(["", " ({})", "/{}", ", {}", " {}", "; {}", " - {}"]),
    words=st.sampled_from([*WORDS]),
)
def test_a_cell_that_is_written_from_its_parts_gives_them_back(
    prefix, form, grade, mark, frame, words
):
    cell = read_rating(prefix + form.format(grade) + mark + frame.format(words))

    assert (cell.agency, cell.grade, cell.mark) == (
        PREFIXES[prefix],
        form.format(grade),
        mark or None,
    )
    said = cell.said.outlook, cell.said.watch, cell.said.action == "withdraw"
    assert (said, cell.unread) == (WORDS[words] if frame else (None, None, False), ())


@pytest.mark.parametrize(
    ("written", "grade", "told"),
    [
        ("BBB- *-", "BBB-", {"watch": "negative"}),
        ("B+ /*+", "B+", {"watch": "positive"}),
        ("A-u *", "A-", {"watch": "developing", "solicited": False}),
        ("(Positive)", "", {"outlook": "positive", "action": "outlook"}),
        ("(Under Review)", "", {"watch": "developing", "action": "watch"}),
        ("PIF", "WR", {"withdrawal_reason": "repaid"}),
        ("PIFsf", "WR", {"withdrawal_reason": "repaid"}),
        ("WR (sf)", "WR", {"withdrawal_reason": None}),
        ("ACUITE A-|Stable", "A-", {"outlook": "stable"}),
        ("Снят", "WR", {"assumed": ()}),
        ("D (Withdrawn)", "WR", {"last_grade": "D", "withdrawal_reason": "defaulted"}),
        ("CARE BB+; Stable; ISSUER NOT COOPERATING", "BB+", {"agency": "CARE"}),
        ("AA(mex) Stable", "AA(mex)", {"outlook": "stable"}),
    ],
)
def test_a_rating_cell_says_more_than_its_grade(tmp_path, written, grade, told):
    row = row_with(tmp_path, grade=written)
    assert (row.grade, row.unread) == (grade, ())
    assert told.items() <= row._asdict().items()


@pytest.mark.parametrize("cells", [{"grade": "Приостановлен"}, {"status": "Suspended"}])
def test_a_suspension_is_a_withdrawal_and_says_so(tmp_path, cells):
    row = row_with(tmp_path, **cells)
    assert (row.grade, "suspension" in row.assumed[0]) == ("WR", True)


@pytest.mark.parametrize("column", ["watch", "outlook", "action"])
@pytest.mark.parametrize(
    "words",
    [
        *("Removed under negative watch", "Off Watch Negative", "Watch Neg expired"),
        *("no longer on review for downgrade", "снят статус «под наблюдением»"),
    ],
)
def test_the_end_of_a_watch_is_no_watch(tmp_path, column, words):
    row = row_with(tmp_path, **{column: words})
    assert (row.grade, row.outlook, row.watch, row.unread) == ("A", None, None, ())


@pytest.mark.parametrize(
    "cells",
    [
        {"watch": "may be placed on negative watch"},
        {"outlook": "positive or negative"},
        {"outlook": "positive, negative"},
        {"action": "Notice of withdrawal"},
        {"grade": "A (not withdrawn)"},
        {"grade": "A/A-1"},
    ],
)
def test_nothing_is_guessed_from_one_word_of_a_phrase(tmp_path, cells):
    row = row_with(tmp_path, **cells)
    assert (row.grade, row.outlook, row.watch, row.action) == ("A", None, None, None)
    assert len(row.unread) == 1


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"ABu*-+/() []|", "sf", "CARE", "watch", "off", "Стабильный"])))
def test_any_cell_is_read_or_rejected_and_its_grade_reads_as_itself(pieces):
    with contextlib.suppress(Unreadable):
        if grade := read_rating("".join(pieces)).grade:
            assert read_rating(grade).grade


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.sampled_from([PLAIN, SEC, REGISTER, INSTANCE]),
    st.lists(st.tuples(st.integers(0, 900), st.integers(0, 20), st.binary(max_size=3)), max_size=4),
)
def test_a_damaged_file_gives_rows_or_a_clear_error(tmp_path_factory, sample, edits):
    content = sample.encode()
    for at, length, new in edits:
        at %= len(content)
        content = content[:at] + new + content[at + length :]
    try:
        told = [row.line > 0 for row in read(tmp_path_factory.getbasetemp(), content)]
    except InvalidInput as error:
        told = [bool(error.problem), bool(error.remedy)]
    assert all(told)
