"""`book.reports`."""

from ratingbook.application.context import Service


class Reports(Service):
    pass
