"""Where each page lies in the site. An address depends on an id alone, so it never changes."""

import re
from hashlib import sha256

_PLAIN = re.compile(r"[a-z0-9][a-z0-9_.-]{0,99}")
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # Windows has no such files


def file_stem(id: str) -> str:
    """Distinct for distinct ids, even where file names ignore case, and safe in any URL."""
    if _PLAIN.fullmatch(id) and not _DEVICES.fullmatch(id):
        return id
    legible = "-".join(re.findall(r"[a-z0-9]+", id.lower()))[:60] or "x"
    return f"{legible}~{sha256(id.encode()).hexdigest()[:12]}"


def entity_page(id: str) -> str:
    return f"entities/{file_stem(id)}.html"


def rating_page(id: str) -> str:
    return f"ratings/{file_stem(id)}.html"


def release_page(id: str) -> str:
    return f"releases/{file_stem(id)}.html"


def methodology_page(id: str) -> str:
    return f"methodologies/{file_stem(id)}.html"


def parameters_file(methodology: str, version: str) -> str:
    return f"parameters/{file_stem(methodology)}+{file_stem(version)}.json"


def statistics_page(scale: str) -> str:
    return f"statistics/{file_stem(scale)}.html"


def statistics_file(scale: str) -> str:
    return f"statistics/{file_stem(scale)}.csv"


def list_page(name: str, number: int = 1) -> str:
    return f"{name}.html" if number == 1 else f"{name}-{number}.html"
