"""`compare`, `sweep` and `load_study`, as a user calls them."""

import subprocess
import sys
import warnings
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bbeda_core import (
    Algorithm,
    BBEDAError,
    Instance,
    Parameter,
    Params,
    Problem,
    compare,
    load_instance,
    load_study,
    plot,
    solve,
    sweep,
)
from bbeda_core.cli import main
from bbeda_core.environment import usable_cores
from bbeda_core.experiments import study_pace

ROOT = Path(__file__).resolve().parents[1]
SMALL = {"runs": 3, "evaluations": 200, "workers": 1}
TIMES = np.random.default_rng(1).integers(1, 30, (2, 9, 3))


class Drift(Algorithm):
    """Sorts noisy keys, which move towards the best sequence's positions."""

    rate = Parameter(0.2, "<i>Rate</i>", low=0, high=1)
    cost = Parameter(10, low=2, high=50)  # named like a column of the results

    def setup(self):
        self.keys = np.zeros(self.size)

    def ask(self):
        return (self.keys + self.rng.normal(0, 1, (self.cost, self.size))).argsort(axis=1)

    def tell(self, sequences, costs):
        self.keys += self.rate * (sequences[costs.argmin()].argsort() - self.keys)


def displacement(order):
    return float(np.abs(order - np.arange(len(order))).sum())


def test_each_run_is_that_of_solve_whatever_form_its_setting_and_instance_have(tmp_path):
    (tmp_path / "shop.csv").write_text("Cut,Glue\n3,2\n1,4\n2,2\n5,1\n")
    problems = {
        "ta001": load_instance("ta001"),
        "shop": load_instance(tmp_path / "shop.csv"),
        "instance": Instance.from_times(TIMES[0]),
        "instance #2": Instance.from_times(TIMES[1]),
        "function": Problem.from_function(lambda order: displacement(order) - 50, 8),
    }
    own = solve(problems["shop"], algorithm=Drift(rate=0.9), evaluations=20).params
    alone = {
        "drift": {"algorithm": Drift},
        "drift (rate=0.5)": {"algorithm": Drift(rate=0.5)},
        "drift (rate=0.9)": {"algorithm": Drift(rate=0.9)},
        "Genetic algorithm": {"algorithm": "ga"},
        "BBEDA ac1 (block_size=4)": {"params": Params.preset("ac1", block_size=4)},
        "BBEDA ac1 (mode=ac2)": {"params": Params.preset("ac1", mode="ac2")},
    }
    settings = [Drift, Drift(rate=0.5), own, "ga", Params.preset("ac1", block_size=4)]
    instances = ["TA001", tmp_path / "shop.csv", *list(problems.values())[2:]]
    study = compare(instances, [*settings, "ac1,mode=ac2"], runs=2, seed=7, evaluations=250)
    assert len(study.runs) == 6 * 5 * 2 and set(study.runs["seed"]) == {7, 8}
    for run in study.runs.itertuples():
        same = solve(problems[run.instance], seed=run.seed, evaluations=250, **alone[run.setting])
        assert (run.cost, run.evaluations) == (same.cost, same.evaluations)
        assert run.sequence == tuple(same.sequence)
    summary = study.summary.set_index("setting")[["cost", "gap"]]
    means = study.runs.groupby("setting")[["cost", "gap"]].mean().loc[summary.index]
    assert np.allclose(summary, means) and summary["gap"].is_monotonic_increasing


def test_the_verdict_is_the_commands_with_its_caveat(capsys):
    words = "compare ta001 --settings paper ga --runs 6 --chromosomes 400 --workers 1"
    assert main(words.split()) == 0
    study = compare("ta001", ["paper", "ga"], runs=6, chromosomes=400, workers=1)
    assert "the effort was not" in study.verdict
    assert capsys.readouterr().out.endswith(study.verdict.replace("\n", "\n\n") + "\n")


def test_two_versions_of_a_class_get_labels_of_their_own():
    def version(step):
        class Mine(Algorithm):
            def ask(self):
                return [np.arange(self.size)[::step]]

        return Mine

    problem = Problem.from_function(displacement, 4)
    study = compare(problem, [version(-1), version(1)], **SMALL)
    assert study.summary[["setting", "cost"]].to_numpy().tolist() == [["mine #2", 0], ["mine", 8]]


def test_a_users_text_stays_text():
    label, name = "<script>$x$", "<img src=x>"
    study = compare({name: "ta001"}, {label: Drift, "b": "ga"}, **SMALL)
    assert set(study.runs["setting"]) == {label, "b"} and set(study.runs["instance"]) == {name}
    assert label in str(study) and repr(study).startswith("StudyResult('2 settings on <img")
    shown = study._repr_html_()
    assert "<script" not in shown and "<img" not in shown and "$x" not in shown
    assert shown.count("&lt;script&gt;") >= 2 and "<table" in shown
    for kind in ("convergence", "final-gaps", "target"):
        assert "<script" not in str(plot(study, kind).to_dict())


