import json
import signal
import subprocess
import sys
from itertools import permutations

import pytest

from bbeda_core import Instance, Params, load_instance, load_run, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.cli import main
from bbeda_core.experiments.runner import Batch
from bbeda_core.problems.catalog import entries
from bbeda_core.storage.problem_record import to_record
from tests import oracles
from tests.strategies import one_of_each

TA001 = load_instance("ta001")


def printed(capsys, words, status=0):
    assert main(["solve", *words.split()]) == status
    return capsys.readouterr()


def test_json_gives_a_tours_objective_and_null_for_a_shops_keys(capsys):
    answer = json.loads(printed(capsys, "island --algorithm neh --json").out)
    assert (answer["objective"], answer["machines"]) == ("length", None)
    assert answer["runs"][0]["makespan"] is None


def test_json_holds_the_runs_that_python_gives(capsys):
    words = "ta001 --preset ac1 --set block_size=4 --seed 5 --runs 3 --chromosomes 900 --json"
    answer = json.loads(printed(capsys, words).out)
    runs = answer.pop("runs")
    assert answer == {
        "instance": "ta001",
        "jobs": 20,
        "machines": 5,
        "machine_names": ["M1", "M2", "M3", "M4", "M5"],
        "objective": "makespan",
        "best_known": 1278,
        "lower_bound": 1278,
        "optimal": False,
    }
    for seed, run in zip((5, 6, 7), runs, strict=True):
        result = solve(TA001, Params.preset("ac1", block_size=4), seed=seed, chromosomes=900)
        assert run.pop("seconds") > 0
        assert run == {
            "seed": seed,
            "cost": result.makespan,
            "makespan": result.makespan,
            "sequence": [job + 1 for job in result.sequence],
            "chromosomes": 900,
            "evaluations": 900,
        }


def test_text_gives_the_makespan_gap_and_job_names(capsys):
    bakery, text = load_instance("bakery"), printed(capsys, "bakery").out
    assert f"makespan {bakery.best_known} (gap 0.00%)" in text
    assert sorted(text.split("Sequence: ")[1].strip().split(", ")) == sorted(bakery.job_names)


@pytest.mark.parametrize(
    ("kind", "problem"), [item for item in one_of_each(6).items() if item[0] != "tour"]
)
def test_every_problem_is_solved_under_its_own_cost(kind, problem, capsys, tmp_path):
    (tmp_path / "p.json").write_text(json.dumps(to_record(problem)))
    words = f"{tmp_path}/p.json --chromosomes 60"
    (run,) = json.loads(printed(capsys, f"{words} --json").out)["runs"]
    order, text = [job - 1 for job in run["sequence"]], printed(capsys, words).out
    assert sorted(order) == list(range(6))
    assert run["cost"] == problem.cost_in_units(oracles.cost(problem, order))
    assert f"{problem.cost_name} {run['cost']}" in text
    assert ("optimum 0" if problem.proven_optimal else "lower bound") in text
    if not problem.machine_names:
        assert run["makespan"] is None and "machine" not in text.lower()
    else:
        assert run["makespan"] == problem.in_units(oracles.operation_ends(problem, order)[-1][-1])
        assert "\nMachines: M1, M2, M3, M4\n" in text


def test_text_names_the_late_jobs_and_says_what_is_optimal(capsys, tmp_path):
    def text(due):
        shop = Instance.from_times(
            [[2, 1], [3, 3]], "s", ["A", "B"], objective="tardiness", due=due
        )
        (tmp_path / "s.json").write_text(json.dumps(to_record(shop)))
        return printed(capsys, f"{tmp_path}/s.json --runs 1 --chromosomes 50").out

    assert "Its makespan: 8\nLate: B by 1.5\nSequence: A, B" in text([3, 6.5])
    assert "total tardiness 0," in text([3, 8]) and "This is optimal" in text([3, 8])
    assert "optimal" not in printed(capsys, "ta021 --chromosomes 50").out


