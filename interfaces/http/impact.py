"""Routes for impact analysis, re-rating and deviations."""

from ratingbook.interfaces.http.routing import api_router

router = api_router("Impact")
