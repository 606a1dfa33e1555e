"""JSON and YAML documents: calculator inputs, parameters and batches.

Both give the same few types: dict with text keys, list, str, int, Decimal, bool and None.
"""

import re
from pathlib import Path

from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.containers import reading, require_readable
from ratingbook.infrastructure.files.decoding import decode
from ratingbook.infrastructure.files.document_values import BadSyntax, Misread
from ratingbook.infrastructure.files.json_documents import parse_json


def read_document(path: str | Path) -> object:
    path = Path(path)
    require_readable(path, limits.DOCUMENT_BYTES)
    with reading(str(path)), path.open("rb") as file:
        content = file.read(limits.DOCUMENT_BYTES + 1)  # a pipe has no size to check
    return parse_document(content, str(path))


def parse_document(content: bytes, name: str) -> object:
    """A `name` that ends in .json must be JSON. Anything else may be either."""
    if len(content) > limits.DOCUMENT_BYTES:
        raise limits.exceeded(name, f"it is larger than {limits.size(limits.DOCUMENT_BYTES)}")
    text = decode(content, name)
    if "\0" in text:
        raise InvalidInput(f"{name} is not text.", "Give a JSON or YAML file.")
    if not text.strip():
        raise InvalidInput(f"{name} is empty.", "Give a JSON or YAML file.")
    try:
        return _parse(text, name.lower())
    except Misread as fault:
        where = f"{name}, line {fault.line}, column {fault.column}"
        raise InvalidInput(f"{where}: {fault.problem}.", fault.remedy) from None


def _parse(text: str, name: str) -> object:
    if fence := re.match(r"\s*(```)", text):
        fault = Misread("it starts with a Markdown code fence", "Delete both lines of ```.")
        raise fault.at_offset(text, fence.start(1))
    if name.endswith(".json"):
        return parse_json(text)
    if re.match(r'\s*(\[\s*)*\{\s*"', text):
        try:
            return parse_json(text)
        except BadSyntax:
            if not name.endswith((".yaml", ".yml")):
                raise
    from ratingbook.infrastructure.files.yaml_documents import parse_yaml

    return parse_yaml(text)
