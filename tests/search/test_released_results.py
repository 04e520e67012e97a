"""With a counted budget, what a release gave for a seed stays. These runs are from fe44a35."""

import json
from pathlib import Path

import pytest

from bbeda_core import Params, load_instance, solve

RUNS = json.loads((Path(__file__).parent / "fixtures" / "released-results.json").read_text())


@pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{run['algorithm']}-{run['instance']}")
def test_a_released_run_comes_out_the_same(run):
    instance, params = load_instance(run["instance"]), Params(**run["params"])
    result = solve(instance, params, algorithm=run["algorithm"], seed=run["seed"], **run["budget"])
    assert (result.makespan, result.evaluations) == (run["makespan"], run["evaluations"])
    assert " ".join(map(str, result.sequence)) == run["sequence"]
