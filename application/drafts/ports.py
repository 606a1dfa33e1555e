"""What drafts need from storage."""

from datetime import datetime
from typing import Protocol

from pydantic import Field

from ratingbook.domain.values import Value


class DraftSummary(Value):
    key: str = Field(description="Names the piece of work. Saving under it again replaces it.")
    title: str
    address: str = Field(description="The page that continues it.")
    saved_at: datetime


class Draft(DraftSummary):
    fields: dict[str, str] = Field(description="The form's fields, as they were typed.")


class DraftRecords(Protocol):
    def put(self, user: str, draft: Draft) -> None: ...

    def get(self, user: str, key: str) -> Draft | None: ...

    def summaries(self, user: str) -> list[DraftSummary]:
        """The most recently saved first."""

    def remove(self, user: str, key: str) -> None: ...
