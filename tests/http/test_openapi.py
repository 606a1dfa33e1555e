"""The OpenAPI document is complete, and Schemathesis finds the service true to it."""

from collections import Counter

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from ratingbook.interfaces import Settings, open_book
from ratingbook.interfaces.http.app import create_app
from tests.clock import day
from tests.given import adopt, bond, rated

CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    with open_book(tmp_path_factory.mktemp("unused") / "book.db") as book:
        return create_app(book, Settings()).openapi()


@pytest.fixture(scope="module")
def cases(document):
    """Generating takes longer than sending, so both databases get the same requests."""
    schema = schemathesis.openapi.from_dict(document)
    schema.validate()
    schema.config.generation.update(with_security_parameters=False)
    cases = []
    for operation in (found.ok() for found in schema.get_all_operations()):
        cases += _cases_for(operation, GenerationMode.POSITIVE, 4 if operation.body else 3)
        if operation.body and "json" in operation.body[0].media_type:
            cases += _cases_for(operation, GenerationMode.NEGATIVE, 2)
    return cases


def _cases_for(operation, mode, count):
    cases = []

    @settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(generation_mode=mode))
    def collect(case):
        cases.append(case)

    collect()
    for case in cases[:-1]:
        real = _real_names(case.path)
        case.path_parameters = {k: real.get(k, v) for k, v in (case.path_parameters or {}).items()}
    return cases


def _real_names(path):
    """Invented names stop at a 404, so most requests are about something that exists."""
    id = "acra-issue" if "/methodologies/" in path else "bank"
    names = {"methodology": "acra-issue", "version": "3", "name": "spare", "user": "spare"}
    return names | {"id": id, "rating": "bank"}


def test_every_operation_has_a_tag_a_summary_its_own_id_and_its_errors(document):
    operations = [
        (path, operation) for path, item in document["paths"].items() for operation in item.values()
    ]
    assert max(Counter(each["operationId"] for _, each in operations).values()) == 1
    for path, operation in operations:
        assert operation["tags"][0] in [tag["name"] for tag in document["tags"]], path
        assert " " in operation["summary"], path
        errors = {s: each for s, each in operation["responses"].items() if int(s) >= 400}
        assert "503" in errors, path
        assert all([*each["content"]] == ["application/problem+json"] for each in errors.values())


def test_generated_requests_find_no_500_and_no_answer_that_is_undocumented(service, book, cases):
    rated(book, on=day(-400)), bond(book, on=day(-30)), adopt(book, on=day(-10))
    book.methodologies.propose("acra-issue", "3", reason="New evidence.", material=False)
    book.users.add("spare", role="analyst", email="spare@example.org")
    book.monitoring.note_publication_run()  # or its probe answers 503
    statuses = Counter()
    for case in cases:
        answer = _send(service.admin, case)
        case.validate_response(answer, checks=CHECKS)
        statuses[answer.status_code] += 1
    assert min(statuses[status] for status in (200, 201, 404, 409, 422)) > 0
    assert book.record.verify().ok


def _send(client, case):
    request = case.as_transport_kwargs(base_url=str(client.base_url))
    request["headers"] = {k: str(v).encode("latin-1") for k, v in request["headers"].items()}
    if "data" in request:
        request["content"] = request.pop("data")
    request.pop("cookies", None)
    return client.request(**request)


def test_no_two_schemas_share_a_title(document):
    """A client's generator would drop one of them, and every route that uses it."""
    titles = Counter(schema["title"] for schema in document["components"]["schemas"].values())
    assert max(titles.values()) == 1
