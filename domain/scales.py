"""Rating scales as data, and the one place where a grade is read from text."""

import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from ratingbook.domain.errors import Refusal, Rule

GRADE_ON_SCALE = Rule("grade-on-scale", "the scale's own list of grades")

_LOOKALIKES = str.maketrans("АВСДЕНКМОРТХУ‐‑‒–—―−", "ABCDEHKMOPTXY-------", "\u200b\u00ad\ufeff")
_WITHDRAWAL_SYMBOLS = frozenset({"WR", "NR", "WD"})
# Marks that are part of a published symbol, and leave its rank alone. They match folded text.
_PROVISIONAL = re.compile(r"^\(P\)|\(P\)$|\(?(PRELIM|EXP)\)?")
_STRUCTURED = re.compile(r"(?<!\.)SF$|\((SF|SO|CE)\)")

Term = Literal["long", "short"]


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """What a symbol says, without what keyboards add: case, spaces, dashes, Cyrillic twins."""
    return "".join(unicodedata.normalize("NFKC", text).upper().translate(_LOOKALIKES).split())


def is_withdrawal(text: str) -> bool:
    """Whether a history's grade column says that the rating was withdrawn."""
    return fold(text) in _WITHDRAWAL_SYMBOLS


def is_provisional(grade: str) -> bool:
    """Whether it is marked as not yet final: `(P)A2`, `BBB+prelim`, `BBB(EXP)`."""
    return _PROVISIONAL.search(fold(grade)) is not None


@lru_cache(maxsize=4096)
def _unmarked(grade: str) -> str:
    return _STRUCTURED.sub("", _PROVISIONAL.sub("", fold(grade)))


class Symbol(NamedTuple):
    """A grade as the scale spells it, and whether it came with the e of an expected rating."""

    grade: str
    expected: bool = False


@dataclass(frozen=True)
class Scale:
    """Grades from best to worst, then the default grades, of which the last is the usual one.

    `former_defaults` are default grades that histories hold, and that nobody assigns any more.
    """

    id: str
    name: str
    grades: tuple[str, ...]
    default_grades: tuple[str, ...] = ()
    term: Term = "long"
    former_defaults: tuple[str, ...] = ()

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {fold(grade): rank for rank, grade in enumerate(self.all_grades)}

    @cached_property
    def _printed(self) -> dict[str, int]:
        """Most grades arrive as the scale prints them, and need no folding."""
        former = dict.fromkeys(self.former_defaults, len(self.all_grades) - 1)
        return former | {grade: rank for rank, grade in enumerate(self.all_grades)}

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
        """0 for the best grade; None off the scale. `(P)A2` ranks as `A2`, and `BBsf` as `BB`."""
        if (rank := self._printed.get(grade)) is not None:
            return rank
        if (rank := self._ranks.get(fold(grade))) is not None:
            return rank
        bare = _unmarked(grade)
        return self._ranks.get(bare, self._printed.get(bare))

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
        """How far a grade rose (positive) or fell; None if either is off the scale.

        One default grade is no better than another.
        """
        old, new = self.rank(before), self.rank(after)
        if old is None or new is None:
            return None
        return 0 if min(old, new) >= len(self.grades) else old - new

    def lies_within(self, grade: str, best: str, worst: str) -> bool:
        above, below = self.notches(best, grade), self.notches(worst, grade)
        return above is not None and below is not None and above <= 0 <= below

    def better(self, *grades: str) -> str:
        return min(grades, key=self.all_grades.index)

    def worse(self, *grades: str) -> str:
        return max(grades, key=self.all_grades.index)


def _scale(
    id: str,
    name: str,
    grades: str,
    defaults: str,
    suffix: str = "",
    *,
    term: Term = "long",
    former: str = "",
) -> Scale:
    def spell(listed: str) -> tuple[str, ...]:
        return tuple(grade.replace("_", " ") + suffix for grade in listed.split())

    return Scale(id, name, spell(grades), spell(defaults), term, spell(former))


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
SP = _scale("sp", "S&P long-term", _LETTERS, "SD D", former="R")
FITCH = _scale("fitch", "Fitch long-term", _LETTERS, "RD D", former="DDD DD")
# Moody's prints no default grade. D is here so that a default can be recorded.
MOODYS = _scale("moodys", "Moody's long-term", _MOODYS, "D")
DBRS = _scale("dbrs", "DBRS long-term", _DBRS, "SD D")
LONG_TERM = _scale(
    "long-term", "Letter grades of no named agency", _LETTERS, "RD SD D", former="DDD DD"
)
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

_SP_SHORT = "A-1+ A-1 A-2 A-3 B C"
_DBRS_SHORT = "R-1_(high) R-1_(middle) R-1_(low) R-2_(high) R-2_(middle) R-2_(low) R-3 R-4 R-5"
_INDIAN_SHORT = "A1+ A1 A2+ A2 A3+ A3 A4+ A4"
UNRANKED_SHORT = Scale("unranked-short", "Short-term symbols on no known scale", (), term="short")

# Release 0.1.0 let an agency take these ids, so a book's own scale of the same id wins.
SHORT_TERM_SCALES = {
    scale.id: scale
    for scale in (
        _scale(
            "letters-short", "Short-term, of no named agency", _SP_SHORT, "RD SD D", term="short"
        ),
        _scale("sp-short", "S&P short-term", _SP_SHORT, "SD D", term="short", former="R"),
        _scale("fitch-short", "Fitch short-term", "F1+ F1 F2 F3 B C", "RD D", term="short"),
        _scale("moodys-short", "Moody's short-term", "P-1 P-2 P-3 NP", "D", term="short"),
        _scale("dbrs-short", "DBRS short-term", _DBRS_SHORT, "SD D", term="short"),
        _scale("india-short", "Indian agencies' short-term", _INDIAN_SHORT, "D", term="short"),
        UNRANKED_SHORT,
    )
}

# Standalone creditworthiness assessments. Not a scale that a rating can be on.
SCA = _scale("SCA", "Standalone creditworthiness assessment", _ACRA.lower(), "rd sd d")
