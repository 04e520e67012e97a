"""The study file: SQLite, whole after any interruption, and complete with its instances."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from bbeda_core.errors import BBEDAError
from bbeda_core.files import check_writable
from bbeda_core.study import encoding
from bbeda_core.study.design import Design, Setting
from bbeda_core.study.record import Run

SUFFIX = ".sqlite"
VERSION = 1
_APPLICATION = int.from_bytes(b"BBST")
_LOCK_SECONDS = 30
_TABLES = (
    "CREATE TABLE study (kind TEXT, title TEXT, total INTEGER, design TEXT, checksum INTEGER)",
    "CREATE TABLE later_settings (number INTEGER PRIMARY KEY, setting TEXT, checksum INTEGER)",
    "CREATE TABLE runs (setting INTEGER, instance INTEGER, seed INTEGER, makespan, "
    "chromosomes INTEGER, evaluations INTEGER, seconds REAL, sequence BLOB, curve BLOB, "
    "checksum INTEGER, UNIQUE (setting, instance, seed))",
)


class Summary(NamedTuple):
    kind: str
    title: str
    done: int
    total: int


class StudyFile:
    """Each call is one transaction on a connection of its own, so any thread may make it."""

    def __init__(self, path: str | Path, name: str = "") -> None:
        self.path, self.name = Path(path), name or str(path)

    def create(self, design: Design) -> bool:
        """Write the design, unless the file holds something already."""
        check_writable(self.path)
        with self._transaction(write=True, create=True) as database:
            if self.path.stat().st_size:
                return False
            database.execute(f"PRAGMA application_id = {_APPLICATION}")
            database.execute(f"PRAGMA user_version = {VERSION}")
            for table in _TABLES:
                database.execute(table)
            text = encoding.design_to_text(design)
            row = design.kind, design.title, design.total, text, encoding.text_checksum(text)
            database.execute("INSERT INTO study VALUES (?, ?, ?, ?, ?)", row)
        return True

    def summary(self) -> Summary:
        """Enough for a list, without reading the runs."""
        with self._reading() as database:
            [(kind, title, total)] = database.execute("SELECT kind, title, total FROM study")
            [(done,)] = database.execute("SELECT count(*) FROM runs")
            return Summary(str(kind), str(title), done, int(total))

    def read(self) -> tuple[Design, tuple[Setting, ...], int, list[Run]]:
        """The design, all settings, the number of runs when complete, and the finished runs."""
        with self._reading() as database:
            if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise ValueError
            [(kind, _, total, *stored)] = database.execute("SELECT * FROM study")
            design = encoding.design_from_text(_verified(*stored))
            if kind != design.kind:
                raise ValueError
            later = database.execute("SELECT setting, checksum FROM later_settings ORDER BY number")
            added = [encoding.setting_from_text(_verified(*row)) for row in later]
            settings = *design.settings, *added
            rows = database.execute("SELECT * FROM runs")
            runs = [encoding.run_from_row(row, design.cases, len(settings)) for row in rows]
            seeds, planned = set(design.seeds), design.total - design.further_runs
            further = sum(
                s >= len(design.settings) or seed not in seeds for (s, _, seed), *_ in runs
            )
            if not planned + further <= total <= design.total or len(added) > design.further_runs:
                raise ValueError
            return design, settings, int(total), runs

    def to_bytes(self) -> bytes:
        """A sound copy, also while runs are being added."""
        with self._reading() as database:
            return database.serialize()

    def add_runs(self, runs: Sequence[Run]) -> None:
        with self._transaction(write=True) as database:
            database.executemany(
                "INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                map(encoding.run_to_row, runs),
            )

    def add_settings(self, first: int, settings: Sequence[Setting]) -> None:
        texts = map(encoding.setting_to_text, settings)
        rows = [(n, text, encoding.text_checksum(text)) for n, text in enumerate(texts, first)]
        with self._transaction(write=True) as database:
            try:
                database.executemany("INSERT INTO later_settings VALUES (?, ?, ?)", rows)
            except sqlite3.IntegrityError:
                raise BBEDAError(f"Another program is running the study in {self.name}.") from None

    def set_total(self, total: int) -> None:
        with self._transaction(write=True) as database:
            database.execute("UPDATE study SET total = ?", [total])

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction() as database:
            self._check_format(database)
            try:
                yield database
            except encoding.UnknownParameter as name:
                raise self._newer(f"it has the parameter {str(name)!r}") from None
            except BBEDAError as error:
                raise BBEDAError(
                    f"{self.name} is damaged or from a newer release. {error}"
                ) from None
            except encoding.MALFORMED:
                raise self._damaged() from None

    def _check_format(self, database: sqlite3.Connection) -> None:
        if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
            raise self._foreign()
        version = database.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION:
            raise self._newer(f"its format is version {version}, and this one reads {VERSION}")
        # Exactly our tables: a view or a trigger in an upload would run the sender's queries.
        schema = database.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
        if {sql for (sql,) in schema} != set(_TABLES):
            raise self._damaged()

    @contextmanager
    def _transaction(
        self, write: bool = False, create: bool = False
    ) -> Iterator[sqlite3.Connection]:
        try:
            if not (create or self.path.is_file()):
                raise BBEDAError(f"There is no study file {self.name}.")
            connection = sqlite3.connect(
                self.path.absolute(), timeout=_LOCK_SECONDS, isolation_level=None
            )
            with closing(connection) as database:
                database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                yield database
                database.execute("COMMIT")
        except OSError as error:
            raise BBEDAError(f"Cannot use {self.name}: {error.strerror}.") from None
        except UnicodeDecodeError:  # SQLite's complaint quotes the damaged bytes.
            raise self._damaged() from None
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorname", "SQLITE_ERROR")
            if code == "SQLITE_NOTADB":
                raise self._foreign() from None
            if code.startswith(("SQLITE_CORRUPT", "SQLITE_ERROR")):
                raise self._damaged() from None
            raise BBEDAError(f"Cannot use {self.name}: {error}.") from None

    def _foreign(self) -> BBEDAError:
        return BBEDAError(f"{self.name} is not a study file of BBEDA Explorer.")

    def _damaged(self) -> BBEDAError:
        return BBEDAError(f"{self.name} is damaged, and cannot be read as a study.")

    def _newer(self, sign: str) -> BBEDAError:
        return BBEDAError(f"{self.name} is from a newer release: {sign}. Upgrade BBEDA Explorer.")


def _verified(text: str, checksum: int) -> str:
    if encoding.text_checksum(text) != checksum:
        raise ValueError
    return text
