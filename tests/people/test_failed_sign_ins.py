"""Failed sign-ins are logged and slowed, and a valid token never waits."""

import pytest
from fastapi.testclient import TestClient

from ratingbook.interfaces.failed_sign_ins import Throttle, note_failure
from tests.console.reader import Console


@pytest.fixture
def db(file_db):
    return file_db


def me(client, token):
    return client.get("/api/me", headers={"Authorization": f"Bearer {token}"}).status_code


def test_a_client_that_guesses_waits_longer_each_time_and_locks_nobody_out(book, waits, caplog):
    token = book.users.add("analyst-1", role="analyst").token
    with Console(book) as console:
        reader = console.stranger()
        assert {me(reader.client, f"rb_guess-{number % 5}") for number in range(20)} == {401}
        assert waits == []
        for number in range(7):
            reader.open("/sign-in").press("Sign in", token=f"rb_further-{number}")
        assert waits == [0.1, 0.2, 0.4, 0.8, 1.6, 3, 3]

        assert me(reader.client, token) == 200
        assert reader.open("/sign-in").press("Sign in", token=token).path == "/"
        assert me(TestClient(console.app, client=("another", 1)), "rb_guess") == 401
        assert len(waits) == 7
    logged = [vars(each) for each in caplog.records if each.name == "ratingbook.sign_in"]
    assert [each["method"] for each in logged] == ["api"] * 20 + ["token"] * 7 + ["api"]
    assert logged[-1]["client"] == "another"
    assert "rb_" not in str(logged)


def test_a_client_is_an_ipv6_network_and_is_forgotten_after_fifteen_quiet_minutes():
    now = 0
    throttle = Throttle(lambda: now)

    def guess(number):
        scope = {"client": (f"2001:db8::{number}", 1)}
        note_failure(scope, "api", "Unknown.", str(number))
        return throttle.delay_for(scope)

    assert [guess(number) for number in range(6)] == [0, 0, 0, 0, 0, 0.1]
    now += 900
    assert guess(6) == 0.2
    now += 901
    assert guess(7) == 0
