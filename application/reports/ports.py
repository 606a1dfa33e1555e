"""What the reports need from the read models."""

from typing import Protocol


class ReportQueries(Protocol):
    pass
