"""The link that the demo prints."""

from ratingbook.application.book import Book

DEMO_PATH = "/sign-in/demo"


def demo_link(book: Book, base_url: str) -> str:
    """It signs in as the demo's admin for twelve hours. Any other book is refused."""
    return f"{base_url.rstrip('/')}{DEMO_PATH}?key={book.sessions.issue_demo_link().secret}"
