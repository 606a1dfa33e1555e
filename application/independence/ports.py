"""What independence needs from storage."""

from datetime import date
from typing import Protocol


class IndependenceQueries(Protocol):
    def conflicts_with(self, entity: str) -> list[str]:
        """The ids of every conflict that was ever declared with it."""

    def entities_with_limit(self, first: date, last: date) -> list[str]:
        """Those with which somebody may reach a limit on one of these days."""
