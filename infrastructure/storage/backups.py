"""Backup files. One appears whole, checked and private, or not at all; reading changes none."""

import errno
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ratingbook.application.common.ports import Head
from ratingbook.application.common.progress import no_progress
from ratingbook.domain.errors import InvalidInput, NotFound, Unavailable
from ratingbook.infrastructure.storage.location import is_path
from ratingbook.infrastructure.storage.store import SqlStore
from ratingbook.infrastructure.storage.transaction import SqlSnapshot, SqlTransaction


class BackupFiles:
    @contextmanager
    def writing(self, file: str | Path) -> Iterator[SqlTransaction]:
        path = _path(file)
        try:
            require_new(path)
            # The folder is private too, and with it SQLite's working files.
            with TemporaryDirectory(".part", f".{path.name[:40]}.", path.parent) as folder:
                draft = Path(folder, "backup.db")
                draft.touch(0o600)
                store = SqlStore(draft, name=str(path))
                with closing(store), store.writing(create=True) as transaction:
                    yield transaction
                    head = transaction.events.head()
                if not self._is_whole(draft, head):
                    raise OSError("it could not be read back as it was written")
                publish_new(draft, path)
        except FileExistsError as error:
            raise InvalidInput(
                f"{error.filename2 or error.filename} exists, and a backup never overwrites.",
                "Give a new file's name.",
            ) from None
        except OSError as error:
            raise Unavailable(
                f"Cannot write {path}: {error.strerror or error}.",
                "Check that its folder exists, that you may write there, and that there is room.",
            ) from None

    @contextmanager
    def reading(self, file: str | Path) -> Iterator[SqlSnapshot]:
        path = _path(file)
        with closing(_ReadOnlyStore(path, read_only=True)) as store:
            if not (os.access(path, os.R_OK) and path.is_file() and store.exists()):
                raise NotFound(
                    f"There is no backup at {path} that you may read.",
                    "Give a file that `ratingbook backup` wrote.",
                )
            with store.reading() as snapshot:
                yield snapshot

    def _is_whole(self, draft: Path, head: Head) -> bool:
        """Closing moves SQLite's log into the file, and keeps quiet if the disk is full."""
        if Path(f"{draft}-wal").exists():
            return False
        with self.reading(draft) as written:
            return written.events.head() == head and not written.events.check_chain(no_progress)


class _ReadOnlyStore(SqlStore):
    """It leaves a file of an older format as it is."""

    def exists(self) -> bool:
        try:
            return self.stored_format() is not None
        except Unavailable as error:
            if "not a database" in error.problem:  # its advice about --db would mislead here
                return False
            raise


def _path(file: str | Path) -> Path:
    if not is_path(str(file)):
        raise InvalidInput("A backup is a file, not a URL.", "Give a file's path.")
    return Path(file).expanduser().absolute()


def require_new(path: Path) -> None:
    """Raise `FileExistsError` also for an earlier book's log, which SQLite would lay over it."""
    for taken in (path, f"{path}-wal"):
        if os.path.lexists(taken):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(taken))


def publish_new(draft: Path, path: Path) -> None:
    """Give a closed book its name, durably. Raise `FileExistsError` rather than overwrite."""
    require_new(path)
    _sync(draft)
    try:
        os.link(draft, path)  # unlike a rename, it fails if the name was taken meanwhile
    except FileExistsError:
        raise
    except OSError:  # a file system without links: claim the name, then fill it
        path.touch(0o600, exist_ok=False)
        draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
