"""An uploaded history, between the upload and its import.

The file and its state are in a private temporary folder, so that any worker process can show them.
Reading and importing run on a thread, which leaves its progress there.
"""

import logging
import os
import re
import shutil
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile, gettempdir, mkdtemp
from threading import Thread
from typing import Any, Self

from ratingbook.application.book import Book
from ratingbook.application.importing.rows import HistoryRow
from ratingbook.application.importing.views import ImportReport
from ratingbook.domain.errors import BookError, Fault, InvalidInput, NotFound
from ratingbook.domain.imports import Finding
from ratingbook.domain.values import Value
from ratingbook.infrastructure.files.headers import UnclearColumns
from ratingbook.interfaces.console.import_wording import options_as_fields
from ratingbook.interfaces.import_options import UploadOptions

_PREFIX = "ratingbook-upload-"
_KEPT_SECONDS = 24 * 3600
_SILENT_SECONDS = 600  # after which its server must have been stopped
_WAITED_SECONDS = 2.0  # so that a small file needs no page of progress
_FINDINGS_OF_A_KIND = 20


class Failure(Value):
    problem: str
    remedy: str
    faults: list[Fault] = []  # noqa: RUF012

    def as_error(self) -> InvalidInput:
        return InvalidInput(self.problem, options_as_fields(self.remedy), self.faults)


class UploadState(Value):
    """While it runs it has a `stage`. Then it has a `failure`, or an import's `summary`."""

    user: str
    options: UploadOptions
    columns: tuple[str, ...] = ()
    stage: str | None = None
    done: int = 0
    total: int | None = None
    failure: Failure | None = None
    summary: dict[str, Any] | None = None
    sample: tuple[HistoryRow, ...] = ()
    findings: tuple[Finding, ...] = ()  # the first of each kind

    @property
    def is_imported(self) -> bool:
        return self.summary is not None and not self.options.dry_run


class Upload:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.id = folder.name.removeprefix(_PREFIX)

    @classmethod
    def receive(cls, options: UploadOptions, content: bytes) -> Self:
        _remove_old()
        upload = cls(Path(mkdtemp(prefix=_PREFIX)))
        (upload._folder / "file").mkdir()
        options.save(content, upload._folder / "file")
        return upload

    @classmethod
    def find(cls, id: str, user: str) -> tuple[Self, UploadState]:
        """Only for the user who uploaded it."""
        upload = cls(Path(gettempdir(), _PREFIX + id))
        with suppress(OSError):
            if re.fullmatch(r"\w{1,40}", id, re.ASCII) and _is_ours(upload._folder):
                state = upload._state()
                if state.user == user:
                    return upload, state
        raise NotFound("That upload is gone: one is kept for a day.", "Upload the file again.")

    def start(self, book: Book, state: UploadState) -> None:
        self._store(state.model_copy(update={"stage": "Reading"}))
        thread = Thread(target=self._run, args=(book, state), name="import", daemon=True)
        thread.start()
        thread.join(_WAITED_SECONDS)

    def discard(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _run(self, book: Book, state: UploadState) -> None:
        told = time.monotonic()

        def progress(stage: str, done: int, total: int | None) -> None:
            nonlocal told
            if time.monotonic() > told + 0.5:
                told = time.monotonic()
                self._store(state.model_copy(update={"stage": stage, "done": done, "total": total}))

        try:
            outcome = _outcome(state.options.load(book, self._folder / "file", progress))
        except BookError as error:
            faults = [*error.faults] if isinstance(error, InvalidInput) else []
            outcome = {
                "failure": Failure(problem=error.problem, remedy=error.remedy, faults=faults)
            }
            if isinstance(error, UnclearColumns):
                outcome["columns"] = tuple(error.columns)
        except Exception:
            logging.getLogger("ratingbook.console").exception("An import failed.")
            remedy = "Nothing was imported. The server's log has the cause."
            outcome = {"failure": Failure(problem="The import failed.", remedy=remedy)}
        self._store(state := state.model_copy(update=outcome))
        if state.is_imported:
            shutil.rmtree(self._folder / "file", ignore_errors=True)

    def _state(self) -> UploadState:
        path = self._folder / "state.json"
        state = UploadState.model_validate_json(path.read_bytes())
        if state.stage and time.time() > path.stat().st_mtime + _SILENT_SECONDS:
            remedy = "An import is all or nothing. Read the file again to see what is left to add."
            failure = Failure(problem="The server stopped while it had this file.", remedy=remedy)
            return state.model_copy(update={"stage": None, "failure": failure})
        return state

    def _store(self, state: UploadState) -> None:
        with NamedTemporaryFile(dir=self._folder, delete=False) as draft:
            draft.write(state.model_dump_json().encode())
        Path(draft.name).replace(self._folder / "state.json")


def _outcome(report: ImportReport) -> dict[str, Any]:
    shown, counts = [], Counter[str]()
    for finding in report.findings:
        counts[finding.kind] += 1
        if counts[finding.kind] <= _FINDINGS_OF_A_KIND:
            shown.append(finding)
    columns = dict.fromkeys([*report.reading.columns.values(), *report.reading.ignored])
    return {
        "summary": report.summary(),
        "sample": report.sample,
        "findings": tuple(shown),
        "columns": tuple(columns) if report.reading.layout != "XBRL instance" else (),
    }


def _is_ours(folder: Path) -> bool:
    """Others can make folders in the temporary one too."""
    return not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid()


def _remove_old() -> None:
    for folder in Path(gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if _is_ours(folder) and time.time() > folder.stat().st_mtime + _KEPT_SECONDS:
                shutil.rmtree(folder)