def test_a_sweep_has_a_column_for_each_parameter():
    shop = Instance.from_times(TIMES[0])
    values = {"rate": np.array([0.5, 0.1], np.float32), "cost": range(4, 9, 4)}
    study = sweep([shop], Drift(), values, **SMALL)
    assert len(study.runs) == 12 and set(study.summary["rate"]) == {0.1, 0.5}
    for run in study.runs.to_dict("records"):
        algorithm = Drift(rate=run["rate"], cost=run["cost (parameter)"])
        same = solve(shop, algorithm=algorithm, seed=run["seed"], evaluations=200)
        assert run["sequence"] == tuple(same.sequence) and run["cost"] == same.cost
    for kind in ("sweep", "heatmap", "convergence"):
        assert "<i>Rate" not in str(plot(study, kind).to_dict())
    with pytest.raises(BBEDAError, match=r"It has: sweep, heatmap, convergence\."):
        plot(study, "gantt")


def test_a_sweep_of_a_built_in_setting_keeps_its_other_values():
    shop = load_instance("ta001")
    study = sweep(shop, "ac1,population=20", {"refresh_threshold": [np.int64(1), None]}, **SMALL)
    assert study.runs["refresh_threshold"].tolist() == [1] * 3 + ["never"] * 3
    params = Params.preset("ac1", population=20, refresh_threshold=None)
    assert study.runs["cost"].iloc[-1] == solve(shop, params, seed=3, evaluations=200).cost


@pytest.mark.filterwarnings("error")
def test_negative_and_infinite_costs_reach_the_verdict_and_the_file(tmp_path):
    problem = Problem.from_function(lambda order: np.inf if order[:2].sum() > 1 else -order[2], 9)
    small = SMALL | {"runs": 8, "evaluations": 20}
    study = compare(problem, [Drift, "ga"], study=tmp_path / "study", **small)
    costs = study.runs["cost"]
    assert 0 < np.isinf(costs).sum() < 16 and costs.min() < 0
    assert "no allowed sequence" in study.verdict and study.summary.notna().all(axis=None)
    assert load_study(tmp_path / "study").runs.equals(study.runs)


def test_patience_and_several_budgets_reach_the_runs():
    problem, limits = Problem.from_function(displacement, 8), {"chromosomes": 900, "patience": 2}
    study = compare(problem, [Drift, "ga"], runs=1, seconds=60, workers=1, **limits)
    same = solve(problem, algorithm=Drift, **limits)
    assert study.runs["evaluations"][0] == same.evaluations < 900
    assert study.summary.notna().all(axis=None)


@dataclass(frozen=True)
class Frozen(Exception):
    text: str


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, Frozen])
def test_an_exception_reaches_the_caller_with_the_finished_runs(kind):
    calls, error = count(), kind("mine")

    def cost(order):
        if next(calls) >= 3 * 200 + 50:
            raise error
        return displacement(order)

    with pytest.raises(kind) as caught:
        compare(Problem.from_function(cost, 9), [Drift, Drift(rate=1)], progress=True, **SMALL)
    study = caught.value.result
    assert caught.value is error and len(study.runs) == 3
    assert study.verdict.startswith("Only 3 of the 6 runs") and "3 of 6 runs" in repr(study)
    assert study.summary["seeds"].sum() == 3 and plot(study).data


@pytest.mark.parametrize("values", [None, {"rate": [0, 1]}])
def test_a_study_without_a_finished_run_can_still_be_shown(values):
    broken = Problem.from_function(lambda order: 1 / 0, 5)
    with pytest.raises(ZeroDivisionError) as caught:
        sweep(broken, Drift, values) if values else compare(broken, [Drift, "ga"])
    study = caught.value.result
    assert study.runs.empty and study.summary.empty and "cost" in study.runs
    assert "Only 0 of the 20" in str(study) and "Only 0 of the 20" in study._repr_html_()
    with pytest.raises(BBEDAError, match="nothing to plot"):
        plot(study)


def test_a_long_study_warns_before_it_calls_the_cost():
    calls = []
    problem = Problem.from_function(calls.append, 30)
    with warnings.catch_warnings(), pytest.raises(UserWarning, match="may take about 60 min"):
        warnings.simplefilter("error")
        compare(problem, ["ga", Drift], runs=30, seconds=60, workers=1)
    assert not calls


def test_a_real_run_shows_that_a_study_is_long(monkeypatch):
    monkeypatch.setattr(study_pace, "guess_table", lambda study: np.zeros((2, 1)))
    monkeypatch.setattr(study_pace, "LONG_RUN_SECONDS", 1e-9)
    calls = count()
    problem = Problem.from_function(lambda order: next(calls), 9)
    with pytest.warns(UserWarning, match="This study may take") as caught:
        study = compare(problem, ["ga", Drift], **SMALL)
    assert {warning.filename for warning in caught} == {__file__}
    assert next(calls) == study.runs["evaluations"].sum() == 1200


