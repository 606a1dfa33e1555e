"""The OpenAPI document: what FastAPI works out, with our bodies, roles and errors added."""

from collections.abc import Sequence
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import Field, TypeAdapter

from ratingbook.domain.values import Value
from ratingbook.interfaces.http.errors import PROBLEM_JSON
from ratingbook.interfaces.http.idempotency import HEADER
from ratingbook.interfaces.http.routing import ApiRoute

_SCHEMAS = "#/components/schemas/"
_ERRORS = {
    "401": "The token is missing, unknown or revoked.",
    "403": "The user's role does not allow it.",
    "404": "Something that the request names does not exist, or did not then.",
    "409": "A rule refuses it, and nothing was written. `rule` names the rule.",
    "413": "The body is too large.",
    "422": "The request is malformed. `errors` lists every fault.",
    "503": "The database cannot be reached, or another writer holds it. Try again.",
}


class InputFault(Value):
    path: str
    message: str


class Problem(Value):
    """RFC 9457 problem details."""

    type: str
    title: str
    status: int
    detail: str = Field(description="What is wrong, and the remedy.")
    remedy: str | None
    rule: str | None = Field(None, description="A refusal's rule. Programs may match on it.")
    source: str | None = Field(None, description="Where that rule comes from.")
    errors: list[InputFault] | None = None


def describe(app: FastAPI, routes: Sequence[ApiRoute]) -> dict[str, Any]:
    document = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=app.routes,
        servers=app.servers,
    )
    bodies, inputs = TypeAdapter.json_schemas(
        [(r.name, "validation", TypeAdapter(r.json_body.shape)) for r in routes if r.json_body],
        ref_template=_SCHEMAS + "{model}Input",
    )
    problem = Problem.model_json_schema(ref_template=_SCHEMAS + "{model}")
    schemas = document["components"]["schemas"]
    schemas |= {f"{name}Input": schema for name, schema in inputs.get("$defs", {}).items()}
    schemas |= problem.pop("$defs") | {"Problem": problem}
    for name, schema in schemas.items():  # a generator names its classes by their titles
        schema["title"] = name
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    document["tags"] = [{"name": tag} for tag in dict.fromkeys(t for r in routes for t in r.tags)]

    for route in routes:
        for method in route.methods or ():
            operation = document["paths"][route.path_format][method.lower()]
            if schema := bodies.get((route.name, "validation")):
                content = {"application/json": {"schema": schema}}
                named = schemas.get(schema.get("$ref", "").removeprefix(_SCHEMAS))
                required = not named or "required" in named
                operation["requestBody"] = {"required": required, "content": content}
            _add_access(operation, route)
            if method != "GET" and not route.takes_key:
                operation.setdefault("parameters", []).append(_idempotency_key())
    for operations in document["paths"].values():
        for operation in operations.values():
            _tidy(operation)
    return document


def error_responses(*statuses: str) -> dict[int | str, dict[str, Any]]:
    content = {PROBLEM_JSON: {"schema": {"$ref": f"{_SCHEMAS}Problem"}}}
    return {status: {"description": _ERRORS[status], "content": content} for status in statuses}


def _idempotency_key() -> dict[str, Any]:
    described = "A request sent again with its key happens once, and gets its first answer."
    return {"name": HEADER, "in": "header", "description": described, "schema": {"type": "string"}}


def _add_access(operation: dict[str, Any], route: ApiRoute) -> None:
    """Each entry of `security` is one role that is enough."""
    operation["security"] = [{"token": [role]} for role in route.roles]
    impossible = {"403": route.open_to_all, "413": "requestBody" not in operation}
    operation["responses"] |= error_responses(*(s for s in _ERRORS if not impossible.get(s)))


def _tidy(operation: dict[str, Any]) -> None:
    summary, _, rest = operation.pop("description", "").partition("\n\n")
    operation["summary"] = " ".join(summary.split()).removesuffix(".") or operation["summary"]
    if rest:
        operation["description"] = rest
    for response in operation["responses"].values():
        content = response.get("content", {})
        if content and not any(kind.startswith("text/") or "json" in kind for kind in content):
            # A generated client drops an answer unless it knows one of its media types.
            content["application/octet-stream"] = {"schema": {"type": "string", "format": "binary"}}
    for parameter in operation.get("parameters", ()):  # a query has no way to write null
        schema = parameter["schema"]
        kinds = [kind for kind in schema.pop("anyOf", ()) if kind != {"type": "null"}]
        schema |= {"anyOf": kinds} if len(kinds) > 1 else kinds[0] if kinds else {}
