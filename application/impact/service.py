"""`book.impact`: what a proposed version would do to the ratings."""

from ratingbook.application.context import Service


class Impact(Service):
    pass
