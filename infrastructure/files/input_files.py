"""The `InputFiles` port. Each format's code loads on first use, since most commands need none."""

from collections.abc import Collection, Iterable

from ratingbook.application.calculations.ports import File, FileContent, WorkbookContent
from ratingbook.domain.methodologies.macro import Observation


class InputFileFormats:
    def read_statistics(
        self, files: Iterable[File], country: str, series: Collection[str], years: range
    ) -> list[Observation]:
        from ratingbook.infrastructure.files.macro.downloads import read_downloads

        return read_downloads(files, country, series, years)

    def read_inputs(self, file: File) -> FileContent:
        from ratingbook.infrastructure.files.input_documents import read_inputs

        return read_inputs(file)

    def write_workbook(self, content: WorkbookContent) -> bytes:
        from ratingbook.infrastructure.files.input_workbook_writer import write_workbook

        return write_workbook(content)
