"""Sends messages to webhooks: at least once, in order, and by one process at a time."""

import secrets
from collections.abc import Callable

from ratingbook.application.common.context import Context
from ratingbook.application.notifications.attempts import Attempts, Rejected, Undelivered
from ratingbook.application.notifications.messages import next_message
from ratingbook.application.notifications.ports import Post, Webhook
from ratingbook.application.notifications.views import Failure


class WebhookDispatcher:
    """Sends what one webhook is owed. Each step is a short write, a read, and then a request with
    no transaction open. The position moves only after the receiver has answered."""

    def __init__(self, context: Context, name: str, should_stop: Callable[[], bool]) -> None:
        self._context, self._name, self._should_stop = context, name, should_stop
        self._holder = secrets.token_hex(8)
        self.sent = 0
        self.failures: list[Failure] = []

    @classmethod
    def waiting(
        cls, context: Context, should_stop: Callable[[], bool]
    ) -> list["WebhookDispatcher"]:
        """One for each webhook that is behind, and may be tried now."""
        with context.store.reading() as db:
            return [
                cls(context, name, should_stop)
                for name, target in db.deliveries.targets().items()
                if _may_start(target, context) and target.position < db.events.head().position
            ]

    def run(self) -> None:
        with self._context.channels.posting() as post:
            while not self._should_stop() and self._step(post):
                pass

    def _step(self, post: Post) -> bool:
        """Deliver one message. Returns whether to go on."""
        if (target := self._take()) is None:
            return False
        with self._context.reading() as session:
            message = next_message(session, target.position, self._context.config.timezone)
            end = session.db.events.head().position
        now, attempts = self._context.clock(), target.attempts
        if message is None:
            self._hand_back(end, attempts.cleared())
            return False
        if not attempts.has_time_left(now):  # the read was slow, and the lease may pass on
            self._hand_back(message.position - 1, attempts)
            return True
        try:
            post(target, message.id, message.model_dump_json(), now)
        except Undelivered as error:
            attempts = attempts.failed(error, self._context.clock())
            self.failures.append(Failure.of("webhook", self._name, attempts))
            self._hand_back(message.position - 1, attempts, pause=isinstance(error, Rejected))
            return False
        self.sent += 1
        self._hand_back(message.position, attempts.succeeded(now))
        return message.position < end

    def _take(self) -> Webhook | None:
        with self._context.store.writing() as db:
            target = db.deliveries.targets().get(self._name)
            if target is None or not _may_start(target, self._context):
                return None
            held = target.attempts.held(self._holder, self._context.clock())
            db.deliveries.put_target(target := target._replace(attempts=held))
            return target

    def _hand_back(self, position: int, attempts: Attempts, *, pause: bool = False) -> None:
        """Unless the target was removed meanwhile, or the lease ran out and another took it."""
        with self._context.store.writing() as db:
            target = db.deliveries.targets().get(self._name)
            if target and target.attempts.holder == self._holder:
                db.deliveries.put_target(
                    target._replace(
                        position=position,
                        paused=target.paused or pause,
                        attempts=attempts.released(),
                    )
                )


def _may_start(target: Webhook, context: Context) -> bool:
    return not target.paused and target.attempts.may_start(context.clock())
