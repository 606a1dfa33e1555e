"""The latest announcements, which the front page and the Atom feed list."""

import heapq
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, tzinfo
from typing import NamedTuple

from ratingbook.application.publication.releases import ReleaseView
from ratingbook.application.publication.site_methodologies import PublicMethodology, Statement
from ratingbook.application.publication.site_ratings import PublicAction, RatingHistory
from ratingbook.interfaces.site import addresses

_VERBS = {
    "start": "rated",
    "assign": "assigned",
    "finalize": "finalized at",
    "upgrade": "upgraded to",
    "downgrade": "downgraded to",
    "revise": "revised to",
    "affirm": "affirmed at",
    "outlook": "stays at",
    "watch": "stays at",
    "default": "in default, at",
}


class Announcement(NamedTuple):
    at: datetime
    key: str  # the same in every run, so that a feed reader shows it once
    title: str
    page: str
    summary: str = ""


class News:
    """Keeps the latest few of all that it is given."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._heap: list[Announcement] = []

    def add(self, announcements: Iterable[Announcement]) -> None:
        for each in announcements:
            heapq.heappush(self._heap, each)
            if len(self._heap) > self._most:
                heapq.heappop(self._heap)

    def latest_first(self) -> list[Announcement]:
        return sorted(self._heap, reverse=True)


def of_rating(rating: RatingHistory, zone: tzinfo) -> Iterator[Announcement]:
    """An action that a committee decided is announced by its release."""
    national = "national currency" if rating.currency == "national" else None
    which = ", ".join(filter(None, (rating.scale_name, national, rating.debt_class)))
    for action in rating.actions:
        if action.case is None:
            yield Announcement(
                _instant(action.on, action.recorded_at, zone),
                f"{rating.id} {action.on} {action.recorded_at} {action.action} {action.symbol}",
                f"{rating.subject_name}: {_headline(action)}",
                addresses.rating_page(rating.id),
                which,
            )


def of_release(release: ReleaseView, zone: tzinfo) -> Iterator[Announcement]:
    assert release.published_at is not None
    page, first = addresses.release_page(release.id), release.actions[0]
    at = release.published_at.astimezone(zone)
    yield Announcement(at, release.id, release.title, page, first.summary)
    for number, notice in enumerate(release.notices):
        when = max(at, _instant(notice.on, None, zone))
        title = f"Correction: {release.title}"
        yield Announcement(when, f"{release.id} {number}", title, page, notice.text)


def of_methodology(methodology: PublicMethodology, zone: tzinfo) -> Iterator[Announcement]:
    def announce(what: str, said: Statement) -> Announcement:
        return Announcement(
            _instant(said.on, said.recorded_at, zone),
            f"{methodology.id} {what} {said.recorded_at}",
            f"{methodology.title}: {what}",
            addresses.methodology_page(methodology.id),
            said.text,
        )

    for version in methodology.versions:
        if version.proposal:
            yield announce(f"version {version.name} proposed", version.proposal)
        if version.adoption:
            yield announce(f"version {version.name} adopted", version.adoption)
    for error in methodology.errors:
        yield announce("notice of an error", error.statement)


def _headline(action: PublicAction) -> str:
    if action.action == "expire":
        return "the expected rating has expired"
    if action.status == "withdrawn":
        return "the rating is withdrawn"
    parts = [f"{_VERBS[action.action]} {action.symbol}"]
    if action.outlook:
        parts.append(f"outlook {action.outlook}")
    if action.watch:
        parts.append(f"on watch {action.watch}")
    return ", ".join(parts)


def _instant(on: date, recorded_at: datetime | None, zone: tzinfo) -> datetime:
    """When it was recorded, if that was on its own day. If not, the start of that day."""
    if recorded_at and (local := recorded_at.astimezone(zone)).date() == on:
        return local
    return datetime.combine(on, time.min, zone)
