"""Which scales an agency's symbols are on. `BBB` alone could be on five."""

import re

_SCALES = {
    r"\b(acra|акра)\b|analytical credit rating agency": (
        "acra-national",
        "acra-national-sf",
        "acra-international",
    ),
    r"\braex\b|rating-agentur expert": ("raex",),
    r"\bmoody": ("moodys",),
    r"\bs ?& ?p\b|standard (&|and) poor": ("sp",),
    r"\bfitch\b": ("fitch",),
    r"\bdbrs\b": ("dbrs",),
}


def known_agency(name: str | None) -> tuple[str, ...]:
    """The built-in scales of the agency of that name; none if it is not one that we know."""
    folded = (name or "").casefold()
    return next((scales for pattern, scales in _SCALES.items() if re.search(pattern, folded)), ())
