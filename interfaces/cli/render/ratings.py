"""Ratings and their histories, in words."""

from typing import TYPE_CHECKING

from ratingbook.interfaces.cli.render.output import paragraph
from ratingbook.interfaces.cli.render.tables import Column, facts, text_of

if TYPE_CHECKING:
    from ratingbook.application.ratings.views import HistoryItem, RatingView


def _standing(rating: "RatingView") -> str | None:
    if rating.status == "withdrawn":
        return "withdrawn"
    return f"{rating.watch.direction} watch" if rating.watch else rating.outlook


def _name(rating: "RatingView") -> str:
    """An imported bond is often called no more than SR NOTES."""
    if rating.issuer_name is None or rating.issuer_name in rating.subject_name:
        return rating.subject_name
    return f"{rating.subject_name} · {rating.issuer_name}"


RATING_COLUMNS: list[Column["RatingView"]] = [
    Column("Rating", lambda r: r.id),
    Column("Grade", lambda r: f"{r.symbol} (estimate)" if r.estimate else r.symbol),
    Column("Standing", _standing),
    Column("Due", lambda r: r.expires_on or r.review_due),
    Column("Name", _name, prose=True),
]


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
            "Last action": [rating.last_action_on, rating.analyst and f"by {rating.analyst}"],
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
        shown.days_late and f"The review was {shown.days_late:,} days late.",
        "; ".join(f"{key.replace('_', ' ')}: {text_of(each)}" for key, each in details.items()),
        f"{text_of(entered)}.",
    ):
        if line:
            paragraph(line, " " * (len(number) + 1))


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
