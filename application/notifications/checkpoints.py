"""Sends the day's signed checkpoint to one of the places where checkpoints are kept."""

import secrets
from datetime import date

from ratingbook.application.audit.signed_checkpoints import SignedCheckpoints, channel_of
from ratingbook.application.common.context import Context
from ratingbook.application.notifications.attempts import LONG_LEASE, Undelivered
from ratingbook.application.notifications.ports import Recipient
from ratingbook.application.notifications.views import Failure
from ratingbook.domain.errors import BookError


class CheckpointSender:
    def __init__(self, context: Context, destination: str) -> None:
        self._context, self._destination = context, destination
        self.sent = 0
        self.failures: list[Failure] = []

    @classmethod
    def waiting(cls, context: Context) -> list["CheckpointSender"]:
        """One for each destination that has not had today's, and may be tried now."""
        if not (destinations := context.channels.checkpoint_destinations):
            return []
        with context.store.reading() as db:
            states = {name: db.deliveries.channel(channel_of(name)) for name in destinations}
        today, now = context.today(), context.clock()
        return [cls(context, name) for name, state in states.items() if state.is_owed(today, now)]

    def run(self) -> None:
        context, holder = self._context, secrets.token_hex(8)
        with context.store.writing() as db:
            state = db.deliveries.channel(channel_of(self._destination))
            if not state.is_owed(today := context.today(), now := context.clock()):
                return
            state = state._replace(attempts=state.attempts.held(holder, now, LONG_LEASE))
            db.deliveries.put_channel(state)
        state = self._attempt(state, today)
        with context.store.writing() as db:
            if db.deliveries.channel(state.name).attempts.holder == holder:
                db.deliveries.put_channel(state)

    def _attempt(self, state: Recipient, today: date) -> Recipient:
        context = self._context
        try:
            signed = SignedCheckpoints(context).sign()
            context.channels.checkpoint_destinations[self._destination](signed)
        except BookError as error:
            failure = Undelivered(f"{error.problem} {error.remedy}")
        except Undelivered as error:
            failure = error
        else:
            self.sent += 1
            return state.settled(today, context.clock())
        state = state.failed(failure, today, context.clock())
        self.failures.append(Failure.of("checkpoint", self._destination, state.attempts))
        return state
