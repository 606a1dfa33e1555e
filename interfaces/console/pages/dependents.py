"""Settling, in one reviewed batch, the ratings that rest on one that moved."""

from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application.views import Dependent
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.ratings.requests import Request
from ratingbook.interfaces.console.forms.sending import idempotency_key, seen_version, step
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.pages.ratings import scale_named
from ratingbook.interfaces.console.routing import form_page
from ratingbook.interfaces.console.visit import Visit, go_to


class Row(NamedTuple):
    dependent: Dependent
    grades: list[str]
    chosen: bool
    grade: str
    deviation: str
    version: int


def follow_up(visit: Visit) -> Response:
    ratings = visit.book.ratings
    source = ratings.get(visit.path["rating"])
    drafted = {each["rating"]: each for each in ratings.draft_follow_up(source.id, rationale="")}
    dependents = [each for each in ratings.dependents(source.id).items if each.due_on]
    scales = {id: scale_named(visit, id) for id in {each.rating.scale for each in dependents}}
    rows = [
        _row(visit, d, drafted.get(d.rating.id), scales[d.rating.scale].grades) for d in dependents
    ]

    def send(shared: dict[str, Any]) -> Response:
        ids = [name.removeprefix("take:") for name in visit.posted if name.startswith("take:")]
        if not ids:
            raise InvalidInput("No rating is ticked.", "Tick those that the committee decided on.")
        batch = [shared | _action(visit, id) for id in ids]
        visit.book.actions.batch(batch, idempotency_key=idempotency_key(visit, batch))
        return go_to(f"/ratings/{source.id}", done="batch")

    shape = shape_of(Request).only("rationale", "approver", "on").with_field("on", label="Date")
    return step(visit, shape, send, template="follow_up", keyed=True, source=source, rows=rows)


def _row(
    visit: Visit, dependent: Dependent, draft: dict[str, Any] | None, grades: list[str]
) -> Row:
    rating, posted = dependent.rating, visit.posted
    id, held = rating.id, rating.grade or ""
    return Row(
        dependent,
        grades if held in grades else [held, *grades],
        chosen=f"take:{id}" in posted if visit.is_post else draft is not None,
        grade=posted.get(f"grade:{id}") or (draft or {}).get("grade") or held,
        deviation=posted.get(f"deviation:{id}", ""),
        version=seen_version(visit, rating.version, f"version:{id}"),
    )


def _action(visit: Visit, id: str) -> dict[str, Any]:
    """From the form alone, so that a double click sends the very same batch."""
    grade, held = (visit.posted.get(f"{name}:{id}") for name in ("grade", "held"))
    return {
        "rating": id,
        **({"action": "affirm"} if grade == held else {"action": "revise", "grade": grade}),
        "deviation": visit.posted.get(f"deviation:{id}", "").strip() or None,
        "expected_version": seen_version(visit, 0, f"version:{id}"),
    }


PAGES = [form_page("/ratings/{rating}/follow-up", follow_up, "analyst")]
