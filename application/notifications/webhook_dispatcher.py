"""Carrying messages to webhooks: at least once, in order, and by one process at a time."""

import secrets
from collections.abc import Callable

from ratingbook.application.common.context import Context
from ratingbook.application.notifications.attempts import Attempts
from ratingbook.application.notifications.messages import next_message
from ratingbook.application.notifications.ports import Post, Undelivered, Webhook
from ratingbook.application.notifications.views import Failure


class WebhookDispatcher:
    """One round of deliveries. Each step is a short write, a read, and then a request with no
    transaction open. A position moves only after the receiver has answered."""

    def __init__(self, context: Context, should_stop: Callable[[], bool]) -> None:
        self._context, self._should_stop = context, should_stop
        self._holder = secrets.token_hex(8)
        self.sent = 0
        self.failures: list[Failure] = []

    def run(self) -> None:
        """Targets take turns, so that one with a long backlog does not hold up the others."""
        if not (waiting := self._waiting()):
            return
        with self._context.channels.posting() as post:
            while waiting:
                waiting = [n for n in waiting if not self._should_stop() and self._step(n, post)]

    def _waiting(self) -> list[str]:
        with self._context.store.reading() as db:
            return [
                name
                for name, target in db.deliveries.targets().items()
                if self._may_start(target) and target.position < db.events.head().position
            ]

    def _may_start(self, target: Webhook) -> bool:
        return not target.paused and target.attempts.may_start(self._context.clock())

    def _step(self, name: str, post: Post) -> bool:
        """Deliver one message. Returns whether to go on with this target."""
        if (target := self._take(name)) is None:
            return False
        with self._context.reading() as session:
            message = next_message(session, target.position, self._context.config.timezone)
            end = session.db.events.head().position
        now, attempts = self._context.clock(), target.attempts
        if message is None:
            self._hand_back(name, end, attempts.cleared())
            return False
        if not attempts.has_time_left(now):  # the read was slow, and the lease may pass on
            self._hand_back(name, message.position - 1, attempts)
            return True
        try:
            post(target, message.id, message.model_dump_json(), now)
        except Undelivered as error:
            attempts = attempts.failed(str(error), self._context.clock())
            self.failures.append(
                Failure(channel="webhook", name=name, error=str(error), retry_at=attempts.retry_at)
            )
            self._hand_back(name, message.position - 1, attempts)
            return False
        self.sent += 1
        self._hand_back(name, message.position, attempts.succeeded(now))
        return message.position < end

    def _take(self, name: str) -> Webhook | None:
        with self._context.store.writing() as db:
            target = db.deliveries.targets().get(name)
            if target is None or not self._may_start(target):
                return None
            held = target.attempts.held(self._holder, self._context.clock())
            db.deliveries.put_target(target := target._replace(attempts=held))
            return target

    def _hand_back(self, name: str, position: int, attempts: Attempts) -> None:
        """Unless the target was removed meanwhile, or the lease ran out and another took it."""
        with self._context.store.writing() as db:
            target = db.deliveries.targets().get(name)
            if target and target.attempts.holder == self._holder:
                db.deliveries.put_target(
                    target._replace(position=position, attempts=attempts.released())
                )
