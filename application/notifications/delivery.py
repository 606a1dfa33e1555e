"""One round of deliveries."""

from collections.abc import Callable

from ratingbook.application.common.context import Context
from ratingbook.application.notifications.digests import DigestSender
from ratingbook.application.notifications.views import Delivery
from ratingbook.application.notifications.webhook_dispatcher import WebhookDispatcher


def deliver(context: Context, should_stop: Callable[[], bool]) -> Delivery:
    digests, webhooks = DigestSender(context, should_stop), WebhookDispatcher(context, should_stop)
    digests.run()
    webhooks.run()
    failures = digests.failures + webhooks.failures
    return Delivery(messages=webhooks.sent, digests=digests.sent, failures=failures)
