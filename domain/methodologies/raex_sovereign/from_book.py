"""The one input that the book supplies: the rating's currency."""

from ratingbook.domain.methodologies.book_reader import BookReader


def read_book(book: BookReader) -> None:
    book.fill(book.inputs, "rating_currency", book.currency)
