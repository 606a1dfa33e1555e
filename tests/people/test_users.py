"""Roles, titles, tokens that expire, names, the last admin, and the list of grants."""

from datetime import UTC, datetime, timedelta

import pytest

from ratingbook.domain.errors import Forbidden, InvalidInput, Unauthenticated
from ratingbook.interfaces import Settings, open_book
from tests.clock import day
from tests.given import refused

on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


def test_a_user_has_several_roles_and_role_still_reads_and_sets_one(book):
    issued = book.users.add("desk-1", roles=["compliance", "analyst"], title="Director")
    assert (issued.role, issued.roles) == ("analyst", ["analyst", "compliance"])
    assert book.users.identify(issued.token).roles == ("analyst", "compliance")
    assert book.users.authenticate(issued.token) == ("desk-1", "analyst", issued.token_id)

    assert book.users.change("desk-1", roles={"analyst", "admin"}).role == "admin"
    changed = book.users.change("desk-1", role="methodologist")
    assert (changed.roles, changed.title) == (["methodologist"], "Director")
    assert book.users.change("desk-1", title="").title is None


@on_sqlite
@pytest.mark.parametrize(
    "given", [{}, {"roles": []}, {"roles": ["boss"]}, {"role": "admin", "roles": ["analyst"]}]
)
def test_a_user_needs_roles_that_exist_and_agree(book, given):
    with pytest.raises(InvalidInput, match="role"):
        book.users.add("desk-1", **given)


def test_a_token_and_its_sessions_work_through_its_last_day_in_the_agencys_zone(db, clock):
    with open_book(db, clock=clock, settings=Settings(timezone="Asia/Tokyo")) as book:
        issued = book.users.add("analyst-1", role="analyst", expires=day(1))
        assert issued.expires_at == datetime(2026, 6, 16, 15, tzinfo=UTC)
        clock.set(issued.expires_at - timedelta(seconds=1))
        secret = book.sessions.start(issued.token).secret
        assert book.sessions.resume(secret).user == book.users.identify(issued.token).user
        clock.advance(seconds=1)
        for use, given in (
            (book.users.identify, issued.token),
            (book.sessions.start, issued.token),
            (book.sessions.resume, secret),
        ):
            with pytest.raises(Unauthenticated):
                use(given)
        with pytest.raises(InvalidInput, match="must be in the future"):
            book.users.issue_token("analyst-1", expires=day(1))


@on_sqlite
def test_a_name_that_only_looks_like_another_is_refused(book):
    for name in ("analyst-1", "ольга"):
        book.users.add(name, role="analyst")
    book.users.revoke("analyst-1")
    for name in (
        *("Analyst-1", "analyst-l", "anaIyst-1", "analyst - 1", "ОЛЬГА", "oльгa"),
        *("\u0430nalyst-1", "analyst\u20111", "ana\u200blyst-1", "\uff41nalyst-1"),
        *("scheduler", "Scheduler", "s\u0441heduler", "single-sign-on", "\u200b"),
    ):
        with refused(book, "look-alike-name"):
            book.users.add(name, role="analyst")
    for name in ("analyst-1", "analyst-11", "analyst-i", "analyst.1", "scheduler-2", "ánalyst-1"):
        assert book.users.add(name, role="analyst").user == name


def test_no_user_can_remove_the_last_admin_and_the_holder_is_warned(book):
    book.users.add("admin-1", roles=["admin", "analyst"])
    users = book.acting_as("admin-1", "admin").users
    users.add("admin-2", role="admin")
    assert users.revoke("admin-2").warnings == []
    with refused(book, "last-admin"):
        users.revoke("admin-1")
    with refused(book, "last-admin"):
        users.change("admin-1", role="analyst")
    assert users.change("admin-1", role="admin", title="Operator").roles == ["admin"]
    assert "no admin" in book.users.revoke("admin-1").warnings[0]


def test_compliance_sees_each_way_in_which_an_admin_gave_access(book, staff):
    users = staff.admin.users
    users.issue_token("admin-1")
    token = users.issue_token("analyst-1").token_id
    users.change("admin-1", roles=["admin", "compliance"])
    users.change("admin-1", role="admin", title="Operator")
    users.change("analyst-2", email="elsewhere@agency.example")
    users.link_identity("analyst-3", issuer="https://id.example", subject="s-1")

    grants = staff.compliance.users.grants().items
    assert [(each.user, each.kind, each.detail) for each in grants if each.actor == "admin-1"] == [
        ("analyst-3", "identity", "s-1 at https://id.example"),
        ("analyst-2", "address", "elsewhere@agency.example"),
        ("admin-1", "role", "compliance"),
        ("analyst-1", "token", token),
    ]
    with pytest.raises(Forbidden):
        staff.analyst.users.grants()
