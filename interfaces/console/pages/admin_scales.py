"""The rating scales."""

from typing import Any

from starlette.responses import Response

from ratingbook.application.agency.service import NewScale
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import Page, form_page

_SCALES = "/admin/scales"
_GRADE_LISTS = {
    "grades": "One on each line, best first.",
    "default_grades": "One on each line, with the usual one last.",
}


def scales(request: PageRequest) -> Response:
    return request.show("admin_scales", scales=request.book.agency.scales().items)


def add(request: PageRequest) -> Response:
    def send(given: dict[str, Any]) -> Response:
        for name in _GRADE_LISTS:
            given[name] = [line for line in given.get(name, "").splitlines() if line.strip()]
        request.book.agency.add_scale(**given)
        return go_to(_SCALES, done="step")

    shape = shape_of(NewScale)
    for name, help in _GRADE_LISTS.items():
        shape = shape.with_field(name, kind="prose", parts=(), default=None, help=help)
    return form_step(
        request,
        shape,
        send,
        title="Add a scale",
        intro="A scale never changes once it is added.",
        back=("Scales", _SCALES),
        verb="Add",
    )


PAGES = [Page(_SCALES, scales), form_page(f"{_SCALES}/add", add, "change_methodology")]
