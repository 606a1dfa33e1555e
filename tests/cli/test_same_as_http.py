"""With --json, a command prints what its route returns."""

import pytest
from fastapi.testclient import TestClient

from ratingbook.interfaces import Settings, open_book
from ratingbook.interfaces.http.app import create_app

ROUTES = {
    "ratings": "ratings",
    "show bond": "ratings/bond/situation",
    "history bond": "ratings/bond/history",
    "explain bond": "ratings/bond/explanation",
    "dependents northbank": "ratings/northbank/dependents",
    "due --within 400": "due?within=400",
    "subject list": "subjects",
    "subject history bond": "subjects/bond/history",
    "methodology show acra-issue": "methodologies/acra-issue",
    "methodology parameters acra-issue": "methodologies/acra-issue/parameters",
    "template acra-issue": "calculations/acra-issue/example",
    "verify": "verify",
    "checkpoint": "checkpoint",
    "user list": "users",
    "agency": "agency",
    "scale list": "scales",
}


@pytest.mark.usefixtures("bond")
def test_a_command_prints_what_its_route_returns(cli, clock):
    headers = {"Authorization": f"Bearer {cli.json('user add admin-1 --role admin')['token']}"}
    with open_book(cli.db, clock=clock) as book:
        client = TestClient(create_app(book, Settings()), headers=headers)
        for line, route in ROUTES.items():
            assert cli.json(line) == client.get(f"/api/{route}").json(), line
