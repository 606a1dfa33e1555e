"""A list in a workbook, such as an IFI's exposures, from which some inputs are worked out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ratingbook.domain.methodologies.fields import InputField, fields_of
from ratingbook.domain.values import Value


class Derived(NamedTuple):
    """An input's value, and how it came about. With no value, `note` says why."""

    path: str
    value: Fraction | None
    note: str


@dataclass(frozen=True)
class Schedule:
    """`model` has one field, the list. `derive` takes it, validated, with the other inputs."""

    model: type[Value]
    derive: Callable[[Any, Mapping[str, Any]], list[Derived]]

    @property
    def field(self) -> InputField:
        return fields_of(self.model).children[0]
