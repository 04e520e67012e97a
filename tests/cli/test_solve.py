import json
import signal
import subprocess
import sys

import pytest

from bbeda_core import Params, load_instance, load_run, solve
from bbeda_core.cli import main
from bbeda_core.search.bbeda import BBEDA
from tests import oracles

TA001 = load_instance("ta001")


def printed(capsys, words, status=0):
    assert main(["solve", *words.split()]) == status
    return capsys.readouterr()


def test_json_holds_the_runs_that_python_gives(capsys):
    words = "ta001 --preset ac1 --set block_size=4 --seed 5 --runs 3 --chromosomes 900 --json"
    answer = json.loads(printed(capsys, words).out)
    runs = answer.pop("runs")
    assert answer == {"instance": "ta001", "jobs": 20, "machines": 5, "best_known": 1278}
    for seed, run in zip((5, 6, 7), runs, strict=True):
        result = solve(TA001, Params.preset("ac1", block_size=4), seed=seed, chromosomes=900)
        assert run.pop("seconds") > 0
        assert run == {
            "seed": seed,
            "makespan": result.makespan,
            "sequence": [job + 1 for job in result.sequence],
            "chromosomes": 900,
            "evaluations": 900,
        }


def test_text_gives_the_makespan_gap_and_job_names(capsys):
    bakery, text = load_instance("bakery"), printed(capsys, "bakery").out
    assert f"makespan {bakery.best_known} (gap 0.00%)" in text
    assert sorted(text.split("Sequence: ")[1].strip().split(", ")) == sorted(bakery.job_names)


def test_the_best_run_is_saved_with_its_changes(capsys, tmp_path):
    words = "ta021 --runs 4 --chromosomes 800 --at 5:mode=ac2 --at 2:block_size=2 --json"
    runs = json.loads(printed(capsys, f"{words} --save {tmp_path}/best.bbeda").out)["runs"]
    saved = load_run(tmp_path / "best.bbeda")
    assert saved.makespan == min(run["makespan"] for run in runs)
    assert saved.history.changes == {2: Params(block_size=2), 5: Params(block_size=2, mode="ac2")}


def test_ctrl_c_keeps_the_best_so_far(capsys, monkeypatch):
    step = BBEDA.step

    def step_and_interrupt(search):
        if search.instance.name == "ta001" and search.generation == 300:
            signal.raise_signal(signal.SIGINT)
        return step(search)

    monkeypatch.setattr(BBEDA, "step", step_and_interrupt)
    output = printed(capsys, "ta001 --seconds 600 --json", status=130)
    (run,) = json.loads(output.out)["runs"]
    assert run["makespan"] == oracles.makespan(TA001.ticks, [job - 1 for job in run["sequence"]])
    assert run["seconds"] < 600 and "best so far" in output.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("ta999", "ta999"),
        ("ta001 --set population=0", "from 1 to 2,000"),
        ("ta001 --set population", "key=value"),
        ("ta001 --preset best", "Use one of: paper"),
        ("ta001 --runs 0", "runs must be"),
        ("ta001 --seed -1", "seed must be"),
        ("ta001 --seconds 1 --chromosomes 5", "not allowed with"),
        ("ta001 --at soon:mode=ac2", "GENERATION:KEY=VALUE"),
        ("ta001 --seconds 600 --save no/such/folder", "there is no folder"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(capsys, words, cause):
    output = printed(capsys, words, status=2)
    assert cause in output.err and output.err.count("\n") == 1 and not output.out


def test_solving_imports_no_library_that_it_does_not_need():
    program = (
        "import sys; from bbeda_core.cli import main; main(['solve', 'ta001']); "
        "print({'pandas', 'streamlit', 'optuna', 'plotly', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).endswith("set()\n")
