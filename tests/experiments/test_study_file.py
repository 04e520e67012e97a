import json
import random
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from bbeda_core import BBEDAError, Params
from bbeda_core.experiments.design import Setting
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.tuning import Tuning
from tests import oracles
from tests.studies import OWN, case, outcomes, small_design


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    design = small_design(details={"note": ("a", 1)})
    return Runner(1).run(
        Study.open_or_create(tmp_path_factory.mktemp("store") / "study.sqlite", design)
    )


@pytest.fixture
def path(original, tmp_path):
    copy = tmp_path / "what? #1 100% ü.sqlite"
    copy.write_bytes(original.file.to_bytes())
    return copy


def execute(path, *statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return database.execute(*statement).fetchall()


def rewrite_design(path, change):
    record = json.loads(execute(path, "SELECT design FROM study")[0][0])
    change(record)
    text = json.dumps(record)
    execute(path, "UPDATE study SET design = ?, checksum = ?", (text, zlib.crc32(text.encode())))


def test_a_file_holds_the_whole_study_with_its_instances(original, path):
    study = Study.open(path)
    assert outcomes(study) == outcomes(original)
    assert study.design.fingerprint == original.design.fingerprint
    assert study.design.cases[1].instance.times.tolist() == OWN.times.tolist()
    assert study.file.summary() == ("test", "Small", 12, 12)


def test_a_file_of_version_1_opens(tmp_path):
    study = Study.open(
        shutil.copy(
            Path(__file__).parents[1] / "storage" / "fixtures" / "version-1.sqlite", tmp_path
        )
    )
    assert study.complete and [setting.label for setting in study.settings][-1] == "Trial 3"
    assert study.design.cases[0].budget.amount == 200
    for run in study.runs():
        instance = study.design.cases[run.key.case].instance
        ticks = oracles.makespan(instance.ticks.tolist(), run.sequence)
        assert run.makespan == run.curve.best[-1] == instance.in_units(ticks)
    assert Tuning(study).retest().runs == 4


@pytest.mark.parametrize(
    ("changes", "aspect"),
    [
        ({"seeds": (3, 4, 6, 7)}, "seeds"),
        ({"cases": [case("ta012"), case("own", 200)]}, "instances"),
        ({"cases": [case(), case("own", 201)]}, "budgets"),
        (
            {"settings": [Setting("with", Params(population=21)), small_design().settings[1]]},
            "settings",
        ),
        ({"details": {}}, "options"),
    ],
)
def test_a_different_design_is_refused_and_the_file_left_alone(path, changes, aspect):
    before = path.read_bytes()
    with pytest.raises(BBEDAError, match=f"different study.*differs in its {aspect}\\."):
        Study.open_or_create(path, small_design(**{"details": {"note": ["a", 1]}} | changes))
    assert path.read_bytes() == before


def test_a_parameter_that_the_file_lacks_takes_its_default(original, path):
    rewrite_design(path, lambda record: record["settings"][0]["params"].pop("floor"))
    assert Study.open_or_create(path, original.design).complete


@pytest.mark.parametrize("left", [b"", b"S"], ids=["by an early kill", "by a Mac on FAT"])
def test_a_blank_file_is_a_new_study(tmp_path, left):
    (tmp_path / "empty").write_bytes(left)
    Study.open_or_create(tmp_path / "empty", small_design())
    assert Study.open(tmp_path / "empty").total == 12


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("job,time\n" * 50), "not a study file"),
        (lambda path: path.write_text("\n"), "not a study file"),
        (lambda path: path.write_text("1 2"), "not a study file"),
        (lambda path: execute(path, "PRAGMA user_version = 1"), "damaged"),
        (lambda path: execute(path, "UPDATE runs SET cost = cost - 1"), "damaged"),
        (lambda path: execute(path, "PRAGMA application_id = 0"), "not a study file"),
        (lambda path: execute(path, "PRAGMA user_version = 4"), "newer release.*version 4"),
        (
            lambda path: rewrite_design(path, lambda r: r["settings"][0]["params"].update(x=1)),
            "newer",
        ),
        (lambda path: rewrite_design(path, lambda r: r.update(cases=7)), "damaged"),
        (lambda path: rewrite_design(path, lambda r: r["settings"].pop()), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9_000]), "damaged"),
        (lambda path: execute(path, "UPDATE runs SET makespan = makespan - 1"), "damaged"),
        (lambda path: execute(path, "UPDATE study SET total = 3"), "damaged"),
        (lambda path: execute(path, "CREATE VIEW more AS SELECT 1"), "damaged"),
    ],
)
def test_a_bad_file_gets_a_clear_message_and_is_not_overwritten(original, path, spoil, cause):
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(BBEDAError, match=cause):
        Study.open_or_create(path, original.design)
    assert path.read_bytes() == before


def test_a_path_that_cannot_hold_a_study_is_refused(tmp_path):
    with pytest.raises(BBEDAError, match="no study file"):
        Study.open(tmp_path / "missing")
    with pytest.raises(BBEDAError, match="no folder"):
        Study.open_or_create(tmp_path / "missing" / "study", small_design())
    assert not (tmp_path / "missing").exists()


def test_flipped_bytes_are_refused_or_change_no_run(original, path):
    sound, rng, refused = path.read_bytes(), random.Random(1), 0
    used = [place for place, byte in enumerate(sound) if byte]
    for place in [*range(16, 120), *rng.sample(used, 200)]:
        spoilt = bytearray(sound)
        spoilt[place] ^= 1 << rng.randrange(8)
        path.write_bytes(spoilt)
        try:
            assert outcomes(Study.open(path)) == outcomes(original)
        except BBEDAError:
            refused += 1
    assert refused > 150
