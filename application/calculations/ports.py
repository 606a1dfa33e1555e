"""What calculations need from the formats that analysts keep their figures in."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from ratingbook.domain.methodologies.calculator import Calculator
from ratingbook.domain.methodologies.macro import Observation
from ratingbook.domain.ratings.events import InputSource


class Upload(NamedTuple):
    """A file held in memory. Its name is only for messages and sources."""

    name: str
    content: bytes


File = str | Path | Upload


@dataclass(frozen=True)
class WorkbookContent:
    """`last_review` holds the inputs to show beside the new ones, and `about` whose they are."""

    calculator: Calculator[Any, Any]
    inputs: Mapping[str, Any]
    sources: Mapping[str, InputSource]
    years: range
    last_review: Mapping[str, Any]
    about: str | None


@dataclass
class FileContent:
    """What a file of inputs holds, not yet validated.

    `schedule` has the rows of the calculator's schedule, and `places` where each one is.
    """

    name: str
    methodology: str | None = None
    inputs: dict[str, Any] = field(default_factory=dict)
    sources: Any = field(default_factory=dict)
    schedule: list[dict[str, Any]] = field(default_factory=list)
    places: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class InputFiles(Protocol):
    def read_statistics(
        self, files: Iterable[File], country: str, series: Collection[str], years: range
    ) -> list[Observation]:
        """What the files hold of these series. Raises `NotFound` if none knows the country."""

    def read_inputs(self, file: File) -> FileContent:
        """A workbook that `write_workbook` made, or a JSON or YAML document."""

    def write_workbook(self, content: WorkbookContent) -> bytes: ...
