"""A file of inputs, whichever kind it is: a workbook, or a JSON or YAML document."""

from pathlib import Path

from ratingbook.application.calculations.ports import File, FileContent
from ratingbook.domain.errors import InvalidInput
from ratingbook.infrastructure.files import limits
from ratingbook.infrastructure.files.containers import reading, require_readable
from ratingbook.infrastructure.files.documents import parse_document


def read_inputs(file: File) -> FileContent:
    name, content = file if isinstance(file, tuple) else (str(file), _bytes(Path(file)))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InvalidInput(
            f"{name} is an XLS workbook, or is protected by a password.",
            "Save it as XLSX, with no password.",
        )
    if content.startswith(b"PK\x03\x04") and len(content) <= limits.DOCUMENT_BYTES:
        from ratingbook.infrastructure.files.input_workbook_reader import read_workbook

        return read_workbook(content, Path(name).name)
    document = parse_document(content, name)
    if not isinstance(document, dict):
        raise InvalidInput(f"{name} must be a mapping.", "Write it as keys and their values.")
    if not isinstance(document.get("inputs"), dict):
        return FileContent(name, inputs=document)
    # Inputs with their sources, as `prefill` gives them.
    methodology = document.get("methodology")
    named = None if methodology is None else str(methodology)
    return FileContent(name, named, document["inputs"], document.get("sources"))


def _bytes(path: Path) -> bytes:
    require_readable(path, limits.DOCUMENT_BYTES)
    with reading(str(path)), path.open("rb") as stream:
        return stream.read(limits.DOCUMENT_BYTES + 1)  # a pipe has no size to check
