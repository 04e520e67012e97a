"""With a counted budget, what a release gave for a seed stays."""

import json

import pytest

from bbeda_core import Params, load_instance, solve
from tests.recorded_runs import FIXTURES, PROBLEMS, SETTINGS, results

RUNS, HISTORIES = (
    json.loads((FIXTURES / f"results-{release}.json").read_text())
    for release in ("fe44a35", "ca86c4d")
)
# These take a temperature from the scale of the cost. For a user's function that is a call for each
# item, which the release made without counting.
PAY_FOR_THE_SCALE = ["tuned", "ig", "tuned-fixed", "eda-tuned", "changes"]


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
    then = {setting: HISTORIES[f"{problem} {setting}"] for setting in SETTINGS}
    for setting in PAY_FOR_THE_SCALE if "function" in problem else ():
        (by_chromosomes, by_evaluations), released = now.pop(setting), then.pop(setting)
        cost, chromosomes, evaluations, _ = released[0]
        assert by_chromosomes[:3] == [cost, chromosomes, evaluations + PROBLEMS[problem]().size]
        assert by_evaluations[0] == released[1][0]
    assert now == then
