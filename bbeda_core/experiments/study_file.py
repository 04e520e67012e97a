"""`StudyFile`: transactions on a study's SQLite file, which is whole after any interruption.

Another program that leaves a cursor open keeps us from writing. New runs then go into a pending
copy beside the file, which is written back once that program lets go.
"""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple
from weakref import WeakValueDictionary

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments import study_format
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.study_format import StudyContents
from bbeda_core.files import write_atomically

SUFFIX = ".sqlite"
OPEN_WAIT_SECONDS = 2.0  # for another program that has the file open
_WRITE_WAIT_SECONDS = 30  # for one that is writing to it
# On a FAT drive, macOS's SQLite writes the first letter of its header into an empty file.
_BLANK = (b"", b"S")
_FOREIGN = "is not a study file of BBEDA Explorer."
_DAMAGED = "is damaged, and cannot be read as a study."

_locks: "WeakValueDictionary[Path, threading.RLock]" = WeakValueDictionary()  # one for each file
_locks_lock = threading.Lock()

_Change = Callable[[sqlite3.Connection], object]


class StudySummary(NamedTuple):
    """What a list of studies shows of each."""

    kind: str
    title: str
    done: int
    total: int


class StudyFile:
    """A study's file, which messages call `name`.

    Each call is one transaction on a connection of its own, so any thread may make it.
    """

    def __init__(self, path: str | Path, name: str = "") -> None:
        self.path, self.name = Path(path), name or str(path)
        self._path = self.path.absolute()
        with _locks_lock:
            self._lock = _locks.setdefault(self._path, threading.RLock())

    @property
    def blank(self) -> bool:
        """Whether the file is missing or empty. SQLite would take any one byte for empty."""
        with self._access():
            if not self._path.exists():
                return True
            return self._path.stat().st_size <= 1 and self._path.read_bytes() in _BLANK

    @property
    def pending_copy(self) -> Path | None:
        """The copy that holds the latest runs, while another program keeps the file locked."""
        with suppress(OSError):
            if (copy := self._pending_path()).is_file():
                return copy
        return None

    def create(self, contents: StudyContents) -> None:
        """Write a new file in place of whatever is there."""
        with self._access(), _connected(":memory:", 0) as database:
            database.execute("BEGIN")
            study_format.write_study(contents, database)
            database.execute("COMMIT")
            self._remove_side_files()
            write_atomically(self._path, database.serialize())

    def remove(self) -> None:
        """Delete the file. Windows refuses while it is open, say in a virus scanner, so retry."""
        deadline = time.monotonic() + OPEN_WAIT_SECONDS
        with self._access():
            while time.monotonic() < deadline:
                with suppress(PermissionError):
                    self._path.unlink(missing_ok=True)
                    break
                time.sleep(0.05)
            self._path.unlink(missing_ok=True)
            self._remove_side_files()

    def summary(self) -> StudySummary:
        """Read the title and the counts, without the runs."""
        with self._reading() as (database, _):
            [(kind, title, total)] = database.execute("SELECT kind, title, total FROM study")
            [(done,)] = database.execute("SELECT count(*) FROM runs")
            return StudySummary(str(kind), str(title), done, int(total))

    def read(self) -> StudyContents:
        """Read and check the whole study."""
        with self._access():
            self._write_back()
        with self._reading() as (database, version):
            return study_format.read_study(database, version)

    def to_bytes(self) -> bytes:
        """Return a consistent copy of the file, also while runs are being added."""
        with self._reading() as (database, _):
            return database.serialize()

    def rewrite(self, contents: StudyContents) -> None:
        """Replace the contents of the existing file."""
        self._write(partial(study_format.write_study, contents))

    def add_runs(self, runs: Sequence[RunRecord]) -> None:
        self._write(partial(study_format.insert_runs, runs))

    def add_settings(self, first: int, settings: Sequence[Setting]) -> None:
        self._write(partial(study_format.insert_settings, first, settings))

    def set_total(self, total: int) -> None:
        self._write(lambda database: database.execute("UPDATE study SET total = ?", [total]))

    def _write(self, change: _Change) -> None:
        """Commit a change to the file or, while that is locked, to its pending copy."""
        with self._access(must_exist=True):
            self._write_back()
            if not self.pending_copy:
                with _unless_busy():
                    _commit(self._path, OPEN_WAIT_SECONDS, change)
                    return
                with _connected(self._path, _WRITE_WAIT_SECONDS) as database:
                    database.execute("BEGIN")
                    write_atomically(self._pending_path(), database.serialize())
            _commit(self._pending_path(), _WRITE_WAIT_SECONDS, change)

    def _write_back(self) -> None:
        """Move the pending copy into the file, if there is one and the file is free."""
        if copy := self.pending_copy:
            with _unless_busy(), suppress(PermissionError):
                with _connected(self._path, 0) as target, _connected(copy, 0) as source:
                    # A backup would wait for ever for the lock, so it is taken first, and kept.
                    target.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
                    source.backup(target)
                copy.unlink()

    def _pending_path(self) -> Path:
        # Named after the file's last change, so that it is never taken for another file's copy.
        return self._path.with_name(f"{self._path.name}-pending-{self._path.stat().st_mtime_ns:x}")

    def _remove_side_files(self) -> None:
        # SQLite would play the journal of a deleted file into a new one of that name.
        prefixes = f"{self._path.name}-journal", f"{self._path.name}-pending-"
        for other in self._path.parent.iterdir():
            if other.name.startswith(prefixes):
                other.unlink(missing_ok=True)

    @contextmanager
    def _reading(self) -> Iterator[tuple[sqlite3.Connection, int]]:
        """Yield a read transaction and the format's version, and explain unsound contents."""
        with (
            self._access(must_exist=True),
            _connected(self.pending_copy or self._path, _WRITE_WAIT_SECONDS) as database,
        ):
            database.execute("BEGIN")
            [(application,)] = database.execute("PRAGMA application_id")
            if application != study_format.APPLICATION_ID:
                raise self._error(_FOREIGN)
            try:
                yield database, study_format.checked_version(database)
            except study_format.NewerFormat as sign:
                cause = f"is from a newer release: {sign}. Upgrade BBEDA Explorer."
                raise self._error(cause) from None
            except BBEDAError as error:
                raise self._error(f"is damaged or from a newer release. {error}") from None
            except study_format.MALFORMED:
                raise self._error(_DAMAGED) from None

    @contextmanager
    def _access(self, must_exist: bool = False) -> Iterator[None]:
        """Hold the file's lock, and turn errors of the system and of SQLite into messages."""
        try:
            with self._lock:
                if must_exist and not self._path.is_file():
                    raise BBEDAError(f"There is no study file {self.name}.")
                yield
        except OSError as error:
            hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
            raise BBEDAError(f"Cannot use {self.name}: {error.strerror}.{hint}") from None
        except UnicodeDecodeError:  # SQLite's complaint quotes the damaged bytes.
            raise self._error(_DAMAGED) from None
        except sqlite3.IntegrityError:
            raise BBEDAError(f"Another program is running the study in {self.name}.") from None
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorname", "SQLITE_ERROR")
            if code == "SQLITE_NOTADB":
                raise self._error(_FOREIGN) from None
            if code.startswith(("SQLITE_CORRUPT", "SQLITE_ERROR")):
                raise self._error(_DAMAGED) from None
            raise BBEDAError(f"Cannot use {self.name}: {error}.") from None

    def _error(self, cause: str) -> BBEDAError:
        return BBEDAError(f"{self.name} {cause}")


def _connected(path: Path | str, timeout: float) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path, timeout=timeout, isolation_level=None))


def _commit(path: Path, timeout: float, change: _Change) -> None:
    with _connected(path, timeout) as database:
        database.execute("BEGIN EXCLUSIVE")
        change(database)
        database.execute("COMMIT")


@contextmanager
def _unless_busy() -> Iterator[None]:
    """Skip the rest of the block if another program has locked the database."""
    try:
        yield
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