SCRIPT = """
import os, sys, time
import numpy as np
from bbeda_core import Algorithm, Problem, compare

class Mine(Algorithm):
    def ask(self):
        return [self.rng.permutation(self.size) for _ in range(10)]

here = os.getpid()
print("started")
# Slow in this process, so that the worker, which starts late, gets some runs.
cost = lambda order: order[0] + (time.sleep(pause) or 0 if os.getpid() == here else 100)
problem, pause = Problem.from_function(cost, 9), 0.02
runs = compare(problem, [Mine, Mine()], runs=20, evaluations=50, workers=2).runs
pause = 0
alone = compare(problem, [Mine, Mine()], runs=20, evaluations=50, workers=1, study=sys.argv[1])
print(runs["cost"].max() >= 100, runs["sequence"].equals(alone.runs["sequence"]))
"""


@pytest.mark.skipif(usable_cores() < 2, reason="needs a second core")
def test_a_script_without_a_guard_runs_on_workers_and_its_file_opens_without_it(tmp_path):
    (tmp_path / "race.py").write_text(SCRIPT)
    command = [sys.executable, tmp_path / "race.py", tmp_path / "race.sqlite"]
    assert subprocess.check_output(command, cwd=ROOT, text=True) == "started\nTrue True\n"
    study = load_study(tmp_path / "race.sqlite")
    assert len(study.runs) == 40 and "same results" in study.verdict and plot(study).data


def test_a_file_resumes_extends_and_reopens(tmp_path):
    file, arguments = tmp_path / "sweep.sqlite", ("ta001", Drift, {"rate": [0.1, 0.5]})
    first = sweep(*arguments, study=file, **SMALL)
    more = sweep(*arguments, study=str(file), **SMALL | {"runs": 4})
    assert set(first.runs["seconds"]) < set(more.runs["seconds"]) and len(more.runs) == 8
    opened = load_study(file)
    assert opened.runs.equals(more.runs) and opened.verdict == more.verdict
    with pytest.raises(BBEDAError, match="holds a different study"):
        sweep("ta002", *arguments[1:], study=file, **SMALL)


def test_a_commands_tuning_opens_too(tmp_path, capsys):
    words = "tune ta001 --preset ac1 --vary block_size --trials 3 --runs 2 --retests 2"
    assert main([*words.split(), "--chromosomes", "200", "--study", str(tmp_path / "t")]) == 0
    study = load_study(tmp_path / "t")
    assert study.verdict.splitlines()[0] in capsys.readouterr().out
    assert len(study.summary) == 3 and "block_size" in study.runs
    assert plot(study).data and plot(study, "parallel").data


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"instances": []}, "at least one instance"),
        ({"instances": "ta01"}, "no instance named 'ta01'"),
        ({"instances": ["ta001", "ta001"]}, "ta001 is in the study twice"),
        ({"instances": TIMES[0]}, "not a ndarray.*from_times"),
        ({"instances": pd.DataFrame({"ta001": [1]})}, "not a DataFrame"),
        ({"instances": displacement}, "from_function"),
        ({"settings": "ga"}, "at least two settings"),
        ({"settings": ["ga", "gaa"]}, "'gaa' is not an algorithm"),
        ({"settings": ["ga", 5]}, "subclass of Algorithm.*not 5"),
        ({"settings": {1: "ga", 2: "eda"}}, "keys of settings are labels"),
        ({"runs": 0}, "runs must be"),
        ({"runs": 2.5}, "runs must be"),
        ({"runs": "3"}, "runs must be"),
        ({"seed": None}, "seed must be"),
        ({"evaluations": -1}, "evaluations must be"),
        ({"patience": "3"}, "patience must be"),
        ({"workers": "all"}, "workers must be"),
        ({"workers": -1}, "workers must be"),
        ({"scheduler": 8786}, "scheduler must be an address"),
        ({"scheduler": "unused"}, "workers or scheduler, not both"),
        ({"study": True}, "study must be a file's path"),
    ],
)
def test_a_bad_argument_is_named(changes, message):
    with pytest.raises(BBEDAError, match=message):
        compare(**{"instances": "ta001", "settings": ["ga", "eda"]} | SMALL | changes)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([0.1, 0.5], "must be a dict"),
        ({}, "one or two parameters, not 0"),
        ({"rat": [0.1, 0.5]}, "Did you mean rate"),
        ({"rate": 0.5}, "Give rate a list"),
        ({"rate": [0.5]}, "2 to 101 different values"),
        ({"rate": [0.5, 2]}, "rate must be a number from 0 to 1"),
        ({"rate": np.eye(2)}, "Give rate a list"),
    ],
)
def test_bad_values_of_a_sweep_are_named(values, message):
    with pytest.raises(BBEDAError, match=message):
        sweep("ta001", Drift, values)
