"""Rating scales as data, and the one place where a grade is read from text."""

import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import NamedTuple

from ratingbook.domain.errors import Refusal, Rule

GRADE_ON_SCALE = Rule("grade-on-scale", "the scale's own list of grades")

_LOOKALIKES = str.maketrans("АВСДЕНКМОРТХУ‐‑‒–—―−", "ABCDEHKMOPTXY-------", "\u200b\u00ad\ufeff")
_WITHDRAWAL_SYMBOLS = frozenset({"WR", "NR", "WD"})


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What a symbol says, without what keyboards add: case, spaces, dashes, Cyrillic twins."""
    return "".join(unicodedata.normalize("NFKC", text).upper().translate(_LOOKALIKES).split())


def is_withdrawal(text: str) -> bool:
    """Whether a history's grade column says that the rating was withdrawn."""
    return fold(text) in _WITHDRAWAL_SYMBOLS


class Symbol(NamedTuple):
    """A grade as the scale spells it, and whether it came with the e of an expected rating."""

    grade: str
    expected: bool = False


@dataclass(frozen=True)
class Scale:
    """Grades from best to worst, then the default grades, of which the last is the usual one."""

    id: str
    name: str
    grades: tuple[str, ...]
    default_grades: tuple[str, ...] = ()

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {fold(grade): rank for rank, grade in enumerate(self.all_grades)}

    @cached_property
    def _printed(self) -> dict[str, int]:
        """Most grades arrive as the scale prints them, and need no folding."""
        return {grade: rank for rank, grade in enumerate(self.all_grades)}

    @cached_property
    def all_grades(self) -> tuple[str, ...]:
        return self.grades + self.default_grades

    def find(self, text: str) -> Symbol | None:
        """The grade that `text` names, if it is on this scale."""
        key = fold(text)
        if key in self._ranks:
            return Symbol(self.all_grades[self._ranks[key]])
        if key.startswith("E") and key[1:] in self._ranks:
            return Symbol(self.all_grades[self._ranks[key[1:]]], expected=True)
        return None

    def read(self, text: str) -> Symbol:
        """As `find`, but refuses what is not on the scale and offers the nearest grades."""
        if not self.grades:
            return Symbol(text)
        if symbol := self.find(text):
            return symbol
        raise Refusal(
            GRADE_ON_SCALE,
            f"{text} is not a grade on the {self.id} scale.",
            self.suggest(text),
        )

    def suggest(self, text: str) -> str:
        """A sentence that names the real grades nearest to `text`."""
        key = fold(text)[:40]
        unsigned = self.rank(key.replace("+", "").replace("-", ""))
        if unsigned is not None:  # a sign that its category lacks: it lies between two grades
            first = max(unsigned - ("+" in key), 0)
            nearest = self.all_grades[first : first + 2]
        else:
            close = get_close_matches(key, self._ranks, n=3, cutoff=0.5)
            nearest = tuple(self.all_grades[self._ranks[match]] for match in close)
        if nearest:
            return f"The nearest grades are {', '.join(nearest)}."
        return f"Its grades are {', '.join(self.all_grades)}."

    def rank(self, grade: str) -> int | None:
        """0 for the best grade; None off the scale. A provisional grade ranks as its final one."""
        if (rank := self._printed.get(grade)) is not None:
            return rank
        return self._ranks.get(fold(grade).removeprefix("(P)").removesuffix("PRELIM"))

    def holds(self, text: str) -> bool:
        """Whether a history's symbol is of this scale: plain, expected or provisional."""
        return self.rank(text) is not None or self.find(text) is not None

    def is_default(self, grade: str) -> bool:
        rank = self.rank(grade)
        return rank is not None and rank >= len(self.grades)

    def notch(self, grade: str, by: int) -> str:
        """Move a non-default grade up (positive) or down, stopping at the ends of the scale."""
        rank = self.grades.index(grade) - by
        return self.grades[min(max(rank, 0), len(self.grades) - 1)]

    def notches(self, before: str, after: str) -> int | None:
        """How far a grade rose (positive) or fell; None if either is off the scale."""
        old, new = self.rank(before), self.rank(after)
        return None if old is None or new is None else old - new

    def lies_within(self, grade: str, best: str, worst: str) -> bool:
        above, below = self.notches(best, grade), self.notches(worst, grade)
        return above is not None and below is not None and above <= 0 <= below

    def better(self, *grades: str) -> str:
        return min(grades, key=self.all_grades.index)

    def worse(self, *grades: str) -> str:
        return max(grades, key=self.all_grades.index)


def _scale(id: str, name: str, grades: str, defaults: str, suffix: str = "") -> Scale:
    def spell(listed: str) -> tuple[str, ...]:
        return tuple(grade.replace("_", " ") + suffix for grade in listed.split())

    return Scale(id, name, spell(grades), spell(defaults))


_DOWN_TO_B = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B-"
_ACRA = f"{_DOWN_TO_B} CCC CC C"
_LETTERS = f"{_DOWN_TO_B} CCC+ CCC CCC- CC C"
_MOODYS = "Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2 Ba3 B1 B2 B3 Caa1 Caa2 Caa3 Ca C"
_DBRS = "AAA " + " ".join(
    f"{category}_(high) {category} {category}_(low)"
    for category in ("AA", "A", "BBB", "BB", "B", "CCC", "CC", "C")
)

ACRA_NATIONAL = _scale("acra-national", "ACRA national", _ACRA, "RD SD D", "(RU)")
ACRA_STRUCTURED = _scale("acra-national-sf", "ACRA structured finance", _ACRA, "RD SD D", "(ru.sf)")
ACRA_INTERNATIONAL = _scale("acra-international", "ACRA international", _ACRA, "RD SD D")
RAEX = _scale("raex", "RAEX international", _LETTERS, "D")
SP = _scale("sp", "S&P long-term", _LETTERS, "SD D")
FITCH = _scale("fitch", "Fitch long-term", _LETTERS, "RD D")
# Moody's prints no default grade. D is here so that a default can be recorded.
MOODYS = _scale("moodys", "Moody's long-term", _MOODYS, "D")
DBRS = _scale("dbrs", "DBRS long-term", _DBRS, "SD D")
LONG_TERM = _scale("long-term", "Letter grades of no named agency", _LETTERS, "RD SD D")
UNRANKED = Scale("unranked", "Imported symbols on no known scale", ())

BUILT_IN_SCALES = {
    scale.id: scale
    for scale in (
        ACRA_NATIONAL,
        ACRA_STRUCTURED,
        ACRA_INTERNATIONAL,
        RAEX,
        LONG_TERM,
        SP,
        FITCH,
        MOODYS,
        DBRS,
        UNRANKED,
    )
}

# Standalone creditworthiness assessments. Not a scale that a rating can be on.
SCA = _scale("SCA", "Standalone creditworthiness assessment", _ACRA.lower(), "rd sd d")
