"""A methodology's calculator: an input model, a parameter model, and a pure function of both."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ratingbook.domain.errors import InvalidInput, Refusal
from ratingbook.domain.methodologies.book_reader import BookReader
from ratingbook.domain.methodologies.calculation import Calculation, Trace
from ratingbook.domain.methodologies.decision import Decision
from ratingbook.domain.methodologies.fields import InputField, fields_of
from ratingbook.domain.methodologies.gaps import TrialPlan, gap_paths, is_gap
from ratingbook.domain.methodologies.macro import Recipe
from ratingbook.domain.methodologies.schedule import Schedule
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
    exception that a decision makes, with a sentence about it. `recipes` make inputs from
    published statistics. `usually_required` are the paths of inputs that the model requires only
    under a condition, which most cases meet.
    """

    id: str
    inputs: type[Inputs]
    published: Parameters
    run: Callable[[Inputs, Parameters, Trace], Calculation]
    example: Mapping[str, Any]
    read_book: Callable[[BookReader], None] = lambda _: None
    exceptions: Callable[[Decision[Inputs]], Iterable[tuple[str, str]]] = lambda _: ()
    recipes: tuple[Recipe, ...] = ()
    usually_required: tuple[str, ...] = ()
    trial: TrialPlan[Parameters] | None = None
    schedule: Schedule | None = None

    @property
    def fields(self) -> InputField:
        return fields_of(self.inputs)

    def read_inputs(self, data: object) -> Inputs:
        return parse(self.inputs, data, f"The input to {self.id}")

    def gaps(self, data: object) -> list[str]:
        """The paths of the inputs that are missing. Any other fault is raised."""
        try:
            self.read_inputs(data)
        except InvalidInput as error:
            if wrong := [fault for fault in error.faults if not is_gap(fault)]:
                problem = f"The input to {self.id} has values that are wrong, not only missing."
                raise InvalidInput(problem, error.remedy, wrong) from None
            return gap_paths(error.faults, self.fields)
        return []

    def read_parameters(self, data: object) -> Parameters:
        return parse(type(self.published), data, f"The parameter set of {self.id}")

    def calculate(self, data: object, parameters: Parameters | None = None) -> Calculation:
        return self.run(self.read_inputs(data), parameters or self.published, Trace(self.id))
