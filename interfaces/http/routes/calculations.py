"""Routes that run a calculator. None of them stores anything."""

from typing import Annotated, Any

from fastapi import Query
from pydantic import Field

from ratingbook.application.calculations.service import Indication
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.sensitivity import Sensitivity
from ratingbook.domain.ratings.events import Basis
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.bodies import body, document
from ratingbook.interfaces.http.queries import WhichVersion
from ratingbook.interfaces.http.routing import api_router

router = api_router("Calculations")

_INPUTS = Annotated[
    dict[str, Any], Field(description="The inputs. The methodology's `schema` describes them.")
]
Inputs = Annotated[dict[str, Any], document(_INPUTS)]
Version = Annotated[WhichVersion, Query()]


@router.post("/calculations/{methodology}")
def calculate(book: MayRead, methodology: str, inputs: Inputs, query: Version) -> Calculation:
    """Run complete inputs through a calculator."""
    return book.calculations.calculate(methodology, inputs, version=query.version)


@router.post("/calculations/{methodology}/sensitivity")
def sensitivity(book: MayRead, methodology: str, inputs: Inputs, query: Version) -> Sensitivity:
    """Find how far the score is from the next grades, and which inputs would get it there."""
    return book.calculations.sensitivity(methodology, inputs, version=query.version)


@router.get("/calculations/{methodology}/schema")
def input_schema(book: MayRead, methodology: str) -> dict[str, Any]:
    """Read the JSON Schema of a calculator's inputs."""
    return book.calculations.schema(methodology)


@router.get("/calculations/{methodology}/example")
def example_inputs(book: MayRead, methodology: str) -> dict[str, Any]:
    """Read invented, complete inputs for a calculator."""
    return book.calculations.example(methodology)


@router.post("/indications")
def indicate(book: MayRead, asked: Annotated[Indication, body(Indication)]) -> Basis | None:
    """Calculate what a decision would rest on, with the book's own grades filled in.

    Returns null for a rating under no methodology.
    """
    return book.calculations.indicate(**dict(asked))
