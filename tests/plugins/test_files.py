"""Plug-in files and installed plug-ins: loading, editing, and the commands."""

import json
import os
import subprocess
import sys

import pytest

from bbeda_core import BBEDAError, load_instance, solve
from bbeda_core.cli import main
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.experiments.competitors import parse_setting
from bbeda_core.experiments.design import Case
from bbeda_core.experiments.pool.tasks import RunTask
from bbeda_core.experiments.pool.worker import Worker
from bbeda_core.experiments.study import Study
from bbeda_core.plugin_files import load_files, reload_edited
from tests.plugins.example import EDIT, SOURCE, least_cost, write
from tests.servers import BBEDA

TA001 = load_instance("ta001")
ONE, TWO = (least_cost(TA001, 1, 30, draws) for draws in (1, 2))
BROKEN = "return rows", "return rows[1 // 0]"


@pytest.fixture(autouse=True)
def own_path(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())


def cost():
    return solve(TA001, algorithm="mine", evaluations=30).cost


@pytest.mark.parametrize("words", ["--plugin {} solve ta001", "solve ta001 --plugin={}"])
def test_the_option_may_stand_before_or_after_the_command(words, tmp_path, capsys):
    rest = "--algorithm mine --set population=7 --evaluations 30 --runs 3 --json"
    assert main([*words.format(write(tmp_path)).split(), *rest.split()]) == 0
    found = [run["cost"] for run in json.loads(capsys.readouterr().out)["runs"]]
    assert found == [least_cost(TA001, seed, 30, population=7) for seed in (1, 2, 3)]


@pytest.mark.parametrize(
    "words",
    [
        "sweep ends --algorithm mine --vary population=2,9 --vary block_size",
        "tune ends --algorithm mine --trials 7 --retests 2",
        "compare ends ta001 --settings mine,step=far,temperature=900 ga",
    ],
)
def test_each_study_runs_is_resumed_and_is_never_mixed_with_an_edit(words, tmp_path, capsys):
    study = tmp_path / "study.sqlite"
    command = [*words.split(), "--evaluations", "30", "--study", str(study), "--plugin"]
    assert main([*command, write(tmp_path), "--runs", "2"]) == 0
    before = Study.open(study).done
    again = subprocess.run([*BBEDA, *command, write(tmp_path), "--runs", "3"], capture_output=True)
    assert again.returncode == 0, again.stderr.decode()
    assert Study.open(study).done > before

    stored = study.read_bytes()
    assert main([*command, write(tmp_path, *EDIT), "--runs", "4"]) == 2
    assert "another version of the code" in capsys.readouterr().err and study.read_bytes() == stored


def test_an_edit_is_used_at_once_and_an_earlier_setting_keeps_its_code_even_in_a_worker(tmp_path):
    load_files([write(tmp_path)])
    earlier = parse_setting("mine")
    write(tmp_path, *EDIT)
    assert reload_edited() == [] and cost() == TWO != ONE
    settings, worker = [earlier, parse_setting("mine")], Worker()
    case = Case(TA001, Budget("evaluations", 30))
    try:
        for setting, expected in zip(settings, (ONE, TWO), strict=True):
            task = RunTask(lambda s=setting: s.new_search(case, 1), lambda s, _: s.run().cost)
            assert worker.submit(task).result(120) == expected
    finally:
        worker._pool.shutdown(kill_workers=True)
        worker._memory.unlink()


def test_a_module_beside_it_is_imported_and_followed_too(tmp_path):
    (helper := tmp_path / "my_draws.py").write_text("DRAWS = 1")
    load_files([write(tmp_path, "DRAWS = 1", "from my_draws import DRAWS")])
    version = ALGORITHMS["mine"].definition.version
    assert cost() == ONE
    for text in ("DRAWS = (", "DRAWS = 1 / 0"):
        helper.write_text(text)
        assert "my_draws.py raised" in str(reload_edited()[0])
    helper.write_text("DRAWS = 2")
    assert reload_edited() == [] and cost() == TWO
    assert ALGORITHMS["mine"].definition.version != version
    del sys.modules["my_draws"]


def test_a_module_that_is_missing_or_imported_late_is_followed(tmp_path):
    load_files([write(tmp_path)])
    write(tmp_path, "DRAWS = 1", "import late_one")
    assert "ModuleNotFoundError" in str(reload_edited()[0])
    (tmp_path / "late_one.py").write_text("")
    assert reload_edited() == []
    write(
        tmp_path,
        "for _ in range(DRAWS)",
        "from late_two import DRAWS\n        for _ in range(DRAWS)",
    )
    for text, expected in (("DRAWS = 1", ONE), ("DRAWS = 1 + 1", TWO)):
        (tmp_path / "late_two.py").write_text(text)
        assert reload_edited() == [] and cost() == expected
    del sys.modules["late_two"]


def test_each_file_gets_the_modules_of_its_own_folder_and_may_extend_another(tmp_path):
    for draws in (1, 2):
        (folder := tmp_path / str(draws)).mkdir()
        (folder / "own_draws.py").write_text(f"DRAWS = {draws}")
        edits = "DRAWS = 1", "from own_draws import DRAWS", '"mine"', f'"m{draws}"'
        load_files([write(folder, *edits, '"ends"', f'"p{draws}"', name="own_base.py")])
    (folder / "child.py").write_text(
        "from own_base import *\n@register\nclass Child(Mine):\n    population = 10"
    )
    load_files([str(folder / "child.py")])
    found = [solve(TA001, algorithm=name, evaluations=30).cost for name in ("m1", "m2", "child")]
    assert found == [ONE, TWO, TWO]
    del sys.modules["own_draws"], sys.modules["own_base"]


