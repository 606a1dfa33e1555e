import json
from base64 import urlsafe_b64encode

import pytest

from ratingbook.domain.errors import InvalidInput, NotFound
from tests.given import WHY, bond, entity, rated, rated_issue
from tests.reports.given import paged, told


@pytest.fixture
def busy(book):
    first, second = book.acting_as("analyst-1"), book.acting_as("analyst-2")
    rated(first, on="2026-01-10")
    bond(second, on="2026-01-10")
    first.actions.revise("bank", "A+(RU)", on="2026-02-01", **WHY)
    second.actions.revise("bank", "BBB(RU)", on="2026-03-01", **WHY)
    second.actions.default("bank", on="2026-03-01", **WHY)
    return book


def test_actions_come_oldest_first_with_the_grade_on_each_side(busy):
    assert told(busy.reports.actions(), "on subject action change previous symbol actor") == [
        "2026-01-10 bank assign - - A(RU) analyst-1",
        "2026-01-10 bond assign - - A(RU) analyst-2",
        "2026-02-01 bank revise upgrade A(RU) A+(RU) analyst-1",
        "2026-03-01 bank revise downgrade A+(RU) BBB(RU) analyst-2",
        "2026-03-01 bank default downgrade BBB(RU) D(RU) analyst-2",
    ]


def test_each_filter_narrows_the_list_and_the_counts_alike(busy):
    for query, count in [
        ({"since": "2026-02-01"}, 3),
        ({"since": "2026-02-02"}, 2),
        ({"until": "2026-02-01"}, 3),
        ({"until": "2026-01-31"}, 2),
        ({"until": "2026-03-01", "as_of": "2026-02-28"}, 3),
        ({"kind": "revise"}, 2),
        ({"kind": "upgrade"}, 1),
        ({"kind": "downgrade"}, 2),
        ({"actor": "analyst-1"}, 2),
        ({"subject": "bank"}, 4),
        ({"methodology": "acra-issue"}, 1),
    ]:
        assert len([*busy.reports.actions(**query)]) == count, query
        assert sum(each.actions for each in busy.reports.action_counts(**query)) == count, query


def test_counts_are_grouped_by_any_of_the_four(busy):
    counts = busy.reports.action_counts
    assert told(counts(), "action change actions") == [
        "assign - 2",
        "default downgrade 1",
        "revise downgrade 1",
        "revise upgrade 1",
    ]
    assert told(counts(by="methodology"), "methodology actions") == ["- 4", "acra-issue 1"]
    table = counts(by=["subject", "actor"]).table()
    assert table.columns == ["subject", "subject_name", "actor", "actions", "issuer_name"]
    assert [*table.rows] == [
        ["bank", "Invented bank", "analyst-1", 2, None],
        ["bank", "Invented bank", "analyst-2", 2, None],
        ["bond", "Invented bond", "analyst-2", 1, "Invented bank"],
    ]


def test_a_corrected_action_stays_its_analysts_and_the_original_stays_readable(busy):
    before = busy.now()
    corrector = busy.acting_as("compliance-1")
    corrector.record.correct("bank", 2, reason="A slip.", replacement={"grade": "A-(RU)"})
    day = {"since": "2026-02-01", "until": "2026-02-01"}
    fields = "change previous symbol actor corrected"
    assert told(busy.reports.actions(**day), fields) == ["downgrade A(RU) A-(RU) analyst-1 True"]
    then = busy.reports.actions(known_at=before, **day)
    assert told(then, fields) == ["upgrade A(RU) A+(RU) analyst-1 False"]


def test_an_expiry_is_listed_once_from_day_181_whether_or_not_it_was_swept(book):
    rated_issue(book, issuer=entity(book), expected=True, on="2025-01-01")
    assert [*book.reports.actions(kind="expire", as_of="2025-06-30")] == []
    unswept = [*book.reports.actions(kind="expire", since="2025-07-01", until="2025-07-01")]
    assert told(unswept, "on previous withdrawal_reason actor") == ["2025-07-01 eA(RU) expired -"]
    book.deadlines.sweep()
    book.actions.assign("bond", "B(RU)", on="2025-07-01", **WHY)
    assert [*book.reports.actions(kind="expire")] == unswept
    listed = told(paged(book.reports.actions(), 1), "action previous")
    assert listed == ["assign -", "expire eA(RU)", "assign -"]


def test_pages_of_every_report_add_up_to_the_whole(busy):
    busy.record.correct("bank", 4, reason="It paid.")
    busy.subjects.correct("bank", reason="A slip.", name="Another name")
    reports = busy.reports
    for listing in (
        reports.actions(),
        reports.action_counts(by="methodology,kind,subject"),
        reports.timeliness(),
        reports.timeliness_counts(),
        reports.late_entries(),
        reports.public_ratings(),
    ):
        whole = [*listing]
        assert len(whole) > 1
        assert paged(listing, 1) == paged(listing, 3) == whole


def test_a_question_that_makes_no_sense_is_refused_and_not_answered_with_nothing(busy):
    with pytest.raises(NotFound, match="Did you mean bank"):
        busy.reports.actions(subject="bnk")
    with pytest.raises(NotFound, match="Did you mean acra-issue"):
        busy.reports.actions(methodology="acra-isue")
    with pytest.raises(InvalidInput, match="must not be before since"):
        busy.reports.actions(since="2026-02-01", until="2026-01-31")
    with pytest.raises(InvalidInput, match="'actor'"):
        busy.reports.action_counts(by="colour")
    for key in (["soon", "bank", "1"], ["2026-01-01", "bank", "9" * 30], ["bank"]):
        with pytest.raises(InvalidInput, match="cursor"):
            busy.reports.actions().page(cursor=urlsafe_b64encode(json.dumps(key).encode()).decode())
