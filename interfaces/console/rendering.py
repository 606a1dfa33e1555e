"""The templates, which escape everything that they print, and the static files."""

from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ratingbook.interfaces.console import case_wording, import_wording, wording
from ratingbook.interfaces.releases.page import release_styles

_FOLDER = Path(__file__).parent


def _read_assets() -> dict[str, bytes]:
    """Every style sheet in static/ is served as part of console.css, and every script as part of
    console.js. So a feature adds its own file, and no template needs to name it."""
    assets: dict[str, bytes] = {}
    files = (_FOLDER / "static").iterdir()
    for file in sorted(files, key=lambda each: (each.stem != "console", each.name)):
        name = f"console{file.suffix}" if file.suffix in (".css", ".js") else file.name
        assets[name] = assets.get(name, b"") + file.read_bytes()
    assets["console.css"] += release_styles().encode()
    return assets


ASSETS = _read_assets()


def _asset(name: str) -> str:
    """The address changes with the content, so browsers may cache the file without limit."""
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
    exceptions_in_words=wording.exceptions_in_words,
    version=wording.version,
    brief=wording.brief,
    consequences=wording.consequences,
    correction_consequences=wording.correction_consequences,
    rating_name=wording.rating_name,
    section_of=wording.section_of,
    counted=wording.counted,
    distance=wording.distance,
    clock=wording.clock,
    plain=wording.plain,
    whole_minute=case_wording.whole_minute,
    with_clock_times=case_wording.with_clock_times,
    options_as_fields=import_wording.options_as_fields,
    number="{:,}".format,
)