def test_files_that_share_a_module_keep_their_names_and_versions(tmp_path):
    (tmp_path / "both_use.py").write_text("DRAWS = 1")
    edits = "DRAWS = 1", "from both_use import DRAWS"
    load_files([write(tmp_path, *edits), write(tmp_path, *edits, '"mine"', '"b"', name="b.py")])
    assert solve(TA001, algorithm="mine", evaluations=1).params == ALGORITHMS["mine"].preset()
    with pytest.raises(BBEDAError, match="'mine' is taken"):
        load_files([write(tmp_path, *edits, name="c.py")])
    sys.modules.pop("both_use")


def test_a_broken_edit_runs_nothing_until_it_is_mended(tmp_path):
    load_files([write(tmp_path)])
    write(tmp_path, "DRAWS = 1", "DRAWS = (")
    assert "mine.py raised SyntaxError in line 5" in str(reload_edited()[0])
    for run in (cost, lambda: solve(load_instance("ends"))):
        with pytest.raises(BBEDAError, match="until its mistake is mended"):
            run()
    write(tmp_path, "class Mine", "class Renamed", '"ends"', '"others"')
    assert reload_edited() == [] and cost() == ONE and load_instance("others").jobs == 9
    with pytest.raises(BBEDAError, match="no instance named 'ends'"):
        load_instance("ends")


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (BROKEN, ["in ask", "rows[1 // 0]", "mine.py raised ZeroDivisionError in line 25."]),
        (("DRAWS = 1", "import absent"), ["import absent", "cannot be loaded", "line 5"]),
        (("DRAWS = 1", "DRAWS = = 1"), ["DRAWS = = 1", "SyntaxError"]),
        (("DRAWS = 1", "exit(0)"), ["cannot be loaded", "SystemExit"]),
        (('name = "mine"', 'name = "ga"'), ["cannot be loaded. The name 'ga' is taken"]),
        ((SOURCE, "x = 1"), ["registers nothing"]),
        (("return rows", "return rows[0]"), ["mine.ask() returned the shape (20,)"]),
    ],
)
def test_a_command_shows_the_owners_traceback_and_none_of_ours(edit, expected, tmp_path, capsys):
    words = "compare ta001 --settings mine ga --evaluations 30 --plugin"
    assert main([*words.split(), write(tmp_path, *edit)]) == 2
    said = capsys.readouterr().err
    assert [text for text in expected if text not in said] == [] and "bbeda_core/" not in said


def test_a_command_warns_once_of_a_slow_cost(tmp_path, capsys):
    slow = write(tmp_path, "-DRAWS * float", "__import__('time').sleep(0.02) or float")
    words = "solve ends --chromosomes 1000000 --algorithm mine --patience 2 --runs 2 --plugin"
    assert main([*words.split(), slow]) == 0
    assert capsys.readouterr().err.count("Judged by its first evaluations") == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("cost", ["np.inf", "np.inf if order[0] else 1e-12 * order[1]"])
@pytest.mark.parametrize(
    "words", ["solve", "compare", "sweep --vary population=2,5", "tune --trials 8"]
)
def test_each_command_takes_infinite_costs_and_prints_valid_json(words, cost, tmp_path, capsys):
    path = write(tmp_path, "-DRAWS * float(order[0] + order[-1])", cost)
    command = [*words.split(), "ends", "--evaluations", "8", "--runs", "3", "--plugin", path]
    assert main(command) == 0 and "nan" not in capsys.readouterr().out.lower().split()
    assert main([*command, "--json"]) == 0
    runs = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)["runs"]
    assert None in [run["cost"] for run in runs]


def test_a_command_does_not_pass_over_the_plugin_in_silence(tmp_path, capsys):
    assert main(["solve", "ta001", "--plugin", write(tmp_path), "--set", "rate=0.5"]) == 2
    assert "no parameter 'rate'" in capsys.readouterr().err
    assert main(["compare", "ta001", "--evaluations", "300", "--runs", "1", "--json"]) == 0
    assert "mine" in {run["setting"] for run in json.loads(capsys.readouterr().out)["runs"]}


def test_two_files_cannot_take_one_name_and_none_is_written_over(tmp_path, capsys):
    first, second = write(tmp_path), write(tmp_path, name="random.py")
    assert main(["solve", "ta001", "--plugin", first, "--save", first]) == 2
    assert main(["solve", "ta001", "--plugin", first, "--plugin", second]) == 2
    assert main(["solve", "ta001", "--plugin", str(tmp_path)]) == 2
    said = capsys.readouterr().err
    assert "would write over" in said and "'mine' is taken" in said and "a Python file" in said
    assert cost() == ONE


@pytest.mark.parametrize("target", ["lab_eda", "lab_eda:Mine"])
def test_an_installed_package_is_found_by_its_entry_point_and_a_broken_one_is_left_out(
    target, tmp_path
):
    (folder := tmp_path / "site-packages").mkdir()
    write(folder, *(("@register\n", "") if ":" in target else ()), name="lab_eda.py")
    (info := folder / "lab-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: lab\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text(f"[bbeda.plugins]\na = gone\nb = {target}\n")
    paths = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    program = (
        "from bbeda_core import *; print(solve(load_instance('ta001'), algorithm='mine', "
        "evaluations=30).cost, load_instance('ends').jobs)"
    )
    command = "solve ta001 --algorithm mine --evaluations 30"
    for words in ([sys.executable, "-c", program], [*BBEDA, *command.split()]):
        done = subprocess.run(
            words, env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True
        )
        assert str(ONE) in done.stdout and "plug-in gone is left out" in done.stderr
