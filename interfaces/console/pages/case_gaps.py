"""Say once, for all of a case's actions, who asked and paid and why they make an exception.

An imported rating knows none of the three, and an issuer may bring hundreds of bonds into a case.
"""

from collections import Counter
from typing import Any

from starlette.responses import Response

from ratingbook.application.ratings.views import ActionPreview
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.ratings.requests import Request
from ratingbook.interfaces.console.forms.action import Item
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step, seen_version
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.pages.cases import (
    CASE,
    back_to,
    draft_of,
    home_of,
    require_open_to_user,
)
from ratingbook.interfaces.console.routing import form_page


def fill_gaps(request: PageRequest) -> Response:
    case, cases = draft_of(request), request.book.cases
    require_open_to_user(case, "edit")
    paper = cases.paper(case.id)
    if paper.refusal:
        raise InvalidInput(paper.refusal.problem, "Put that right on the case's page first.")
    effects = [each.preview for each in paper.items]
    gaps = [_gaps(item, effect) for item, effect in zip(case.items, effects, strict=False)]
    counts = Counter(name for names in gaps for name in names)
    version = seen_version(request, case.version or 0)

    def save(data: dict[str, Any]) -> Response:
        items = [
            item | {name: data[name] for name in names if name in data}
            for item, names in zip(case.items, gaps, strict=False)
        ]
        if items == case.items:
            raise InvalidInput("Nothing is filled in.", "Fill in a field, or cancel.")
        cases.edit(case.id, items=items, expected_version=version)
        return go_to(home_of(case), done="step")

    shape = shape_of(Request).only(*counts)
    for part in shape.parts:
        lacking = f"For {counts[part.name]:,} of {len(gaps):,}."
        about = "Compliance sees it." if part.name == "exception" else part.help
        shape = shape.with_field(part.name, help=f"{lacking} {about}")
    return form_step(
        request,
        shape,
        save,
        template="case_gaps",
        hidden={"version": str(version)},
        exceptions=Counter(
            each.detail
            for effect, names in zip(effects, gaps, strict=False)
            if "exception" in names
            for each in effect.after.exceptions
        ),
        title="Fill in all the actions",
        intro="Each answer goes to the actions that lack it. What an action or its rating "
        "already says stays.",
        back=back_to(case),
        verb="Save to the case",
    )


def _gaps(item: Item, effect: ActionPreview) -> list[str]:
    lacks = {
        "solicited": effect.solicited is None,
        "issuer_paid": effect.issuer_paid is None,
        "exception": bool(effect.after.exceptions) and not item.get("exception"),
    }
    return [name for name, is_lacking in lacks.items() if is_lacking]


PAGES = [form_page(f"{CASE}/fill", fill_gaps, "rate")]
