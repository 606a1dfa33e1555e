"""Review, in one batch, the ratings that rest on one that has changed."""

from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application.ratings.views import Dependent
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.ratings.requests import Request
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step, seen_version
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.case_actions import action_buttons, record_or_propose
from ratingbook.interfaces.console.pages.ratings import scale_named
from ratingbook.interfaces.console.routing import form_page


class Row(NamedTuple):
    dependent: Dependent
    grades: list[str]
    chosen: bool
    grade: str
    deviation: str
    version: int

    @property
    def fields(self) -> dict[str, str]:
        """What a draft keeps of it."""
        kept = {"grade": self.grade, "deviation": self.deviation, "version": str(self.version)}
        kept |= {"take": "on"} if self.chosen else {}
        return {f"{name}:{self.dependent.rating.id}": text for name, text in kept.items()}


def follow_up(request: PageRequest) -> Response:
    ratings = request.book.ratings
    source = ratings.get(request.path["rating"])
    title = f"Review together: {source.subject_name}"
    draft = FormDraft(request, f"/ratings/{source.id}/follow-up", title)
    suggested = {each["rating"]: each for each in ratings.draft_follow_up(source.id, rationale="")}
    dependents = [each for each in ratings.dependents(source.id).items if each.due_on]
    scales = {id: scale_named(request, id) for id in {each.rating.scale for each in dependents}}
    rows = [
        _row(request, d, suggested.get(d.rating.id), scales[d.rating.scale].grades)
        for d in dependents
    ]

    entries = {name: text for row in rows for name, text in row.fields.items()}
    entries["exception"] = request.posted.get("exception", "")

    def send(shared: dict[str, Any]) -> Response:
        ids = [name.removeprefix("take:") for name in request.posted if name.startswith("take:")]
        if not ids:
            raise InvalidInput("No rating is ticked.", "Tick those that the committee decided on.")
        reason = {"exception": request.posted.get("exception", "").strip() or None}
        batch = [shared | reason | _action(request, id) for id in ids]
        response = record_or_propose(
            request, batch, lambda _: go_to(f"/ratings/{source.id}", done="batch")
        )
        if "location" not in response.headers:  # it waits to be confirmed
            draft.keep(request.entries)
        return response

    shape = shape_of(Request).only("rationale", "approver", "on")
    return form_step(
        request,
        shape,
        send,
        template="follow_up",
        idempotent=True,
        draft=draft,
        other_fields=entries,
        source=source,
        rows=rows,
        **action_buttons(request, "revise"),
    )


def _row(
    request: PageRequest, dependent: Dependent, suggested: dict[str, Any] | None, grades: list[str]
) -> Row:
    rating, posted = dependent.rating, request.posted
    id, held = rating.id, rating.grade or ""
    choices = grades if held in grades else [held, *grades]
    if f"version:{id}" not in posted:  # the form is new, or the row is newer than its draft
        grade = (suggested or {}).get("grade") or held
        return Row(dependent, choices, suggested is not None, grade, "", rating.version)
    return Row(
        dependent,
        choices,
        chosen=f"take:{id}" in posted,
        grade=posted.get(f"grade:{id}") or held,
        deviation=posted.get(f"deviation:{id}", ""),
        version=seen_version(request, rating.version, f"version:{id}"),
    )


def _action(request: PageRequest, id: str) -> dict[str, Any]:
    """Built from the form alone, so that a double click sends the same batch."""
    grade, held = (request.posted.get(f"{name}:{id}") for name in ("grade", "held"))
    return {
        "rating": id,
        **({"action": "affirm"} if grade == held else {"action": "revise", "grade": grade}),
        "deviation": request.posted.get(f"deviation:{id}", "").strip() or None,
        "expected_version": seen_version(request, 0, f"version:{id}"),
    }


PAGES = [form_page("/ratings/{rating}/follow-up", follow_up, "rate")]
