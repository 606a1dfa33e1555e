"""Who is calling. A route's `book` parameter names its permission, and acts as that user."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from ratingbook.application.book import Book
from ratingbook.domain.people.permissions import Permission


@dataclass(frozen=True)
class Caller:
    """The book as the caller sees it, if they have this permission.

    The application checks too. Saying it here puts a 403 ahead of other faults, and in OpenAPI.
    """

    permission: Permission

    async def __call__(self, request: Request) -> Book:
        book: Book = request.scope["book"]
        return book


MayRead = Annotated[Book, Depends(Caller("read"))]
MayRate = Annotated[Book, Depends(Caller("rate"))]
MayCorrect = Annotated[Book, Depends(Caller("correct"))]
MaySupervise = Annotated[Book, Depends(Caller("supervise"))]
MayOversee = Annotated[Book, Depends(Caller("oversee"))]
MayChangeMethodology = Annotated[Book, Depends(Caller("change_methodology"))]
MayReportOnMethodology = Annotated[Book, Depends(Caller("report_on_methodology"))]
MayAdminister = Annotated[Book, Depends(Caller("administer"))]