def test_a_run_that_proves_its_optimum_says_so_and_no_other_does(capsys, tmp_path):
    times = [[9, 2, 7], [3, 8, 1], [5, 5, 9], [1, 7, 4], [8, 1, 2], [2, 9, 6]]
    shop = Instance.from_times(times, objective="flowtime")
    least = min(oracles.cost(shop, order) for order in permutations(range(6)))
    (tmp_path / "s.json").write_text(json.dumps(to_record(shop)))
    text = printed(capsys, f"{tmp_path}/s.json --preset tuned --save {tmp_path}/run").out
    assert f"flow time {least}," in text and "proved it" in text and "lower bound" not in text
    proven = str(load_run(tmp_path / "run"))
    assert f"{least} (optimal)" in proven and "stopped on proving the optimum" in proven
    unproven = str(solve(shop, chromosomes=300))
    assert f"Lower bound: {shop.lower_bound}\n" in unproven and "optim" not in unproven


def test_every_text_has_the_published_lower_bound(capsys):
    result, bound = solve(load_instance("ta081"), chromosomes=50), entries()["ta081"].lower_bound
    assert result.instance.lower_bound < bound == result.lower_bound
    assert f"Lower bound: {bound}\n" in str(result)
    assert f"lower bound {bound}\n" in printed(capsys, "ta081 --chromosomes 50").out


def test_a_question_about_the_rows_names_the_flag_that_answers_it(capsys, tmp_path):
    (tmp_path / "wrapped.txt").write_text("3 4\n5 3 8 2 7 4\n9 1 6 2 8 3\n")
    assert "--rows jobs or --rows machines" in printed(capsys, f"{tmp_path}/wrapped.txt", 2).err


def test_the_rules_and_a_start_come_from_flags(capsys):
    shop = load_instance("ta001", objective="flowtime", no_wait=True)
    start = ",".join(map(str, range(20, 0, -1)))
    words = f"ta001 --objective flowtime --no-wait --start {start} --chromosomes 1 --json"
    (run,) = json.loads(printed(capsys, words).out)["runs"]
    assert run["cost"] == oracles.cost(shop, range(19, -1, -1))


def test_a_very_long_run_says_so_before_it_starts(capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Batch, "run", interrupt)
    assert "may take" in printed(capsys, "ta111 --chromosomes 1000000000", status=130).err
    assert not printed(capsys, "ta001", status=130).err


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
    output = printed(capsys, "ta001 --seconds 60 --json", status=130)
    (run,) = json.loads(output.out)["runs"]
    assert run["makespan"] == oracles.makespan(TA001.ticks, [job - 1 for job in run["sequence"]])
    assert run["seconds"] < 60 and "best so far" in output.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("ta999", "ta999"),
        ("ta001 --set population=0", "from 1 to 2,000"),
        ("ta001 --set population", "key=value"),
        ("ta001 --preset best", "Use one of: paper"),
        ("ta001 --objective tardiness", "due date"),
        ("ta001 --column Pcs", "TITLE=ROLE"),
        ("ta001 --start 1,2", "lacks 18"),
        ("ta001 --runs 0", "runs must be"),
        ("ta001 --seed -1", "seed must be"),
        ("ta001 --seconds 1 --patience 0", "patience must be a whole number"),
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


def test_abbreviations_that_a_newer_flag_shares_keep_their_meaning(capsys):
    (run,) = json.loads(printed(capsys, "ta001 --ch 300 --obj flowtime --json").out)["runs"]
    assert run["cost"] == solve(load_instance("ta001", objective="flowtime"), chromosomes=300).cost


def test_row_with_no_role_still_abbreviates_rows(capsys, tmp_path):
    (tmp_path / "shop.csv").write_text("1,2,3\n4,5,6\n")
    for rows, jobs in (("jobs", 2), ("machines", 3)):
        words = f"{tmp_path / 'shop.csv'} --row {rows} --chromosomes 200 --json"
        assert len(json.loads(printed(capsys, words).out)["runs"][0]["sequence"]) == jobs
