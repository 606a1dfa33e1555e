"""`book.notifications.webhooks`: where rating events are sent. Only an admin sees or sets them."""

import secrets
from base64 import b64encode
from typing import Annotated

from pydantic import AfterValidator, Field, HttpUrl, StrictInt

from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.application.common.unit_of_work import ReadSession
from ratingbook.application.notifications.ports import Webhook
from ratingbook.application.notifications.views import Health, WebhookSecret, WebhookView
from ratingbook.domain.errors import InvalidInput, NotFound, Refusal, did_you_mean
from ratingbook.domain.subjects.subject import ID_TAKEN
from ratingbook.domain.values import Slug, Value, parse


def _without_credentials(url: HttpUrl) -> HttpUrl:
    if url.username or url.password:
        raise ValueError("must not hold a user or a password: the signature proves the sender")
    return url


class NewWebhook(Value):
    name: Slug
    url: Annotated[HttpUrl, AfterValidator(_without_credentials)]
    after: StrictInt | None = Field(
        None, ge=0, description="Send the events past this position. By default, only new ones."
    )


class Webhooks(Service):
    def add(self, name: str, url: str, *, after: int | None = None) -> WebhookSecret:
        new = parse(NewWebhook, {"name": name, "url": url, "after": after}, "The webhook")
        with self._context.writing("administer") as uow:
            if new.name in uow.db.deliveries.targets():
                raise Refusal(
                    ID_TAKEN,
                    f"Cannot add {new.name}: there is a webhook of that name.",
                    "Choose another name, or remove that one first.",
                )
            end = uow.db.events.head().position
            if (position := end if new.after is None else new.after) > end:
                raise InvalidInput(
                    f"Cannot start after event {position}: the book has {end} events.",
                    "Give a position from the feed, or none to send only new events.",
                )
            stamp = uow.stamp
            target = Webhook(
                new.name, str(new.url), _new_secret(), position, False, stamp.actor, stamp.at
            )
            uow.db.deliveries.put_target(target)
        return WebhookSecret(name=target.name, url=target.url, secret=target.secret)

    def rotate(self, name: str) -> WebhookSecret:
        """Sign with a new secret from now on. What the receiver refuses meanwhile is retried."""
        with self._context.writing("administer") as uow:
            target = _find(uow, name)._replace(secret=_new_secret())
            uow.db.deliveries.put_target(target)
        return WebhookSecret(name=target.name, url=target.url, secret=target.secret)

    def pause(self, name: str) -> WebhookView:
        """Send nothing for now. Its position stays, so nothing is lost."""
        with self._context.writing("administer") as uow:
            uow.db.deliveries.put_target(target := _find(uow, name)._replace(paused=True))
            return _view(uow, target)

    def resume(self, name: str) -> WebhookView:
        """End a pause, or the wait after a failure."""
        with self._context.writing("administer") as uow:
            target = _find(uow, name)
            target = target._replace(paused=False, attempts=target.attempts._replace(retry_at=None))
            uow.db.deliveries.put_target(target)
            return _view(uow, target)

    def remove(self, name: str) -> WebhookView:
        """Returns it as it last stood."""
        with self._context.writing("administer") as uow:
            uow.db.deliveries.remove_target((target := _find(uow, name)).name)
            return _view(uow, target)

    def list(self, *, limit: int | None = None, cursor: str | None = None) -> Page[WebhookView]:
        self._context.actor.require("administer")
        with self._context.reading() as session:
            views = [_view(session, target) for target in session.db.deliveries.targets().values()]
        return page_in(views, limit, cursor, lambda view: view.name)


def _new_secret() -> str:
    return f"whsec_{b64encode(secrets.token_bytes(32)).decode()}"


def _find(session: ReadSession, name: str) -> Webhook:
    name, targets = clean(name), session.db.deliveries.targets()
    if name not in targets:
        hint = did_you_mean(name, targets) or "List the webhooks to see their names."
        raise NotFound(f"There is no webhook {name}.", hint)
    return targets[name]


def _view(session: ReadSession, target: Webhook) -> WebhookView:
    return WebhookView(
        name=target.name,
        url=target.url,
        paused=target.paused,
        position=target.position,
        behind=session.db.events.head().position - target.position,
        added_by=target.added_by,
        added_at=target.added_at,
        **Health.fields_of(target.attempts),
    )
