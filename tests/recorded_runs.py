"""Every algorithm and preset on every kind of problem, through the public interface alone.

`python -m tests.recorded_runs` prints their results as the fixture has them. Run it in a checkout
of a release to record that release.
"""

import json
import random
import zlib
from functools import cache
from pathlib import Path

import numba
import numpy as np

from bbeda_core import Instance, Params, Problem, block_table, load_instance, solve

FIXTURES = Path(__file__).parent / "algorithms" / "fixtures"
BASELINES = """eda eda-classic ehbsa-wt ehbsa-wo nhbsa-wt nhbsa-wo jeda preda gm-eda rk-eda gomea
    sgga esgga ac2ga ga pso neh ig""".split()  # noqa: SIM905
PRESETS = ["paper", "paper-ac2", "ac1", "ac2", "graft", "tuned"]
BUDGETS = {1: {"chromosomes": 1200}, 2: {"evaluations": 6000}}  # by seed
LIGHT = {"effort": 300}


def _numbers(seed, high, *shape):
    """Python's `random()` is the same in every version; NumPy's streams need not be."""
    stream = random.Random(seed)
    return np.reshape([1 + int(high * stream.random()) for _ in range(np.prod(shape))], shape)


def _displacement(order):
    return np.abs(order - np.arange(len(order))[::-1]).sum() + 0.25 * np.abs(np.diff(order)).sum()


def _shop(scale=1, **rules):
    return Instance.from_times(scale * _numbers(1, 99, 14, 4), **rules)


PROBLEMS = {
    "makespan": lambda: load_instance("ta021"),
    "long-times": lambda: _shop(10**4),
    "flowtime": lambda: _shop(objective="flowtime"),
    "tardiness": lambda: _shop(
        objective="tardiness", due=_numbers(2, 700, 14), weights=_numbers(3, 9, 14)
    ),
    "releases": lambda: _shop(release=_numbers(4, 400, 14)),
    "setups": lambda: _shop(setups=_numbers(5, 50, 4, 14, 14)),
    "no-wait": lambda: _shop(no_wait=True),
    "no-wait-flowtime": lambda: _shop(no_wait=True, objective="flowtime"),
    "tour": lambda: load_instance("island"),
    "one-way-tour": lambda: load_instance(FIXTURES / "one-way.atsp"),
    "function": lambda: Problem.from_function(_displacement, 9),
    "jitted-function": lambda: Problem.from_function(numba.njit(_displacement), 12),
}
SETTINGS = {
    **{name: {"params": Params.preset(name, **LIGHT)} for name in PRESETS},
    **{name: {"algorithm": name} for name in BASELINES},
    "mixed-insertion": {
        "params": Params(mode="mixed", local_search="insertion", local_search_start=0.3)
    },
    "graft-mehbsa": {"params": Params.preset("graft", local_search="mehbsa")},
    "graft-rebuilding": {"params": Params.preset("graft", rebuild_jobs=3, seeding="neh", **LIGHT)},
    "tuned-fixed": {"params": Params.preset("tuned", strategy="fixed", **LIGHT)},
    "eda-tuned": {"algorithm": "eda", "params": Params.preset("tuned", **LIGHT)},
    "classic-graft": {"algorithm": "eda-classic", "params": Params.preset("graft")},
    "rk-eda-paper": {"algorithm": "rk-eda", "params": Params()},
    "ring-anywhere": {"algorithm": "ehbsa-wo", "params": Params(ring_start="anywhere")},
    "changes": {
        "params": Params(population=20, local_search="none", refresh_threshold=None),
        "changes": {
            5: Params.preset("graft"),
            15: Params.preset("ac2", population=20, block_size=4),
            25: Params.preset("tuned", population=20, **LIGHT),
        },
    },
}


@cache
def _problem(name):
    return PROBLEMS[name]()


def results(problem, setting):
    """For each seed: cost, chromosomes, evaluations, and a checksum of the whole history."""
    rows = []
    for seed, budget in BUDGETS.items():
        result = solve(_problem(problem), seed=seed, **budget, **SETTINGS[setting])
        curves = result.history.curves().drop(columns="seconds").round(6)
        blocks = block_table(result).select_dtypes("number").round(6)
        history = f"{result.sequence.tolist()} {result.optimal} {curves.to_csv()} {blocks.to_csv()}"
        checksum = zlib.crc32(" ".join(history.split()).encode())
        rows.append([result.cost, int(result.chromosomes), int(result.evaluations), checksum])
    return rows


if __name__ == "__main__":
    lines = [
        f'"{problem} {setting}": {json.dumps(results(problem, setting))}'
        for problem in PROBLEMS
        for setting in SETTINGS
    ]
    print("{", ",\n".join(lines), "}", sep="\n")
