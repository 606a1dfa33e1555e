"""The ratings that a dependency's stored sentence names. `consequences.py` writes those."""

import re
from collections.abc import Callable

_RATING = re.compile(
    r"(?<!\S)[\w~-]+(?:\.[\w~-]+)+(?= (?:went from|was withdrawn|was corrected|became)\b)"
)


def ratings_in(causes: str) -> list[str]:
    return _RATING.findall(causes)


def with_names(causes: str, name_of: Callable[[str], str]) -> str:
    return _RATING.sub(lambda found: name_of(found[0]), causes)
