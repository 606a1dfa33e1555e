"""Deadlines in words, for the digest and the calendar."""

from collections.abc import Sequence
from datetime import date

from ratingbook.application.deadlines.views import DueItem
from ratingbook.application.subjects.names import full_name
from ratingbook.domain.vocabulary import DeadlineKind

_WHAT: dict[DeadlineKind, str] = {
    "review": "Review",
    "expiry": "Expected rating's last day",
    "watch": "Watch decision",
    "methodology_change": "Review after a methodology change",
    "dependency": "Review after a change that it rests on",
    "methodology_review": "Methodology review",
    "notice": "Notice",
    "error": "Review after an error in the methodology",
    "publication": "Publication of an approved case",
    "calendar": "Next year's sovereign calendar",
    "conflict": "Finding on a conflict of interest",
    "rotation": "Analyst rotation",
    "look_back": "Look-back review",
}


def headline(item: DueItem) -> str:
    name = full_name(item.subject_name or "", item.issuer_name)
    about = f"{name} ({item.rating})" if item.rating else item.target
    return f"{_WHAT[item.kind]}: {about}"


def digest_text(items: Sequence[DueItem], total: int, today: date, within: int) -> str:
    """`items` are the most urgent of `total`."""
    lines = [f"Deadlines on {today}: what is overdue, or falls due within {within} days."]
    for title, overdue in (("Overdue", True), ("Coming up", False)):
        if part := [item for item in items if item.overdue is overdue]:
            lines += ["", title, *(_line(item, today) for item in part)]
    if total > len(items):
        lines += ["", f"And {total - len(items):,} more: see the console, or `ratingbook due`."]
    return "\n".join(lines if items else [*lines, "", "Nothing is due."]) + "\n"


def _line(item: DueItem, today: date) -> str:
    days = abs((item.due_on - today).days)
    span = "1 day" if days == 1 else f"{days} days"
    when = f"{span} late" if item.overdue else f"in {span}" if days else "today"
    notes = "".join(f", {note}" for note in (item.symbol, item.analyst) if note)
    line = f"  {item.due_on} ({when})  {headline(item)}{notes}"
    return f"{line}\n      {' '.join(item.detail.split())}" if item.detail else line
