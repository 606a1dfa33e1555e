import pytest

from ratingbook.domain.errors import Forbidden, Refusal, Unauthenticated
from ratingbook.domain.people.names import DEMO_MAKER
from ratingbook.interfaces import open_book
from ratingbook.interfaces.console.links import demo_link
from tests.databases import connected


@pytest.fixture
def issued(book):
    return book.users.add("analyst-1", role="analyst")


def test_a_session_is_good_in_another_process_and_is_stored_only_as_a_hash(book, db, clock, issued):
    secret = book.sessions.start(issued.token).secret
    with open_book(db, clock=clock) as other:
        assert other.sessions.resume(secret).user == "analyst-1"
    with connected(db) as connection:
        (row,) = connection.exec_driver_sql("SELECT * FROM sessions").all()
    assert secret not in str(row)
    assert issued.token not in str(row)


def test_a_session_lasts_twelve_hours_and_is_cleared_by_the_next_sign_in(book, db, clock, issued):
    secret = book.sessions.start(issued.token).secret
    clock.advance(hours=11, minutes=59)
    assert book.sessions.resume(secret).role == "analyst"
    clock.advance(minutes=1)
    with pytest.raises(Unauthenticated):
        book.sessions.resume(secret)
    book.sessions.start(issued.token)
    with connected(db) as connection:
        assert connection.exec_driver_sql("SELECT count(*) FROM sessions").scalar() == 1


def test_revoking_a_token_ends_only_its_own_sessions(book, issued):
    first = book.sessions.start(issued.token).secret
    second = book.sessions.start(book.users.issue_token("analyst-1").token).secret
    book.users.revoke_token("analyst-1", issued.token_id)
    assert book.sessions.resume(second).user == "analyst-1"
    with pytest.raises(Unauthenticated):
        book.sessions.resume(first)


def test_a_revoked_users_session_stays_dead_when_the_user_is_added_again(book, issued):
    secret = book.sessions.start(issued.token).secret
    book.users.revoke("analyst-1")
    book.users.add("analyst-1", role="admin")
    with pytest.raises(Unauthenticated):
        book.sessions.resume(secret)
    with pytest.raises(Unauthenticated):
        book.sessions.start(issued.token)


def test_a_session_follows_a_role_change_and_leaves_the_record_alone(book, issued):
    events = book.record.checkpoint().events
    secret = book.sessions.start(issued.token).secret
    assert book.record.checkpoint().events == events
    book.users.change("analyst-1", role="compliance")
    book.record.rebuild()
    assert book.sessions.resume(secret).role == "compliance"


def test_a_real_book_gives_no_link_and_cannot_become_a_demo(book):
    book.users.add("admin-1", role="admin")
    book.acting_as(DEMO_MAKER).agency.rename("Example Ratings")
    with pytest.raises(Refusal) as refused:
        demo_link(book, "http://localhost")
    assert refused.value.rule.name == "demo-book-only"


def test_each_form_is_spent_once(book, issued):
    secret = book.sessions.start(issued.token).secret
    book.sessions.spend(secret, "first")
    book.sessions.spend(secret, "second")
    with pytest.raises(Refusal, match="sent already"):
        book.sessions.spend(secret, "first")


def test_a_demo_link_starts_admin_sessions_in_its_own_book_until_it_expires(book, clock, tmp_path):
    book.acting_as(DEMO_MAKER).agency.rename("Example Ratings")
    book.users.add("analyst-1", role="analyst")
    book.users.add("root-1", role="admin")
    key = demo_link(book, "http://localhost/").removeprefix("http://localhost/sign-in/demo?key=")
    session = book.sessions.start_from_link(key).secret
    assert book.sessions.resume(session).user == "root-1"
    with pytest.raises(Forbidden):
        book.acting_as("analyst-1", "analyst").sessions.issue_demo_link()
    with pytest.raises(Unauthenticated):
        book.sessions.resume(key)
    with pytest.raises(Unauthenticated):
        book.sessions.start_from_link(session)
    with open_book(tmp_path / "other.db", clock=clock) as other:
        other.acting_as(DEMO_MAKER).agency.rename("Example Ratings")
        other.users.add("root-1", role="admin")
        with pytest.raises(Unauthenticated):
            other.sessions.start_from_link(key)
    clock.advance(hours=12)
    with pytest.raises(Unauthenticated):
        book.sessions.start_from_link(key)
