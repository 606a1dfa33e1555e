from datetime import date, timedelta

import pytest

from tests.given import WHY, adopt, bond, entity, rated, rated_issue
from tests.reports.given import imported, told


def outcomes(book, kind, **query):
    return told(book.reports.timeliness(kind=kind, **query), "due_on outcome closed_by days_late")


def watch(book, rating, on, decision_by):
    book.actions.watch(rating, direction="negative", decision_by=decision_by, on=on, **WHY)


def test_a_review_is_met_on_its_last_day_and_late_from_the_next(book):
    rated(book, on="2023-03-01")
    book.actions.affirm("bank", on="2024-03-01", **WHY)
    book.actions.affirm("bank", on="2025-03-02", **WHY)
    closed = ["2024-03-01 met affirm -", "2025-03-01 late affirm 1"]
    assert outcomes(book, "review", as_of="2026-03-02") == [*closed, "2026-03-02 open - -"]
    assert outcomes(book, "review", as_of="2026-03-03") == [*closed, "2026-03-02 overdue - 1"]
    assert outcomes(book, "review", as_of="2025-03-01")[1:] == ["2025-03-01 open - -"]
    assert outcomes(book, "review", since="2025-03-01", until="2025-03-01") == closed[1:]
    assert outcomes(book, "review", since="2024-03-02", until="2025-02-28") == []
    assert outcomes(book, "review", outcome="late") == closed[1:]
    review, *others = book.reports.timeliness_counts()
    assert told([review], "kind deadlines met late overdue most_days_late") == [
        "review 3 1 1 1 105"
    ]
    assert {each.deadlines for each in others} == {0}


def test_a_deadline_is_charged_to_whoever_answered_for_it_while_it_ran(book):
    rated(book.acting_as("analyst-1"), on="2025-03-01")
    book.acting_as("analyst-2").actions.affirm("bank", on="2026-02-20", **WHY)
    found = book.reports.timeliness(analyst="analyst-1")
    assert told(found, "opened_on closed_on days_to_spare") == ["2025-03-01 2026-02-20 9"]


@pytest.mark.parametrize(
    ("on", "outcome"), [("2026-03-01", "ended withdraw -"), ("2026-03-02", "late withdraw 1")]
)
def test_a_withdrawal_ends_a_deadline_but_does_not_excuse_a_missed_one(book, on, outcome):
    rated(book, on="2025-03-01")
    book.actions.withdraw("bank", reason="other", on=on, **WHY)
    assert outcomes(book, "review") == [f"2026-03-01 {outcome}"]


@pytest.mark.parametrize(
    ("on", "outcome"), [("2026-02-15", "replaced watch -"), ("2026-02-16", "late watch 1")]
)
def test_a_watch_that_is_extended_after_its_date_stays_missed(book, on, outcome):
    rated(book, on="2026-01-01")
    watch(book, "bank", "2026-01-10", "2026-02-15")
    watch(book, "bank", on, "2026-03-15")
    book.actions.affirm("bank", on="2026-03-15", **WHY)
    assert outcomes(book, "watch") == [f"2026-02-15 {outcome}", "2026-03-15 met affirm -"]
    assert outcomes(book, "review")[0] == "2027-01-01 met affirm -"


def test_an_expiry_is_met_by_a_decision_and_is_otherwise_expired_but_never_late(book):
    rated_issue(book, issuer=entity(book), expected=True, on="2025-01-01")
    book.actions.affirm("bond", on="2025-06-30", **WHY)
    renewed = "2025-06-30 met affirm -"
    assert outcomes(book, "expiry", as_of="2025-12-27") == [renewed, "2025-12-27 open - -"]
    lapsed = [renewed, "2025-12-27 expired expire -"]
    assert outcomes(book, "expiry", as_of="2025-12-28") == lapsed
    book.deadlines.sweep()
    assert outcomes(book, "expiry") == lapsed


@pytest.mark.parametrize(
    ("due_on", "outcome"), [("2025-06-30", "ended expire -"), ("2025-06-29", "late expire 2")]
)
def test_an_expiry_ends_a_watch_that_was_not_yet_overdue(book, due_on, outcome):
    rated_issue(book, issuer=entity(book), expected=True, on="2025-01-01")
    watch(book, "bond", "2025-05-01", due_on)
    assert outcomes(book, "watch") == [f"{due_on} {outcome}"]


@pytest.mark.parametrize(
    ("on", "needs_review", "expected"),
    [
        ("2025-08-01", False, ["2025-08-01 met assess -"]),
        ("2025-08-01", True, ["2025-08-01 replaced assess -", "2026-02-01 overdue - 134"]),
        ("2025-08-02", True, ["2025-08-01 late assess 1", "2026-02-01 overdue - 134"]),
    ],
)
def test_an_assessment_meets_or_moves_a_deadline(book, tmp_path, on, needs_review, expected):
    row, header = "fund,2025-01-10,A,ifi", "subject,date,grade,kind"
    imported(book, tmp_path, row, header=header, methodology="acra-ifi")
    adopt(book, "acra-ifi", on="2025-02-01")
    book.actions.assess("fund", needs_review=needs_review, on=on, **WHY)
    assert outcomes(book, "methodology_change") == expected


def test_a_methodology_review_that_is_called_at_once_replaces_the_annual_one(book):
    book.methodologies.register("own", title="Own", on="2026-01-01")
    book.methodologies.request_review(
        "own", ground="monitoring_finding", reason="So.", on="2026-02-01"
    )
    book.methodologies.review("own", reason="Sound.", on="2026-02-04")
    assert outcomes(book, "methodology_review") == [
        "2026-02-01 late - 3",
        "2027-01-01 replaced - -",
        "2027-02-04 open - -",
    ]
    assert outcomes(book, "methodology_review", as_of="2026-01-31") == ["2027-01-01 open - -"]


def test_what_is_still_owed_is_what_due_lists_on_every_day_for_all_seven_kinds(book):
    rated(book, on="2025-01-01")
    bond(book, on="2025-01-05")
    bond(book, "next", expected=True, on="2025-01-05")
    watch(book, "bank", "2025-01-10", "2025-02-15")
    adopt(book, on="2025-02-01")
    book.actions.revise("bank", "A-(RU)", on="2025-03-01", **WHY)
    book.actions.revise("bond", "A-(RU)", on="2025-09-01", **WHY)
    assert outcomes(book, "dependency", subject="bond") == ["2025-03-31 late revise 154"]
    kinds = set()
    for days in range(0, 500, 23):
        day = date(2025, 1, 1) + timedelta(days)
        owed = [d for d in book.reports.timeliness(as_of=day) if d.closed_on is None]
        due = book.deadlines.due(as_of=day, within=9000).items
        assert sorted((d.kind, d.due_on, d.outcome == "overdue") for d in owed) == sorted(
            (d.kind, d.due_on, d.overdue) for d in due
        )
        kinds |= {each.kind for each in owed}
    assert len(kinds) == 7


def test_a_late_entry_changes_the_outcome_but_not_what_was_known(book):
    rated(book, on="2025-03-01")
    before = book.now()
    book.actions.affirm("bank", on="2026-03-01", **WHY)
    assert outcomes(book, "review")[0] == "2026-03-01 met affirm -"
    assert outcomes(book, "review", known_at=before) == ["2026-03-01 overdue - 106"]
