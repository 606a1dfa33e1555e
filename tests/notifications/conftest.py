import pytest

from tests.notifications.receivers import Receiver, self_signed


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def hook(book, receiver):
    return book.notifications.webhooks.add("site", receiver.url)


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return self_signed(tmp_path_factory.mktemp("tls"))
