"""The templates. Everything that they print is escaped."""

import json
from datetime import datetime, tzinfo
from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ratingbook.interfaces.console import wording

_FOLDER = Path(__file__).parent
ASSETS = {file.name: file.read_bytes() for file in (_FOLDER / "static").iterdir()}


def _asset(name: str) -> str:
    """The address changes with the content, so browsers may keep the file for good."""
    return f"/static/{name}?{sha256(ASSETS[name]).hexdigest()[:10]}"


def _clock(instant: datetime, zone: tzinfo) -> str:
    return f"{instant.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return ", ".join(value)
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else str(value)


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
    clock=_clock,
    plain=_plain,
    number="{:,}".format,
)
