"""A methodology's calculator: an input model, a parameter model, and a pure function of both."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ratingbook.domain.errors import Refusal
from ratingbook.domain.methodologies.book_reader import BookReader
from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.methodologies.decision import Decision
from ratingbook.domain.values import Value, parse

Inputs = TypeVar("Inputs", bound=Value)
Parameters = TypeVar("Parameters", bound=Value)


class IssuerInDefault(Refusal):
    """The calculator's only objection is that the grade it would notch is a default grade.

    The committee may still rate the issue, as a deviation.
    """


@dataclass(frozen=True)
class Calculator(Generic[Inputs, Parameters]):
    """`published` holds the document's own tables; a methodology version may change them.

    A release may correct a wrong reading, so the same inputs can later give another result. A
    stored decision keeps the result that it had. Inputs and parameters that a release accepted
    must still be accepted, so a new one needs a default.

    `read_book` fills in the inputs that the book knows. `exceptions` gives the kind of each
    exception that a decision makes, with a sentence about it.
    """

    id: str
    inputs: type[Inputs]
    published: Parameters
    run: Callable[[Inputs, Parameters, Trace], Calculation]
    example: Mapping[str, Any]
    read_book: Callable[[BookReader], None] = lambda _: None
    exceptions: Callable[[Decision[Inputs]], Iterable[tuple[str, str]]] = lambda _: ()

    def read_inputs(self, data: object) -> Inputs:
        return parse(self.inputs, data, f"The input to {self.id}")

    def read_parameters(self, data: object) -> Parameters:
        return parse(type(self.published), data, f"The parameter set of {self.id}")

    def calculate(self, data: object, parameters: Parameters | None = None) -> Calculation:
        return self.run(self.read_inputs(data), parameters or self.published, Trace(self.id))
