"""Routes for reports and exports."""

from ratingbook.interfaces.http.routing import api_router

router = api_router("Reports")
