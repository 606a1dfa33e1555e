"""Ratings and their histories, in words."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ratingbook.application.subjects.names import full_name
from ratingbook.interfaces.cli.render.output import note, paragraph
from ratingbook.interfaces.cli.render.tables import Column, facts, text_of

if TYPE_CHECKING:
    from ratingbook.application.ratings.views import ActionPreview, HistoryItem, RatingView
    from ratingbook.domain.exceptions import RuleException


def _standing(rating: "RatingView") -> str | None:
    if rating.status == "withdrawn":
        return "withdrawn"
    return f"{rating.watch.direction} watch" if rating.watch else rating.outlook


RATING_COLUMNS: list[Column["RatingView"]] = [
    Column("Rating", lambda r: r.id),
    Column("Grade", lambda r: f"{r.symbol} (estimate)" if r.estimate else r.symbol),
    Column("Standing", _standing),
    Column("Due", lambda r: r.expires_on or r.review_due),
    Column("Name", lambda r: full_name(r.subject_name, r.issuer_name), prose=True),
]
PREVIEW_COLUMNS: list[Column["ActionPreview"]] = [
    Column("Rating", lambda p: p.rating),
    Column("From", lambda p: p.symbol_before),
    Column("Would", lambda p: _what(p.after)),
    Column("Notches", lambda p: f"{p.notches:+}" if p.notches else None),
    Column("Follow-ups", lambda p: len(p.follow_ups) or None),
    Column("Warnings", lambda p: " ".join(p.warnings), prose=True),
]


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        note(f"Warning: {warning}")


def print_rating(rating: "RatingView") -> None:
    status = [rating.status, rating.withdrawal_reason]
    facts(
        {
            "Rating": rating.id,
            "Subject": f"{rating.subject_name} ({rating.subject})",
            "Issuer": rating.issuer and f"{rating.issuer_name} ({rating.issuer})",
            "Debt class": rating.debt_class,
            "Grade": rating.symbol,
            "Status": [
                *status,
                "credit estimate" if rating.estimate else None,
                "under observation" if rating.under_observation else None,
            ],
            "Outlook": rating.outlook,
            "Watch": _watch(rating),
            "SCA": rating.sca,
            "Methodology": edition(rating.methodology, rating.methodology_version),
            "Solicited": rating.solicited,
            "Issuer-paid": rating.issuer_paid,
            "Last action": rating.last_action_on,
            "Analyst": rating.analyst,
            "Review due": rating.review_due,
            "Valid through": rating.expires_on,
            "Version": rating.version,
        }
    )


def edition(methodology: str | None, version: str | None) -> str | None:
    return f"{methodology}, version {version}" if methodology and version else methodology


def print_history_item(item: "HistoryItem") -> None:
    """One line that says what was done, and under it by whom and why."""
    number = f"#{item.event}".ljust(4)
    fate = f"{item.standing} by #{item.corrected_by}" if item.corrected_by else item.standing
    mark = "" if item.standing == "in_force" else f"  [{fate}]"
    paragraph(f"{_what(item)}{mark}", f"{number} {item.on}  ")
    shown = item.replacement or item
    entered = [
        f"By {item.actor} at {text_of(item.recorded_at)}",
        item.approver and f"approved by {item.approver}",
        shown.case and f"in case {shown.case}",
        item.imported_from and f"from {item.imported_from}",
    ]
    under = [
        edition(shown.methodology, shown.methodology_version),
        shown.indicated and f"indicated {shown.indicated}",
        "on the last inputs" if shown.inputs_reused else None,
    ]
    details = {} if item.imported_from else shown.details
    for line in (
        item.rationale,
        shown.methodology and f"Under {text_of(under)}.",
        shown.deviation and f"Deviation: {shown.deviation}",
        *(f"{each.warning} Reason: {why}" for each, why in _exceptions(item)),
        shown.days_late and f"The review was {shown.days_late:,} days late.",
        "; ".join(f"{key.replace('_', ' ')}: {text_of(each)}" for key, each in details.items()),
        f"{text_of(entered)}.",
    ):
        if line:
            paragraph(line, " " * (len(number) + 1))


def _exceptions(item: "HistoryItem") -> Iterator[tuple["RuleException", str]]:
    for marked in filter(None, (item, item.replacement)):
        yield from ((each, marked.exception or "none given.") for each in marked.exceptions)


def _what(item: "HistoryItem") -> str:
    if item.replacement:
        instead = item.replacement
        return f"correct: replaces #{item.corrects} with {_what(instead)}, on {instead.on}"
    if item.action == "correct":
        return f"correct: voids #{item.corrects}"
    watch = _watch(item)
    state = [
        item.symbol,
        item.change,
        item.outlook and f"outlook {item.outlook}",
        watch and f"watch {watch}",
        item.sca and f"SCA {item.sca}",
        item.withdrawal_reason,
    ]
    return f"{item.action} {text_of(state)}".rstrip()


def _watch(held: "RatingView | HistoryItem") -> str | None:
    if not (watch := held.watch):
        return None
    return text_of([watch.direction, watch.decision_by and f"decision by {watch.decision_by}"])
