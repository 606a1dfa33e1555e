"""Routes for users, their tokens, the agency and its scales."""

from typing import Annotated

from ratingbook.application.agency.service import NewScale
from ratingbook.application.agency.views import ScaleView
from ratingbook.application.common.paging import Page
from ratingbook.domain.values import Name, Value
from ratingbook.interfaces.http.access import MayAdminister, MayChangeMethodology, MayRead
from ratingbook.interfaces.http.bodies import body
from ratingbook.interfaces.http.queries import Paged
from ratingbook.interfaces.http.routing import api_router

router = api_router("Administration")


class AgencyName(Value):
    name: Name


class AgencyView(Value):
    name: str | None


@router.get("/agency")
def get_agency(book: MayRead) -> AgencyView:
    """Read the agency's name, which is null until it is given or imported."""
    return AgencyView(name=book.agency.name())


@router.put("/agency")
def rename_agency(
    book: MayAdminister, new: Annotated[AgencyName, body(AgencyName, "The name")]
) -> AgencyView:
    """Name or rename the agency."""
    book.agency.rename(new.name)
    return AgencyView(name=book.agency.name())


@router.get("/scales")
def list_scales(book: MayRead, query: Paged) -> Page[ScaleView]:
    """List the scales."""
    return book.agency.scales(**query.arguments())


@router.post("/scales", status_code=201)
def add_scale(
    book: MayChangeMethodology, new: Annotated[NewScale, body(NewScale, "The scale")]
) -> ScaleView:
    """Add a scale. It never changes afterwards."""
    return book.agency.add_scale(**dict(new))
