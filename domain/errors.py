"""Everything that can go wrong, each with its cause and the way out.

Every interface shows the same fields, so a message is written once, where the fault is found.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Rule:
    """A rule that can refuse. Its name is stable, so programs may match on it."""

    name: str
    source: str


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: where (`issuer.rating`, `line 7`) and what."""

    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class BookError(Exception):
    """The base of every error that ratingbook raises on purpose."""

    def __init__(self, problem: str, remedy: str = "") -> None:
        super().__init__(problem, remedy)
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.problem}\n{self.remedy}".rstrip()


class Refusal(BookError):
    """A rule forbids what was asked. Nothing was written."""

    def __init__(self, rule: Rule, problem: str, remedy: str) -> None:
        super().__init__(problem, remedy)
        self.args = (rule, problem, remedy)
        self.rule = rule

    def __str__(self) -> str:
        return f"{super().__str__()}\nRule {self.rule.name}, {self.rule.source}."


class InvalidInput(BookError):
    """The input is malformed. `faults` lists everything that is wrong with it."""

    def __init__(self, problem: str, remedy: str = "", faults: Iterable[Fault] = ()) -> None:
        super().__init__(problem, remedy)
        self.faults = tuple(faults)

    def __str__(self) -> str:
        lines = [self.problem, *(f"  {fault}" for fault in self.faults), self.remedy]
        return "\n".join(lines).rstrip()


class NotFound(BookError):
    """Nothing goes by that name."""


class Unauthenticated(BookError):
    """The token is missing, unknown or revoked."""


class Forbidden(BookError):
    """The user's role does not allow it."""


class Unavailable(BookError):
    """The book cannot be opened, read or written just now."""


def did_you_mean(name: str, candidates: Iterable[str]) -> str:
    """A sentence that suggests the closest candidates, or nothing if none is close."""
    by_folded = {candidate.casefold(): candidate for candidate in candidates}
    close = get_close_matches(name.casefold()[:200], by_folded, n=3)
    return f"Did you mean {' or '.join(by_folded[match] for match in close)}?" if close else ""
