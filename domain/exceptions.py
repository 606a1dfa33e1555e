"""Exceptions: what the rules accept, but never quietly.

An exception is found when its event is decided, and is stored on that event with its reason. The
history, the write's warnings and the report for compliance all read it from there.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import TypeVar

from ratingbook.domain.aggregate import Event
from ratingbook.domain.errors import Refusal, Rule
from ratingbook.domain.sources import LIFECYCLE
from ratingbook.domain.values import Value
from ratingbook.domain.vocabulary import ExceptionKind

NEEDS_REASON = Rule("exception-needs-reason", LIFECYCLE)
# Its reason is needed only in a case under a regime.
NO_REASON_REQUIRED: tuple[ExceptionKind, ...] = ("no_methodology",)


class RuleException(Value):
    kind: ExceptionKind
    detail: str

    @property
    def warning(self) -> str:
        return f"Exception {self.kind}: {self.detail}"


class ReasonNeeded(Refusal):
    """It lists the `exceptions`, so that a form can ask for the reason beside them."""

    exceptions: tuple[RuleException, ...] = ()


class MarkedEvent(Event):
    """An event that can make exceptions. Release 0.1.0 stored none, so on its events `exceptions`
    is None, and the same checks are run when it is read."""

    exceptions: tuple[RuleException, ...] | None = None
    exception: str | None = None  # the reason, for all of them


M = TypeVar("M", bound=MarkedEvent)


def with_exceptions(event: M, found: Iterable[RuleException]) -> M:
    return event.model_copy(update={"exceptions": (*(event.exceptions or ()), *found)})


def backdated(on: date, entered_on: date, earliest: date) -> Iterator[RuleException]:
    if on < earliest:
        detail = f"It is dated {on}, and was entered {(entered_on - on).days:,} days later."
        yield RuleException(kind="backdated", detail=detail)


def require_reason(
    event: MarkedEvent, excused: Collection[ExceptionKind] = NO_REASON_REQUIRED
) -> None:
    """Refuse an event that makes an exception and gives no reason, unless its kind is `excused`."""
    unexplained = tuple(each for each in event.exceptions or () if each.kind not in excused)
    if unexplained and not event.exception:
        details = " ".join(each.warning for each in unexplained)
        refusal = ReasonNeeded(
            NEEDS_REASON,
            f"This needs a reason of its own. {details}",
            "Give the reason as `exception`. Compliance will see it.",
        )
        refusal.exceptions = unexplained
        raise refusal
