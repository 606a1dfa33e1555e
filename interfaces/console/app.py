"""The web console, at `/`, and the API's reference page, at `/docs`."""

from fastapi import FastAPI

from ratingbook.application.book import Book
from ratingbook.interfaces.settings import Settings


def mount_console(app: FastAPI, book: Book, settings: Settings) -> None:
    """`create_app` calls this last, so the API's own routes come first."""
