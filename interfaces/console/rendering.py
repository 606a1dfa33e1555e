"""The templates. Everything that they print is escaped."""

from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ratingbook.interfaces.console import wording

_FOLDER = Path(__file__).parent
ASSETS = {file.name: file.read_bytes() for file in (_FOLDER / "static").iterdir()}


def _asset(name: str) -> str:
    """The address changes with the content, so browsers may keep the file for good."""
    return f"/static/{name}?{sha256(ASSETS[name]).hexdigest()[:10]}"


TEMPLATES = Environment(
    loader=FileSystemLoader(_FOLDER / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    finalize=lambda value: "" if value is None else value,
)
TEMPLATES.globals["assets"] = {name: _asset(name) for name in ASSETS}
TEMPLATES.filters.update(
    words=wording.words,
    label=wording.label,
    hint=wording.hint,
    version=wording.version,
    brief=wording.brief,
    counted=wording.counted,
    distance=wording.distance,
    clock=wording.clock,
    plain=wording.plain,
    number="{:,}".format,
)
