"""Routes that prove and keep the record."""

from typing import Annotated

from fastapi import Query
from pydantic import Field

from ratingbook.application.audit.record import Checkpoint
from ratingbook.application.audit.verification import Verification
from ratingbook.domain.values import Value
from ratingbook.interfaces.http.access import MayAdminister, MayRead
from ratingbook.interfaces.http.queries import Parameters
from ratingbook.interfaces.http.routing import api_router

router = api_router("The record")


class WhatToVerify(Parameters):
    checkpoint: str | None = Field(None, description="An earlier `checkpoint` to hold it against.")
    chain_only: bool = Field(False, description="Leave out the read models, which take longer.")


class Rebuilt(Value):
    events: int


@router.get("/verify")
def verify(book: MayRead, query: Annotated[WhatToVerify, Query()]) -> Verification:
    """Check the hash chain, and the read models against the events.

    A record that was tampered with is still a 200: look at `ok`.
    """
    return book.record.verify(**query.arguments())


@router.get("/checkpoint")
def checkpoint(book: MayRead) -> Checkpoint:
    """Read the chain's length and last digest, to keep elsewhere."""
    return book.record.checkpoint()


@router.post("/rebuild")
def rebuild(book: MayAdminister) -> Rebuilt:
    """Recreate the read models from the events. Other writes wait meanwhile."""
    return Rebuilt(events=book.record.rebuild())
