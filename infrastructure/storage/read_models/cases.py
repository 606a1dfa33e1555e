"""Rows by which cases are found. They hold no content: that is loaded through the read policy."""

from collections.abc import Iterator

from ratingbook.domain.committee.case import Case
from ratingbook.domain.committee.events import CasePublished
from ratingbook.infrastructure.storage.read_models.rows import NamedRow, ReadModel
from ratingbook.infrastructure.storage.schema import (
    case_links,
    cases,
    micros,
)


def _rows(case: Case) -> Iterator[NamedRow]:
    ending, released_at = case.ending, None
    if isinstance(ending, CasePublished) and not case.standing_round.submission.estimates:
        released_at = micros(ending.at)
    yield (
        cases,
        {
            "id": case.key,
            "status": case.status,
            "opened_at": micros(case.opened_at),
            "scheduled_for": case.schedule and micros(case.schedule.at),
            "ended_on": ending and ending.on,
            "released_at": released_at,
        },
    )
    links = {
        "reader": sorted(case.audience.people),
        "rating": case.scope.ratings,
        "entity": case.scope.entities,
    }
    for kind, names in links.items():
        for name in names:
            yield case_links, {"case_id": case.key, "kind": kind, "name": name}


READ_MODEL = ReadModel((cases, case_links), _rows)
