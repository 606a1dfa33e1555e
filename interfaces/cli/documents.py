"""JSON and YAML files named on the command line. `-` is standard input."""

import sys
from typing import Any

from ratingbook.domain.errors import InvalidInput


def document(file: str) -> object:
    from ratingbook.infrastructure.files import limits
    from ratingbook.infrastructure.files.documents import parse_document, read_document

    if file != "-":
        return read_document(file)
    content = sys.stdin.buffer.read(limits.DOCUMENT_BYTES + 1) if sys.stdin else b""
    return parse_document(content, _name(file))


def mapping_in(file: str | None) -> dict[str, Any] | None:
    """None if no file is named."""
    if file is None:
        return None
    if not isinstance(content := document(file), dict):
        raise InvalidInput(f"{_name(file)} holds no mapping.", "Write it as keys and their values.")
    return content


def list_in(file: str) -> list[Any]:
    """A list, bare or under `items` as the HTTP API has it."""
    content = document(file)
    if isinstance(content, dict) and content.keys() == {"items"}:
        content = content["items"]
    if not isinstance(content, list):
        raise InvalidInput(f"{_name(file)} holds no list.", "Write it as a list, even of one item.")
    return content


def as_yaml(data: object) -> str:
    import yaml

    return yaml.safe_dump(data, sort_keys=False, allow_unicode=True, width=100)


def _name(file: str) -> str:
    return "Standard input" if file == "-" else file
