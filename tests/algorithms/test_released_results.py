"""With a counted budget, what a release gave for a seed stays."""

import json

import pytest

from bbeda_core import Params, load_instance, solve
from tests.recorded_runs import FIXTURES, PROBLEMS, SETTINGS, results

RUNS, HISTORIES = (
    json.loads((FIXTURES / f"results-{release}.json").read_text())
    for release in ("fe44a35", "ca86c4d")
)


@pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{run['algorithm']}-{run['instance']}")
def test_a_released_run_comes_out_the_same(run):
    instance, params = load_instance(run["instance"]), Params(**run["params"])
    result = solve(instance, params, algorithm=run["algorithm"], seed=run["seed"], **run["budget"])
    assert (result.makespan, result.evaluations) == (run["makespan"], run["evaluations"])
    assert " ".join(map(str, result.sequence)) == run["sequence"]


@pytest.mark.parametrize(
    "problem", [pytest.param(p, marks=[pytest.mark.slow] * (p != "makespan")) for p in PROBLEMS]
)
def test_every_algorithm_and_preset_has_its_released_history(problem):
    now = {setting: results(problem, setting) for setting in SETTINGS}
    assert now == {setting: HISTORIES[f"{problem} {setting}"] for setting in SETTINGS}
