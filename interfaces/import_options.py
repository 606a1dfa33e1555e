"""How an uploaded history is to be read and imported, over HTTP or in the console."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from ratingbook.application.book import Book
from ratingbook.application.common.progress import Progress, no_progress
from ratingbook.application.importing.views import ImportReport
from ratingbook.domain.errors import InvalidInput, Unavailable
from ratingbook.domain.values import Name, Value
from ratingbook.infrastructure.files.dates import DateOrder
from ratingbook.infrastructure.files.histories import open_history


def _file_name(name: str) -> str:
    if name.startswith(".") or set(name) & set("/\\:") or len(name.encode()) > 200:
        raise ValueError("must be a file's name of up to 200 bytes, with no folder or leading dot")
    return name


class UploadOptions(Value):
    name: Annotated[Name, AfterValidator(_file_name)] = Field(
        "upload", description="The file's name, which stays on the record."
    )
    agency: Name | None = Field(None, description="Whose rows, in a file that holds several.")
    scale: Name | None = Field(None, description="For symbols that several scales share.")
    methodology: Name | None = Field(None, description="The one that they were decided under.")
    skip_bad_rows: bool = False
    dry_run: bool = False
    date_order: DateOrder | None = None
    period_end: bool = Field(False, description="Read a year, quarter or month as its last day.")
    encoding: Name | None = None
    sheet: Name | None = None
    map: list[Annotated[str, StringConstraints(pattern="^[^=]+=.+$")]] = Field(
        [], description="FIELD=COLUMN, once for each column whose name is not a usual one."
    )

    def columns(self) -> dict[str, str]:
        columns = dict(pair.split("=", 1) for pair in self.map)
        if len(columns) < len(self.map):
            raise InvalidInput("`map` gives one field two columns.", "Keep one of them.")
        return columns

    def save(self, content: bytes, folder: Path) -> None:
        try:
            (folder / self.name).write_bytes(content)
        except OSError as error:
            problem = f"The server cannot hold the file: {error.strerror}."
            raise Unavailable(problem, "Free some space in its temporary folder.") from error

    def load(self, book: Book, folder: Path, progress: Progress = no_progress) -> ImportReport:
        """Import the file that was saved in that folder."""
        source = open_history(
            folder / self.name,
            columns=self.columns(),
            date_order=self.date_order,
            period_end=self.period_end,
            encoding=self.encoding,
            sheet=self.sheet,
        )
        return book.imports.load(
            source,
            agency=self.agency,
            scale=self.scale,
            methodology=self.methodology,
            skip_bad_rows=self.skip_bad_rows,
            dry_run=self.dry_run,
            progress=progress,
        )
