"""Routes that run a calculator. None of them stores anything."""

from typing import Annotated, Any

from fastapi import Query, Request, Response
from pydantic import Field
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from ratingbook.application.calculations.peers import Peers
from ratingbook.application.calculations.ports import Upload
from ratingbook.application.calculations.prefill import Prefill, PrefillRequest
from ratingbook.application.calculations.saved_inputs import SavedInputs
from ratingbook.application.calculations.service import Indication
from ratingbook.domain.errors import InvalidInput
from ratingbook.domain.methodologies.calculation import Calculation
from ratingbook.domain.methodologies.sensitivity import Sensitivity
from ratingbook.domain.methodologies.trial import Trial
from ratingbook.domain.ratings.events import Basis
from ratingbook.domain.ratings.requests import GivenSource
from ratingbook.domain.values import Name, Value
from ratingbook.interfaces.http.access import MayRead
from ratingbook.interfaces.http.bodies import body, document
from ratingbook.interfaces.http.queries import Parameters, Times, WhichVersion
from ratingbook.interfaces.http.routing import api_router
from ratingbook.interfaces.http.threads import readers

router = api_router("Calculations")

_INPUTS = Annotated[
    dict[str, Any], Field(description="The inputs. The methodology's `schema` describes them.")
]
Inputs = Annotated[dict[str, Any], document(_INPUTS)]
Version = Annotated[WhichVersion, Query()]

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FILE = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"files": {"type": "array", "items": _FILE}}}
_UPLOADS = {
    "requestBody": {
        "required": True,
        "content": {
            "application/octet-stream": {"schema": _FILE},
            "multipart/form-data": {"schema": _FORM},
        },
    }
}
_MOST_UPLOADS = 100


class FileName(Parameters):
    name: Name = Field("upload", description="The name of a file that is sent as the body.")


class PrefillQuery(FileName, PrefillRequest):
    pass


class PeersQuery(Times):
    rating: list[Name] = Field([], description="Once for each rating to compare.")
    methodology: Name | None = Field(None, description="With no rating, all that are under it.")


class WorkbookRequest(Value):
    inputs: dict[str, Any] | None = Field(None, description="They need not be complete.")
    sources: dict[str, GivenSource] | None = None
    rating: Name | None = Field(None, description="Whose last inputs to show, and to start from.")


@router.post("/calculations/{methodology}")
def calculate(book: MayRead, methodology: str, inputs: Inputs, query: Version) -> Calculation:
    """Run complete inputs through a calculator."""
    return book.calculations.calculate(methodology, inputs, version=query.version)


@router.post("/calculations/{methodology}/sensitivity")
def sensitivity(book: MayRead, methodology: str, inputs: Inputs, query: Version) -> Sensitivity:
    """Find how far the score is from the next grades, and which inputs would get it there."""
    return book.calculations.sensitivity(methodology, inputs, version=query.version)


@router.post("/calculations/{methodology}/trial")
def trial(book: MayRead, methodology: str, inputs: Inputs, query: Version) -> Trial:
    """Find the grades still possible while inputs are missing, and the gaps that matter most."""
    return book.calculations.trial(methodology, inputs, version=query.version)


@router.post("/calculations/{methodology}/prefill", openapi_extra=_UPLOADS)
async def prefill(
    book: MayRead, methodology: str, request: Request, query: Annotated[PrefillQuery, Query()]
) -> Prefill:
    """Fill in inputs from the IMF's and the World Bank's downloads, each with its source.

    The body is a form of files, or else one file or ZIP itself.
    """
    files = await _uploads(request, query.name)
    return await readers.run(
        lambda: book.calculations.prefill(
            methodology, files, country=query.country, year=query.year
        )
    )


@router.post(
    "/calculations/{methodology}/workbook",
    response_class=Response,
    responses={200: {"content": {_XLSX: {"schema": _FILE}}}},
)
def write_workbook(
    book: MayRead, methodology: str, asked: Annotated[WorkbookRequest, body(WorkbookRequest)]
) -> Response:
    """Write an Excel workbook of inputs to fill in."""
    content = book.calculations.workbook(methodology, **asked.model_dump())
    download = {"Content-Disposition": f'attachment; filename="{methodology}.xlsx"'}
    return Response(content, media_type=_XLSX, headers=download)


@router.post("/calculations/{methodology}/inputs", openapi_extra=_UPLOADS)
async def read_inputs(
    book: MayRead, methodology: str, request: Request, query: Annotated[FileName, Query()]
) -> SavedInputs:
    """Read the inputs and their sources from a workbook, or from a JSON or YAML file."""
    files = await _uploads(request, query.name)
    if len(files) != 1:
        raise InvalidInput(f"The form has {len(files)} files.", "Send one.")
    return await readers.run(
        lambda: book.calculations.read_inputs(files[0], methodology=methodology)
    )


async def _uploads(request: Request, name: str) -> list[Upload]:
    if not request.headers.get("content-type", "").startswith("multipart/"):
        return [Upload(name, await request.body())]
    try:
        async with request.form(max_files=_MOST_UPLOADS) as form:
            files = [value for _, value in form.multi_items() if isinstance(value, UploadFile)]
            return [Upload(file.filename or name, await file.read()) for file in files]
    except (HTTPException, ValueError) as error:
        if getattr(error, "status_code", 400) != 400:  # such as a body that is too large
            raise
        remedy = f"Send up to {_MOST_UPLOADS} files as multipart/form-data."
        raise InvalidInput("The form cannot be read.", remedy) from None


@router.get("/peers")
def peers(book: MayRead, query: Annotated[PeersQuery, Query()]) -> Peers:
    """Compare the stored inputs and scores of several ratings under one methodology."""
    arguments = query.arguments()
    return book.calculations.peers(arguments.pop("rating"), **arguments)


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
