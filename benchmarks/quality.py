"""How near `tuned` comes to the best known costs in a given time."""

from collections.abc import Callable, Sequence

import numpy as np

from bbeda_core import Problem, load_instance
from bbeda_core.jit import Floats
from bbeda_core.problems.catalog import with_optimum
from bbeda_core.problems.tour.generator import MAP_KINDS, generate_map
from benchmarks.published import published_data, vrf_best_known, vrf_instance
from benchmarks.report import Report
from benchmarks.timed_runs import TUNED, costs, per_operation

TAILLARD = [f"ta{number:03}" for number in range(1, 121)]
TSPLIB_OPTIMA = {"gr24": 1272, "bays29": 2020, "berlin52": 7542}  # from Reinelt's TSPLIB


def makespan() -> Report:
    groups = _by_size([load_instance(name) for name in TAILLARD], 15)
    met = max(groups["50×20"].mean(), groups["100×20"].mean()) <= 0.12
    return _report(groups, "0.12% on 50×20 and on 100×20", met)


def vrf() -> Report:
    if not (shops := list(map(vrf_instance, vrf_best_known()))):
        return Report(["Size"], [], "0.20%, but the published files are missing", False)
    gaps, small = _gaps(shops, per_operation(5)), np.array([shop.jobs <= 200 for shop in shops])
    groups = {"100 and 200 jobs": gaps[small], "400 and 800 jobs": gaps[~small]}
    return _report(groups, "0.20% on 100 and 200 jobs", gaps[small].mean() <= 0.2)


def flow_time() -> Report:
    groups = _by_size([load_instance(name, objective="flowtime") for name in TAILLARD], 15)
    return _report(groups, "0.15%, with a goal of 0.03%", _all(groups).mean() <= 0.15)


def no_wait() -> Report:
    groups = _by_size([load_instance(name, no_wait=True) for name in TAILLARD[:90]], 2)
    return _report(groups, "0.05%", _all(groups).mean() <= 0.05)


def tours() -> Report:
    maps: dict[str, list[Problem]] = {
        f"{cities} cities, {kind}": [
            with_optimum(generate_map(cities, seed, kind)) for seed in range(101, 106)
        ]
        for cities in (50, 100)
        for kind in MAP_KINDS
    }
    if (folder := published_data() / "tsplib").is_dir():
        maps[", ".join(TSPLIB_OPTIMA)] = [
            load_instance(folder / f"{name}.tsp").replaced(best_known=optimum, proven_optimal=True)
            for name, optimum in TSPLIB_OPTIMA.items()
        ]
    groups = {label: _gaps(problems, lambda _: 1) for label, problems in maps.items()}
    return _report(groups, "the optimum", _all(groups).max() <= 0)


def _gaps(problems: Sequence[Problem], seconds: Callable[[Problem], float]) -> Floats:
    (found,) = costs([TUNED], problems, seconds)
    return np.array([problem.gap(cost) for problem, cost in zip(problems, found, strict=True)])


def _by_size(shops: Sequence[Problem], milliseconds: float) -> dict[str, Floats]:
    gaps = _gaps(shops, per_operation(milliseconds))
    sizes = np.array([f"{shop.jobs}×{shop.operations // shop.jobs}" for shop in shops])
    return {size: gaps[sizes == size] for size in sizes.tolist()}


def _all(groups: dict[str, Floats]) -> Floats:
    return np.concatenate(list(groups.values()))


def _report(groups: dict[str, Floats], target: str, met: bool) -> Report:
    rows = [
        [label, f"{own.mean():.3f}", f"{own.max():.2f}", f"{(own <= 0).sum()} of {own.size}"]
        for label, own in (groups | {"All": _all(groups)}).items()
    ]
    columns = ["Instances", "Mean gap, %", "Worst gap, %", "At or below the best known"]
    return Report(columns, rows, target, met)
