"""The inputs that are still missing, and what a methodology would try in their place."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from ratingbook.domain.errors import Fault
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.fields import InputField
from ratingbook.domain.methodologies.series import is_incomplete
from ratingbook.domain.scales import Scale

Parameters = TypeVar("Parameters")


@dataclass(frozen=True)
class TrialPlan(Generic[Parameters]):
    """How a trial run fills a methodology's gaps.

    `values` gives a gap's candidates, the worst first, from the inputs that are known. `notches`
    is a result's score in notches, where higher is better. `needs` names the optional inputs
    that would answer a refusal, by its rule. A gap anywhere inside one of `whole` makes all of it
    a gap. `set_aside` are inputs that only make sense once there is no gap.
    """

    scale: Scale
    values: Callable[[InputField, Mapping[str, Any], Parameters], Sequence[object]]
    notches: Callable[[Calculation, Mapping[str, Any]], Fraction] = lambda *_: Fraction()
    needs: Callable[[str, Mapping[str, Any]], Sequence[str]] = lambda *_: ()
    whole: tuple[str, ...] = ()
    set_aside: tuple[str, ...] = ()


def is_gap(fault: Fault) -> bool:
    """Whether the input is absent or a series lacks years, as opposed to being wrong."""
    return fault.message.startswith("is required") or is_incomplete(fault.message)


def gap_paths(faults: Iterable[Fault], fields: InputField) -> list[str]:
    """A section that is absent stands for each of its required inputs."""
    absent = ((fields.find(fault.path), fault.path) for fault in faults if is_gap(fault))
    return [each for field, path in absent if field for each in field.required_paths(path)]


def without_blanks(data: Any, depth: int = 8) -> Any:
    """A copy with no null, empty text or empty section, as a half-filled form sends them."""
    if depth and isinstance(data, list | tuple):
        return [without_blanks(item, depth - 1) for item in data]
    if depth and isinstance(data, Mapping):
        kept = ((key, without_blanks(value, depth - 1)) for key, value in data.items())
        return {key: value for key, value in kept if value not in (None, "", {}, [])}
    return data
