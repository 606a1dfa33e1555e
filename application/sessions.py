"""`book.sessions`: who is signed in to the console."""

from ratingbook.application.context import Service


class Sessions(Service):
    pass
