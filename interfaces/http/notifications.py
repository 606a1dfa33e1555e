"""Routes for webhooks, digests, the event feed and the calendar."""

from ratingbook.interfaces.http.routing import api_router

router = api_router("Notifications")
