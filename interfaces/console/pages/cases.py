"""The list of cases, a case's page, its particulars and its insider list."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any, Literal, NamedTuple

from starlette.responses import Response

from ratingbook.application.committee.views import CaseView
from ratingbook.domain.committee.requests import Disclosure, Draft
from ratingbook.domain.errors import Forbidden, InvalidInput
from ratingbook.interfaces.console.downloads import list_file
from ratingbook.interfaces.console.forms.drafts import FormDraft
from ratingbook.interfaces.console.forms.shapes import Shape, shape_of
from ratingbook.interfaces.console.forms.submission import fingerprint, form_step, seen_version
from ratingbook.interfaces.console.page_request import PAGE_SIZE, PageRequest, go_to
from ratingbook.interfaces.console.paging import paged_list
from ratingbook.interfaces.console.routing import Page, form_page

CASE = "/cases/{case}"
_INSIDER_COLUMNS = ("name", "reason", "entity", "since", "until")


class View(NamedTuple):
    title: str
    status: Literal["open", "published", "abandoned"]
    empty: str
    waiting_for_me: bool = False


VIEWS = {
    "open": View("Open", "open", "You are in no open case."),
    "waiting": View("Waiting for me", "open", "No case waits for you.", waiting_for_me=True),
    "published": View("Published", "published", "No case has been published."),
    "abandoned": View("Abandoned", "abandoned", "None of your cases was abandoned."),
}


def case_of(request: PageRequest) -> CaseView:
    return request.book.cases.get(request.path["case"])


def draft_of(request: PageRequest) -> CaseView:
    """A button on a page that was left open must not void a vote that has begun since."""
    if (case := case_of(request)).status != "draft":
        raise InvalidInput("The case is no longer a draft.", "Open its page again.")
    return case


def home_of(case: CaseView) -> str:
    return f"/cases/{case.id}"


def back_to(case: CaseView) -> tuple[str, str]:
    return case.title, home_of(case)


def require_open_to_user(case: CaseView, step: str) -> None:
    """So that nobody fills in a form that the book would refuse them."""
    if step not in case.steps:
        raise Forbidden(
            f"The step {step.replace('_', ' ')} is not open to you in this case now.",
            "The case's page shows what it waits for.",
        )


def list_cases(request: PageRequest) -> Response:
    shown = request.query["show"] if request.query.get("show") in VIEWS else "open"
    page = request.book.cases.list(
        status=VIEWS[shown].status,
        waiting_for_me=VIEWS[shown].waiting_for_me,
        limit=PAGE_SIZE,
        cursor=request.query.get("cursor"),
    )
    return request.show("cases", views=VIEWS, shown=shown, page=page)


def new_case(request: PageRequest) -> Response:
    def open_case(data: dict[str, Any]) -> Response:
        return go_to(f"{home_of(request.book.cases.open(data['title']))}/add")

    return form_step(
        request,
        shape_of(Draft).only("title"),
        open_case,
        title="Start a case",
        intro="You will be its lead analyst. Until it is published, only its insiders see it.",
        back=("Cases", "/cases"),
        verb="Start the case",
    )


def show_case(request: PageRequest) -> Response:
    case, cases = case_of(request), request.book.cases
    if not case.insider:
        return request.show("case_public", case=case)
    page = paged_list(request, case.items)
    paper = cases.paper(case.id, offset=page.offset, limit=page.size)
    effects = [each.preview for each in paper.items]  # none if the actions cannot be taken
    is_editable = case.status == "draft" and "edit" in case.steps and not paper.refusal
    return request.show(
        "case",
        case=case,
        page=page,
        rows=[
            (item, fingerprint(item), effect) for item, effect in zip_longest(page.items, effects)
        ],
        readiness=cases.readiness(case.id),
        bonds=cases.draft_bond_items(case.id) if is_editable else [],
        may_fill_in=is_editable,
        names={id: request.book.subjects.get(id).name for id in case.entities},
    )


def edit_case(request: PageRequest) -> Response:
    case, cases = case_of(request), request.book.cases
    if not request.is_post:
        require_open_to_user(case, "edit")
    draft = FormDraft(request, request.local_path, f"Edit: {case.title}")
    version = seen_version(request, case.version or 0)
    suggested = None
    if request.posted.get("edit") == "suggest":
        suggested = {key: text for key, text in cases.draft_disclosure(case.id) if text}
        for key, text in suggested.items():
            if not request.posted.get(f"disclosure.{key}", "").strip():
                request.posted[f"disclosure.{key}"] = text

    def save(data: dict[str, Any]) -> Response:
        cases.edit(
            case.id,
            title=data["title"],
            team=[*filter(None, data.get("team", ()))],
            disclosure=data.get("disclosure", {}),
            await_announcement=data.get("await_announcement", False),
            expected_version=version,
        )
        return go_to(home_of(case), done="step")

    analysts = [each.name for each in cases.candidates(case.id) if each.name != case.lead]
    return form_step(
        request,
        _particulars(analysts),
        save,
        case.model_dump(exclude_defaults=True),
        template="case_edit",
        draft=draft,
        case=case,
        hidden={"version": str(version)},
        nothing_to_suggest=suggested == {},
        missing=cases.readiness(case.id).missing_disclosure,
        title="Title, team and disclosures",
        back=back_to(case),
        verb="Save the changes" if case.status == "draft" else "Save, and return the case to draft",
    )


def _particulars(analysts: Sequence[str]) -> Shape:
    member = Shape("choice", required=True, choices=tuple(analysts))
    disclosure = replace(shape_of(Disclosure), name="disclosure", label="For the release", help="")
    shape = shape_of(Draft).only("title", "team", "await_announcement")
    shape = shape.with_field("team", parts=(member,))
    return replace(shape, parts=(*shape.parts, disclosure))


def insider_list(request: PageRequest) -> Response:
    case = case_of(request)
    insiders = request.book.cases.insiders(case.id).items
    if "format" in request.query:
        return list_file(request, f"Insiders {case.id}", _INSIDER_COLUMNS, map(vars, insiders))
    return request.show("case_insiders", case=case, insiders=insiders)


PAGES = [
    Page("/cases", list_cases),
    form_page("/cases/new", new_case, "rate"),
    Page(CASE, show_case),
    form_page(f"{CASE}/edit", edit_case, "rate"),
    Page(f"{CASE}/insiders", insider_list),
]
