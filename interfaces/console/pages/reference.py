"""The API's reference, drawn from its OpenAPI document."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from starlette.responses import Response

from ratingbook.interfaces.console.page_request import PageRequest
from ratingbook.interfaces.console.routing import Page


class Word(NamedTuple):
    """Part of a type's description. One that names a schema links to it."""

    text: str
    is_schema: bool = False


def reference(request: PageRequest) -> Response:
    document = request.http.app.openapi()
    groups: dict[str, list[tuple[str, str, Mapping[str, Any]]]] = {}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            tag = operation.get("tags", ["other"])[0]
            groups.setdefault(tag, []).append((method.upper(), path, operation))
    schemas = dict(sorted(document["components"]["schemas"].items()))
    return request.show(
        "reference", info=document["info"], groups=groups, schemas=schemas, type_of=type_of
    )


def type_of(schema: Mapping[str, Any] | bool) -> list[Word]:
    if not isinstance(schema, Mapping):
        return [Word("any")]
    if "$ref" in schema:
        return [Word(schema["$ref"].rpartition("/")[2], is_schema=True)]
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return [word for each in options for word in (Word("|"), *type_of(each))][1:]
    if values := schema.get("enum") or ([schema["const"]] if "const" in schema else ()):
        return [Word(" | ".join(json.dumps(value) for value in values))]
    if "items" in schema:
        return [Word("list of"), *type_of(schema["items"])]
    if isinstance(schema.get("additionalProperties"), Mapping):
        return [Word("mapping to"), *type_of(schema["additionalProperties"])]
    kind = schema.get("format") or schema.get("type", "any")
    return [Word(" | ".join(kind) if isinstance(kind, list) else kind)]


PAGES = [Page("/docs", reference, public=True)]
