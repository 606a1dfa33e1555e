"""One round of deliveries, in which each receiver goes at its own pace."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from ratingbook.application.common.context import Context
from ratingbook.application.notifications.checkpoints import CheckpointSender
from ratingbook.application.notifications.digests import DigestSender
from ratingbook.application.notifications.views import Delivery
from ratingbook.application.notifications.webhook_dispatcher import WebhookDispatcher

Sender = CheckpointSender | DigestSender | WebhookDispatcher


def deliver(context: Context, should_stop: Callable[[], bool]) -> Delivery:
    """Each receiver has a thread, and a lease in the book. So rounds may overlap: a new one skips
    the receivers that an earlier one is still waiting for."""
    interrupted = Event()

    def stopping() -> bool:
        return interrupted.is_set() or should_stop()

    digests = DigestSender.waiting(context, stopping)
    webhooks = WebhookDispatcher.waiting(context, stopping)
    checkpoints = CheckpointSender.waiting(context)
    senders: list[Sender] = [*digests, *webhooks, *checkpoints]
    with ThreadPoolExecutor(max(len(senders), 1), "delivery") as threads:
        try:
            for running in [threads.submit(sender.run) for sender in senders]:
                running.result()
        except KeyboardInterrupt:
            interrupted.set()
            raise
    return Delivery(
        messages=sum(sender.sent for sender in webhooks),
        digests=sum(sender.sent for sender in digests),
        checkpoints=sum(sender.sent for sender in checkpoints),
        failures=[failure for sender in senders for failure in sender.failures],
    )
