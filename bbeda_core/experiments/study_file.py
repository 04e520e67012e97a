"""The study file: SQLite, whole after any interruption, and complete with its instances."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bbeda_core.errors import BBEDAError
from bbeda_core.experiments import study_encoding
from bbeda_core.experiments.design import Design, Setting
from bbeda_core.experiments.record import RunRecord
from bbeda_core.experiments.study_database import Change, Database, serialized

SUFFIX = ".sqlite"
VERSION = 2
_APPLICATION = int.from_bytes(b"BBST")
_HEAD_TABLES = (
    "CREATE TABLE study (kind TEXT, title TEXT, total INTEGER, design TEXT, checksum INTEGER)",
    "CREATE TABLE later_settings (number INTEGER PRIMARY KEY, setting TEXT, checksum INTEGER)",
)
_RUNS_TABLE = (
    "CREATE TABLE runs (setting INTEGER, instance INTEGER, seed INTEGER, makespan, "
    "chromosomes INTEGER, evaluations INTEGER, seconds REAL, sequence BLOB, curve BLOB, "
    "checksum INTEGER, {}UNIQUE (setting, instance, seed))"
)
_TABLES = {
    1: (*_HEAD_TABLES, _RUNS_TABLE.format("")),
    2: (*_HEAD_TABLES, _RUNS_TABLE.format("cost, ")),
}


class Summary(NamedTuple):
    kind: str
    title: str
    done: int
    total: int


class Contents(NamedTuple):
    design: Design
    settings: Sequence[Setting]  # the design's, and those that were added
    total: int  # of runs, when complete
    runs: Sequence[RunRecord] = ()
    version: int = VERSION


class StudyFile:
    """Each call is one transaction, and any thread may make it."""

    def __init__(self, path: str | Path, name: str = "") -> None:
        self.path, self.name = Path(path), name or str(path)
        self._database = Database(self.path)

    @property
    def blank(self) -> bool:
        with self._explained():
            return self._database.blank

    @property
    def stand_in(self) -> Path | None:
        """The copy that holds the latest runs, while another program keeps the file locked."""
        return self._database.stand_in

    def create(self, contents: Contents) -> None:
        """In place of whatever is there."""
        with self._explained():
            self._database.replace(serialized(partial(_fill, contents)))

    def rewrite(self, contents: Contents) -> None:
        """As one transaction, and in the current version."""
        self._write(partial(_fill, contents))

    def remove(self) -> None:
        with self._explained():
            self._database.remove()

    def summary(self) -> Summary:
        """Enough for a list, without reading the runs."""
        with self._reading() as (database, _):
            [(kind, title, total)] = database.execute("SELECT kind, title, total FROM study")
            [(done,)] = database.execute("SELECT count(*) FROM runs")
            return Summary(str(kind), str(title), done, int(total))

    def read(self) -> Contents:
        with self._explained():
            self._database.write_back()
        with self._reading() as (database, version):
            if database.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise ValueError
            [(kind, _, total, *stored)] = database.execute("SELECT * FROM study")
            later = database.execute("SELECT setting, checksum FROM later_settings ORDER BY number")
            design = study_encoding.design_from_text(_verified(*stored))
            added = [study_encoding.setting_from_text(_verified(*row)) for row in later]
            settings = *design.settings, *added
            rows = database.execute("SELECT * FROM runs")
            runs = [study_encoding.run_from_row(row, design.cases, len(settings)) for row in rows]
            seeds, planned = set(design.seeds), design.total - design.further_runs
            further = sum(
                s >= len(design.settings) or seed not in seeds for (s, _, seed), *_ in runs
            )
            most = design.most_runs(run.key for run in runs)
            if kind != design.kind or len(added) > design.further_runs:
                raise ValueError
            if not planned + further <= total <= most:
                raise ValueError
            return Contents(design, settings, int(total), runs, version)

    def to_bytes(self) -> bytes:
        """A sound copy, also while runs are being added."""
        with self._reading() as (database, _):
            return database.serialize()

    def add_runs(self, runs: Sequence[RunRecord]) -> None:
        self._write(partial(_insert_runs, runs))

    def add_settings(self, first: int, settings: Sequence[Setting]) -> None:
        self._write(partial(_insert_settings, first, settings))

    def set_total(self, total: int) -> None:
        self._write(lambda database: database.execute("UPDATE study SET total = ?", [total]))

    def _write(self, change: Change) -> None:
        with self._explained():
            self._check_present()
            self._database.write(change)

    @contextmanager
    def _reading(self) -> Iterator[tuple[sqlite3.Connection, int]]:
        with self._explained():
            self._check_present()
            with self._database.reading() as database:
                version = self._checked_version(database)
                try:
                    yield database, version
                except study_encoding.UnknownParameter as name:
                    raise self._newer(f"it has the parameter {str(name)!r}") from None
                except BBEDAError as error:
                    raise BBEDAError(
                        f"{self.name} is damaged or from a newer release. {error}"
                    ) from None
                except study_encoding.MALFORMED:
                    raise self._damaged() from None

    def _check_present(self) -> None:
        if not self.path.is_file():
            raise BBEDAError(f"There is no study file {self.name}.")

    def _checked_version(self, database: sqlite3.Connection) -> int:
        if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
            raise self._foreign()
        version: int = database.execute("PRAGMA user_version").fetchone()[0]
        if version > VERSION:
            raise self._newer(f"its format is version {version}, and this one reads {VERSION}")
        # Exactly our tables: a view or a trigger in an upload would run the sender's queries.
        schema = database.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
        if version not in _TABLES or {sql for (sql,) in schema} != set(_TABLES[version]):
            raise self._damaged()
        return version

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
            raise BBEDAError(f"Cannot use {self.name}: {error.strerror}.{hint}") from None
        except UnicodeDecodeError:  # SQLite's complaint quotes the damaged bytes.
            raise self._damaged() from None
        except sqlite3.IntegrityError:
            raise BBEDAError(f"Another program is running the study in {self.name}.") from None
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


def _fill(contents: Contents, database: sqlite3.Connection) -> None:
    design, planned = contents.design, len(contents.design.settings)
    database.execute(f"PRAGMA application_id = {_APPLICATION}")
    database.execute(f"PRAGMA user_version = {VERSION}")
    for table in _TABLES[VERSION]:
        database.execute(f"DROP TABLE IF EXISTS {table.split()[2]}")
        database.execute(table)
    text = study_encoding.design_to_text(design)
    row = design.kind, design.title, contents.total, text, study_encoding.text_checksum(text)
    database.execute("INSERT INTO study VALUES (?, ?, ?, ?, ?)", row)
    _insert_settings(planned, contents.settings[planned:], database)
    _insert_runs(contents.runs, database)


def _insert_settings(first: int, settings: Sequence[Setting], database: sqlite3.Connection) -> None:
    texts = enumerate(map(study_encoding.setting_to_text, settings), first)
    rows = [(number, text, study_encoding.text_checksum(text)) for number, text in texts]
    database.executemany("INSERT INTO later_settings VALUES (?, ?, ?)", rows)


def _insert_runs(runs: Sequence[RunRecord], database: sqlite3.Connection) -> None:
    rows = map(study_encoding.run_to_row, runs)
    database.executemany(f"INSERT OR IGNORE INTO runs VALUES ({', '.join('?' * 11)})", rows)


def _verified(text: str, checksum: int) -> str:
    if study_encoding.text_checksum(text) != checksum:
        raise ValueError
    return text
