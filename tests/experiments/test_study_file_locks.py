"""A study file beside other programs, and on systems that guard open files."""

import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import pytest

from bbeda_core import BBEDAError
from bbeda_core.experiments import study_file
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from tests.studies import outcomes, small_design


@pytest.fixture
def begun(tmp_path, monkeypatch):
    monkeypatch.setattr(study_file, "OPEN_WAIT_SECONDS", 0.2)
    design = small_design()
    return Runner(1).run(
        Study.open_or_create(tmp_path / "study.sqlite", design), list(design.keys())[:4]
    )


@contextmanager
def open_cursor(path):
    with closing(sqlite3.connect(path)) as other, closing(other.cursor()) as cursor:
        cursor.execute("SELECT * FROM runs").fetchone()
        yield


def stored(path):
    with closing(sqlite3.connect(path)) as other:
        return other.execute("SELECT count(*) FROM runs").fetchone()[0]


def test_a_study_goes_on_and_loses_nothing_while_a_cursor_is_open(begun, tmp_path):
    path = begun.file.path
    with open_cursor(path):
        assert Runner(1).run(begun).complete and "Another program" in begun.notices[0]
        assert outcomes(Study.open(path)) == outcomes(begun)
        longer = Runner(1).run(Study.open_or_create(path, begun.design.with_more_seeds(1)))
        assert stored(path) == 4
    assert outcomes(Study.open(path)) == outcomes(longer)
    assert stored(path) == 16 and list(tmp_path.iterdir()) == [path] and not longer.notices


def test_pending_runs_never_enter_another_file_of_that_name(begun, tmp_path):
    path = begun.file.path
    with open_cursor(path):
        Runner(1).run(begun)
    path.write_bytes(
        Study.open_or_create(tmp_path / "other", small_design(seeds=[9])).file.to_bytes()
    )
    assert Study.open(path).design.seeds == (9,)


def test_a_study_can_be_removed_where_open_files_cannot(begun, tmp_path, monkeypatch):
    unlink = Path.unlink

    def as_on_windows(path, **options):
        if str(path) in [file.path for file in psutil.Process().open_files()]:
            raise PermissionError(13, "The process cannot access the file")
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", as_on_windows)
    with open_cursor(begun.file.path):
        Runner(1).run(begun)
        with pytest.raises(BBEDAError, match="open in another program"):
            begun.file.remove()
        assert Study.open(begun.file.path).complete
    begun.file.remove()
    assert not list(tmp_path.iterdir())
