"""Where rating events are sent."""

from collections.abc import Callable
from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.application.notifications.views import WebhookSecret, WebhookView
from ratingbook.application.notifications.webhooks import NewWebhook, Webhooks
from ratingbook.interfaces.console.forms.shapes import shape_of
from ratingbook.interfaces.console.forms.submission import form_step
from ratingbook.interfaces.console.page_request import PageRequest, go_to
from ratingbook.interfaces.console.routing import Page, form_page

_BACK = ("Webhooks", "/admin/webhooks")


class Step(NamedTuple):
    method: Callable[[Webhooks, str], WebhookView | WebhookSecret]
    verb: str
    intro: str

    def answer(self, request: PageRequest) -> Response:
        name = request.path["name"]

        def send(_: dict[str, Any]) -> Response:
            return _result(request, self.method(request.book.notifications.webhooks, name))

        page: dict[str, Any] = {"title": f"{self.verb}: {name}", "intro": self.intro}
        nothing = shape_of(NewWebhook).only()
        return form_step(request, nothing, send, back=_BACK, verb=self.verb, **page)


_STEPS = {
    "pause": Step(Webhooks.pause, "Pause", "Nothing is sent for now, and nothing is lost."),
    "resume": Step(Webhooks.resume, "Resume", "It goes on from where it stopped."),
    "rotate": Step(Webhooks.rotate, "Replace the secret", "The old one is not used again."),
    "remove": Step(Webhooks.remove, "Remove", "What it has not been sent yet will not be sent."),
}


def webhooks(request: PageRequest) -> Response:
    return request.show("admin_webhooks", webhooks=request.book.notifications.webhooks.list().items)


def add(request: PageRequest) -> Response:
    return form_step(
        request,
        shape_of(NewWebhook).with_field("url", kind="text", label="URL"),
        lambda given: _result(request, request.book.notifications.webhooks.add(**given)),
        title="Add a webhook",
        intro="It is sent each public rating event, signed with a secret that is shown next.",
        back=_BACK,
        verb="Add",
    )


def _result(request: PageRequest, result: WebhookView | WebhookSecret) -> Response:
    if isinstance(result, WebhookView):
        return go_to(_BACK[1], done="step")
    title = f"The secret of {result.name}"
    return request.show("admin_secret", title=title, secret=result.secret, back=_BACK)


PAGES = [
    Page(_BACK[1], webhooks, needs="administer"),
    form_page(f"{_BACK[1]}/add", add, "administer"),
    *(form_page(f"{_BACK[1]}/{{name}}/{k}", s.answer, "administer") for k, s in _STEPS.items()),
]
