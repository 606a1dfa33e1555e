"""Grade changes that no report counts, because the subject's rating changed its type that day."""

from datetime import date, datetime

from ratingbook.application.common.unit_of_work import ReadSession


def type_change_notes(
    session: ReadSession,
    start: date,
    end: date,
    known_at: datetime | None,
    scale: str | None = None,
) -> list[str]:
    """A sentence on those after `start` and through `end`, if there are any."""
    lower = higher = 0
    for change in session.db.cohorts.type_changes(start, end, known_at):
        if scale in (None, change.scale):
            notches = session.scale(change.scale).notches(change.before, change.after) or 0
            lower += change.ratings * (notches < 0)
            higher += change.ratings * (notches > 0)
    if not (lower or higher):
        return []
    return [
        f"{lower + higher:,} withdrawn on the day that the subject was rated under another type: "
        f"{lower:,} at a lower grade, and {higher:,} at a higher. Each counts as a withdrawal "
        "and a new rating, and not as a downgrade or an upgrade."
    ]
