import pytest

from ratingbook.domain.errors import InvalidInput


def test_a_change_of_nothing_is_not_put_on_record(book):
    book.users.add("analyst-1", role="analyst")
    before = book.record.checkpoint()

    with pytest.raises(InvalidInput, match="nothing to change"):
        book.users.change("analyst-1")

    assert book.record.checkpoint() == before
