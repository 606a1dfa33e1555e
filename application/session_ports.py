"""What signing in needs from storage."""

from typing import Protocol


class SessionRecords(Protocol):
    pass
