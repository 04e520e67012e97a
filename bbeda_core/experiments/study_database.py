"""Transactions on an SQLite file that other programs may have open.

A program that leaves a cursor open keeps us from writing. The work then goes on in a copy beside
the file, which stands in for it until the program lets go, and is then written back.
"""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from weakref import WeakValueDictionary

from bbeda_core.files import write_atomically

PATIENCE_SECONDS = 2.0  # with another program that has the file open
_LOCK_SECONDS = 30  # with one that is writing to it
# On a FAT drive, macOS's SQLite writes the first letter of its header into an empty file.
_BLANK = (b"", b"S")

_locks: "WeakValueDictionary[Path, threading.RLock]" = WeakValueDictionary()
_making_a_lock = threading.Lock()

Change = Callable[[sqlite3.Connection], object]


class Database:
    """Each call has a connection of its own, so any thread may make it, and none stays open."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        with _making_a_lock:
            self._lock = _locks.setdefault(self.path, threading.RLock())

    @property
    def blank(self) -> bool:
        """Judged without SQLite, which takes any one byte for an empty database."""
        if not self.path.exists():
            return True
        return self.path.stat().st_size <= 1 and self.path.read_bytes() in _BLANK

    @property
    def stand_in(self) -> Path | None:
        with suppress(OSError):
            if (copy := self._stand_in_path()).is_file():
                return copy
        return None

    def replace(self, data: bytes) -> None:
        with self._lock:
            self._remove_companions()
            write_atomically(self.path, data)

    def remove(self) -> None:
        """Windows refuses while anyone has the file open, such as a virus scanner."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        with self._lock:
            while time.monotonic() < deadline:
                with suppress(PermissionError):
                    self.path.unlink(missing_ok=True)
                    break
                time.sleep(0.05)
            self.path.unlink(missing_ok=True)
            self._remove_companions()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._lock, _connected(self.stand_in or self.path, _LOCK_SECONDS) as database:
            database.execute("BEGIN")
            yield database

    def write(self, change: Change) -> None:
        with self._lock:
            self.write_back()
            if not self.stand_in:
                with _unless_busy():
                    _commit(self.path, PATIENCE_SECONDS, change)
                    return
                with self.reading() as database:
                    write_atomically(self._stand_in_path(), database.serialize())
            _commit(self._stand_in_path(), _LOCK_SECONDS, change)

    def write_back(self) -> None:
        """Bring the file level with its stand-in, if there is one and the file is free."""
        with self._lock, _unless_busy():
            if copy := self.stand_in:
                with _connected(self.path, 0) as target, _connected(copy, 0) as source:
                    # A backup would wait for ever for the lock, so it is taken first, and kept.
                    target.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
                    source.backup(target)
                with suppress(PermissionError):
                    copy.unlink()

    def _stand_in_path(self) -> Path:
        """Named after the file's last change, so that it cannot stand in for another file."""
        return self.path.with_name(f"{self.path.name}-pending-{self.path.stat().st_mtime_ns:x}")

    def _remove_companions(self) -> None:
        """SQLite would play the journal of a deleted file into a new one of that name."""
        prefixes = f"{self.path.name}-journal", f"{self.path.name}-pending-"
        for other in self.path.parent.iterdir():
            if other.name.startswith(prefixes):
                other.unlink(missing_ok=True)


def serialized(change: Change) -> bytes:
    """A new database."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.execute("BEGIN")
        change(database)
        database.execute("COMMIT")
        return database.serialize()


def _connected(path: Path, timeout: float) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(path, timeout=timeout, isolation_level=None))


def _commit(path: Path, timeout: float, change: Change) -> None:
    with _connected(path, timeout) as database:
        database.execute("BEGIN EXCLUSIVE")
        change(database)
        database.execute("COMMIT")


@contextmanager
def _unless_busy() -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_BUSY":
            raise
