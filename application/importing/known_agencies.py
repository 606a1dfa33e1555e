"""The agencies that we know by name, and their scales. `BBB` alone could be on five."""

import re
from functools import lru_cache
from typing import NamedTuple


class KnownAgency(NamedTuple):
    pattern: str
    scales: tuple[str, ...]
    codes: tuple[str, ...] = ()  # as data vendors abbreviate it


_INDIAN = ("long-term", "india-short")
_AGENCIES = (
    KnownAgency(
        r"\b(acra|акра)\b|analytical credit rating agency",
        ("acra-national", "acra-national-sf", "acra-international"),
    ),
    KnownAgency(r"\braex\b|rating-agentur expert", ("raex",)),
    KnownAgency(r"\bmoody", ("moodys", "moodys-short"), ("mr", "mdy")),
    KnownAgency(r"\bs ?& ?p\b|standard (&|and) poor", ("sp", "sp-short"), ("spr", "sp", "snp")),
    KnownAgency(r"\bfitch\b", ("fitch", "fitch-short"), ("fr",)),
    KnownAgency(r"\bdbrs\b", ("dbrs", "dbrs-short"), ("dpr",)),
    *(
        KnownAgency(pattern, _INDIAN)
        for pattern in (
            r"\bcrisil\b",
            r"\bicra\b",
            r"^care( ?edge)?( ratings?\b.*)?$",
            r"\bindia ratings\b|\bind-ra\b",
            r"\bbrickwork\b",
            r"\bacuit[eé]\b",
            r"\binfomerics\b",
        )
    ),
)


@lru_cache(maxsize=1024)
def known_agency(name: str | None) -> KnownAgency | None:
    folded = (name or "").casefold()
    matching = (a for a in _AGENCIES if folded in a.codes or re.search(a.pattern, folded))
    return next(matching, None)
