"""`book.agency`: the agency's name, and its scales."""

from collections.abc import Sequence

from pydantic import Field

from ratingbook.application.agency.views import ScaleView
from ratingbook.application.common.context import Service
from ratingbook.application.common.lookup import clean
from ratingbook.application.common.paging import Page, page_in
from ratingbook.domain.scales import Scale, Term
from ratingbook.domain.values import Name, Slug, Value, parse


class NewScale(Value):
    id: Slug
    name: Name
    grades: tuple[Name, ...] = Field(min_length=2, max_length=200, description="Best first.")
    default_grades: tuple[Name, ...] = Field((), max_length=20, description="The usual one last.")
    term: Term = "long"


class AgencyProfile(Service):
    def name(self) -> str | None:
        """None until it is set, or an import sets it."""
        with self._context.reading() as session:
            return session.agency.name

    def rename(self, name: str) -> None:
        name = clean(name)
        with self._context.writing("administer", create=True) as uow:
            uow.agency.rename(name, uow.stamp)

    def scales(self, *, limit: int | None = None, cursor: str | None = None) -> Page[ScaleView]:
        with self._context.reading() as session:
            scales = [_view(scale) for scale in session.agency.scales.values()]
        return page_in(scales, limit, cursor, lambda scale: scale.id)

    def add_scale(
        self,
        id: str,
        *,
        name: str,
        grades: Sequence[str],
        default_grades: Sequence[str] = (),
        term: Term = "long",
    ) -> ScaleView:
        """A scale never changes once it is added."""
        given = {"id": id, "name": name, "grades": grades, "default_grades": default_grades}
        scale = Scale(**dict(parse(NewScale, given | {"term": term}, "The scale")))
        with self._context.writing("change_methodology", create=True) as uow:
            uow.agency.add_scale(scale, uow.stamp)
        return _view(scale)


def _view(scale: Scale) -> ScaleView:
    return ScaleView.model_validate(scale, from_attributes=True)
