"""Routes that prove and keep the record."""

from datetime import datetime
from typing import Annotated

from fastapi import Query
from pydantic import Field

from ratingbook.application.deadlines import SweepResult
from ratingbook.application.record import Checkpoint, Verification
from ratingbook.domain.values import Value
from ratingbook.interfaces.http.access import Admin, AnyRole, Compliance
from ratingbook.interfaces.http.queries import Parameters
from ratingbook.interfaces.http.routing import api_router

router = api_router("The record")


class WhatToVerify(Parameters):
    checkpoint: str | None = Field(None, description="An earlier `checkpoint` to hold it against.")
    chain_only: bool = Field(False, description="Leave out the read models, which take longer.")


class LastSweep(Value):
    last_sweep: datetime | None


class Rebuilt(Value):
    events: int


@router.get("/verify")
def verify(book: AnyRole, query: Annotated[WhatToVerify, Query()]) -> Verification:
    """Check the hash chain, and the read models against the events.

    A record that was tampered with is still a 200: look at `ok`.
    """
    return book.record.verify(**query.arguments())


@router.get("/checkpoint")
def checkpoint(book: AnyRole) -> Checkpoint:
    """Read the chain's length and last digest, to keep elsewhere."""
    return book.record.checkpoint()


@router.post("/sweep")
def sweep(book: Compliance) -> SweepResult:
    """Record expiries and flag overdue items now, as the scheduler does."""
    return book.deadlines.sweep()


@router.get("/sweep")
def last_sweep(book: AnyRole) -> LastSweep:
    """Read when the sweep last ran."""
    return LastSweep(last_sweep=book.deadlines.last_sweep())


@router.post("/rebuild")
def rebuild(book: Admin) -> Rebuilt:
    """Recreate the read models from the events. Other writes wait meanwhile."""
    return Rebuilt(events=book.record.rebuild())
