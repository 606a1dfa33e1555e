from datetime import UTC, datetime

from ratingbook.interfaces import Settings, open_book
from tests.clock import day
from tests.given import WHY, entity, rated, rated_issue
from tests.reports.given import imported, told


def test_an_entry_is_late_from_midnight_in_the_agencys_time_zone(db, clock):
    with open_book(db, clock=clock, settings=Settings(timezone="Asia/Tokyo")) as book:
        clock.set(datetime(2026, 6, 15, 14, 59, tzinfo=UTC))
        rated(book, "prompt", on="2026-06-15")
        clock.set(datetime(2026, 6, 15, 15, 0, tzinfo=UTC))
        rated(book, "late", on="2026-06-15")
        report = book.reports.late_entries
        assert told(report(), "kind subject action days_after") == ["late late assign 1"]
        assert told(report(since="2026-06-16", until="2026-06-16"), "subject") == ["late"]
        assert [*report(until="2026-06-15"), *report(since="2026-06-17")] == []


def test_imports_are_listed_only_if_asked_for_and_the_sweeps_expiries_never(book, tmp_path):
    imported(book, tmp_path, "old,2026-06-05,A")
    rated_issue(book, issuer=entity(book), expected=True, on="2025-06-15")
    assert book.deadlines.sweep().expired == 1
    assert told(book.reports.late_entries(), "subject days_after") == ["bond 365"]
    both = book.reports.late_entries(imports=True)
    assert told(both, "subject days_after") == ["old 10", "bond 365"]


def test_corrections_say_what_changed_and_hide_no_late_entry(book, clock):
    rated(book)
    clock.set(day(3))
    book.actions.revise("bank", "B(RU)", on=day(1), **WHY)
    before = book.now()
    clock.set(day(5))
    compliance = book.acting_as("compliance-1")
    compliance.record.correct("bank", 2, reason="A slip.", replacement={"grade": "BB(RU)"})
    compliance.record.correct("bank", 3, reason="It was right.")
    compliance.subjects.correct("bank", reason="Misspelt.", name="Invented Bank")
    report = book.reports.late_entries
    assert told(report(), "kind event action days_after actor detail") == [
        "late 2 revise 2 holder -",
        "correction 3 revise 4 compliance-1 Replaces event 2. symbol: B(RU) → BB(RU)",
        "correction 4 revise 4 compliance-1 Voids event 3.",
        "subject_correction 2 - 5 compliance-1 name: Invented bank → Invented Bank",
    ]
    assert told(report(kind="correction"), "rationale") == ["A slip.", "It was right."]
    assert told(report(known_at=before), "kind subject_name") == ["late Invented bank"]
    assert [*report(subject=entity(book, "other"))] == []
