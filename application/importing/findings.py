"""Where an imported history breaks the rules or contradicts itself."""

import marshal
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from ratingbook.application.importing.rows import HistoryRow
from ratingbook.domain.imports import Finding, FindingKind
from ratingbook.domain.ratings.events import Imported
from ratingbook.domain.ratings.lookups import RatingLookups
from ratingbook.domain.ratings.moves import change_of, days_late
from ratingbook.domain.ratings.rating import Rating
from ratingbook.domain.ratings.rules import SHORTEST_WATCH
from ratingbook.domain.ratings.timeline import Transition
from ratingbook.domain.scales import Scale

_CHUNK = 2000


class Findings:
    """Kept compressed, since a long history can have one for every row."""

    def __init__(self) -> None:
        self.by_kind: Counter[FindingKind] = Counter()
        self._packed: list[bytes] = []
        self._loose: list[Finding] = []

    def add(self, finding: Finding) -> None:
        self.by_kind[finding.kind] += 1
        self._loose.append(finding)
        if len(self._loose) == _CHUNK:
            self._packed.append(zlib.compress(marshal.dumps([*map(tuple, self._loose)]), 1))
            self._loose = []

    def extend(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.add(finding)

    def __len__(self) -> int:
        return self.by_kind.total()

    def __iter__(self) -> Iterator[Finding]:
        for chunk in self._packed:
            yield from map(Finding._make, marshal.loads(zlib.decompress(chunk)))
        yield from self._loose


def examine(
    transition: Transition, source: HistoryRow, scale: Scale, is_issue: bool, today: date
) -> Iterator[tuple[FindingKind, str]]:
    """What is odd about one imported row, given the state that it met."""
    _, row, before, _ = transition
    assert isinstance(row, Imported)
    for message in source.unread:
        yield "unreadable_cell", message
    for message in source.assumed:
        yield "interpreted", message
    if row.on > today:
        yield "future_date", f"It is dated {row.on}, which is in the future."
    if before is not None and (late := days_late(transition)):
        yield "late_review", f"The review due on {before.review_due} came {late} days late."
    if row.grade is None:
        if before is None:
            yield "starts_withdrawn", f"The history starts with a withdrawal, on {row.on}."
        elif not before.is_live and before.withdrawal_reason != "expired":
            yield "after_withdrawal", f"It is withdrawn again on {row.on}."
        elif source.last_grade and scale.notches(before.grade or "", source.last_grade):
            beside = f"{source.last_grade} beside it, but the last grade is {before.grade}"
            yield "code_contradicts_grade", f"The withdrawal of {row.on} has {beside}."
        return
    in_default = scale.is_default(row.grade)
    if before is None or not before.is_live:
        if in_default:
            yield "starts_in_default", f"The rating starts at {row.grade}, on {row.on}."
        if before is not None and row.claimed not in ("assign", "start"):
            if before.withdrawal_reason == "expired":
                yield "after_expiry", f"{row.grade} of {row.on} comes after the 180 days."
            else:
                yield "after_withdrawal", f"{row.grade} of {row.on} follows a withdrawal."
    elif before.last_action_on == row.on and before.grade != row.grade:
        yield "two_grades_one_day", f"{row.on} has {before.grade}, then {row.grade}, which stands."
    if row.claimed and (contradiction := _contradiction(row, transition, scale)):
        yield "code_contradicts_grade", f"The code of {row.on} says {row.claimed}, {contradiction}."
    if (before is None or before.grade != row.grade) and scale.rank(row.grade) is None:
        yield "unknown_symbol", f"{row.grade} is not on the scale. It is kept as written, unranked."
    if row.outlook and (is_issue or in_default):
        whose = "An issue" if is_issue else "A rating in default"
        yield "outlook_not_allowed", f"{whose} has the outlook {row.outlook} on {row.on}."
    if (watch := transition.after.watch) and row.watch:
        if in_default:
            yield "watch_not_allowed", f"A rating in default is on watch on {row.on}."
        elif watch.decision_by and watch.decision_by < watch.since + SHORTEST_WATCH:
            yield "watch_not_allowed", f"The watch of {watch.since} is planned for under 30 days."
    if row.expected and not is_issue:
        yield "expected_entity", f"An entity has an expected rating on {row.on}."


def _contradiction(row: Imported, transition: Transition, scale: Scale) -> str | None:
    before = transition.before
    if row.claimed == "withdraw":
        return f"but the row has the grade {row.grade}, so the rating is live"
    if before is None or not before.is_live:
        return None
    if before.grade == row.grade:
        moved = row.claimed in ("upgrade", "downgrade")
        return f"but the grade stays {row.grade}" if moved else None
    change = change_of(transition, scale)
    if change and row.claimed in ("upgrade", "downgrade", "affirm", "outlook", "watch"):
        return None if change == row.claimed else f"but {before.grade} became {row.grade}"
    return None


def moves_to_another_type(
    ratings: Iterable[Rating], added: Mapping[str, Mapping[int, HistoryRow]], book: RatingLookups
) -> Iterator[Finding]:
    """Where one of a subject's ratings ends, and one of another type starts that day at another
    grade. Moody's does so when an issuer leaves investment grade, and neither shows a downgrade."""
    steps = [(rating, p.transition) for rating in ratings for p in rating.timeline.current]
    ended: dict[tuple[object, ...], tuple[Rating, str]] = {}
    for rating, (_, event, before, after) in steps:
        if before and before.is_live and before.grade and not after.is_live:
            ended[event.on, rating.identity.scale, rating.identity.currency] = rating, before.grade
    for rating, (_, event, before, after) in steps if ended else ():
        _, scale, currency, debt_class = rating.identity
        old, grade = ended.get((event.on, scale, currency), (rating, ""))
        row = added.get(rating.key, {}).get(event.originator_version)
        starts = after.is_live and not (before and before.is_live) and old is not rating
        if row and starts and (notches := book.scale(scale).notches(grade, after.grade or "")):
            message = (
                f"On {event.on} it was withdrawn at {grade} as {old.identity.debt_class}, and "
                f"rated {after.grade} as {debt_class}. These are two ratings, so no report counts "
                f"{'an upgrade' if notches > 0 else 'a downgrade'}."
            )
            yield Finding("moved_to_another_type", row.line, message, rating.key, row.member)
