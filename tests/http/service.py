"""The web service in this process, with a client for each role."""

from contextlib import ExitStack
from typing import get_args

from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families

from ratingbook.domain.vocabulary import Role
from ratingbook.interfaces import Settings
from ratingbook.interfaces.http.app import create_app

ROLES = get_args(Role)


class Service(ExitStack):
    """`service.analyst.get(...)` calls as the user `analyst-1`; `service.nobody` has no token."""

    def __init__(self, book, **settings):
        super().__init__()
        self.app = create_app(book, Settings(**settings))
        self.nobody = self.enter_context(TestClient(self.app))
        self.tokens = {role: book.users.add(f"{role}-1", role=role).token for role in ROLES}
        for role, token in self.tokens.items():
            setattr(self, role, self.client(token))

    def client(self, token):
        client = TestClient(self.app, headers={"Authorization": f"Bearer {token}"})
        client.portal = self.nobody.portal  # one event loop, not a new one for each request
        return client


def ok(response):
    assert response.is_success, response.text
    return response.json()


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()


def metrics(client):
    """Each sample's value, by its name and its labels' values."""
    answer = client.get("/metrics")
    assert answer.status_code == 200, answer.text
    return {
        (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
        for family in text_string_to_metric_families(answer.text)
        for sample in family.samples
    }
