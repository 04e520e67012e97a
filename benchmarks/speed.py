"""How fast the kernels are. Each figure is a ratio of two times taken alternately, on one core."""

from collections.abc import Callable
from contextlib import ExitStack
from statistics import median
from time import perf_counter
from typing import Any
from unittest.mock import patch

import numpy as np

from bbeda_core import Instance, Params, Problem, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import Archive
from bbeda_core.engine import Search
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.tour.generator import generate_map
from benchmarks import scalar
from benchmarks.report import Report

SEEDS = (1, 2, 3)


def every_cost() -> Report:
    """Time a default run of `paper` with each cost, also as a multiple of the makespan's time."""
    rules: dict[str, dict[str, Any]] = {
        "Makespan": {},
        "Flow time": {"objective": "flowtime"},
        "Weighted tardiness": {"objective": "tardiness", "heaviest": 9},
        "Releases": {"release_range": 0.5},
        "Set-ups": {"longest_setup": 99},
        "Set-ups on each machine": {"longest_setup": 99, "setups_by_machine": True},
        "No-wait": {"no_wait": True},
    }
    every_rule = {name: value for own in rules.values() for name, value in own.items()}
    problems: dict[str, Problem] = {
        name: generate_shop(50, 20, **own) for name, own in rules.items()
    }
    problems["A tour of 50 cities"] = generate_map(50)
    alone = len(problems)
    problems["All the shops' rules at once"] = generate_shop(50, 20, **every_rule)
    problems["All but no-wait"] = generate_shop(50, 20, **every_rule).changed(no_wait=False)
    rounds = [[solve(p, seed=seed).seconds for p in problems.values()] for seed in SEEDS]
    seconds = np.median(rounds, axis=0)
    rows = [
        [name, f"{own:.2f}", f"{own / seconds[0]:.1f}"]
        for name, own in zip(problems, seconds, strict=True)
    ]
    met = seconds[:alone].max() <= 2
    return Report(["50×20", "Seconds", "Ratio"], rows, "2 s with any one cost or rule", met)


def against_pymoo() -> Report:
    """Compare the chromosomes per second of `ac1` with those of pymoo's GA."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize
    from pymoo.problems.single.flowshop_scheduling import FlowshopScheduling

    instance, theirs, ours = load_instance("ta051"), [], []
    assert isinstance(instance, Instance)
    for seed in SEEDS:
        genetic = GA(
            pop_size=100,
            sampling=PermutationRandomSampling(),
            crossover=OrderCrossover(),
            mutation=InversionMutation(),
            eliminate_duplicates=True,
        )
        found = minimize(FlowshopScheduling(instance.times.T), genetic, ("n_gen", 50), seed=seed)
        theirs.append(found.algorithm.evaluator.n_eval / found.exec_time)
        # For about as long as pymoo's run, so that a hiccup of the machine weighs the same.
        runs = [solve(instance, Params.preset("ac1"), seed=20 * seed + k) for k in range(20)]
        ours.append(sum(run.chromosomes for run in runs) / sum(run.seconds for run in runs))
    ratio = median(ours) / median(theirs)
    return Report(
        ["Instance", "pymoo's GA, chromosomes/s", "`ac1`, chromosomes/s", "Ratio"],
        [["ta051", f"{median(theirs):,.0f}", f"{median(ours):,.0f}", f"{ratio:.0f}"]],
        "200 times",
        ratio >= 200,
    )


def against_scalar_kernels() -> Report:
    """Time `paper` with the SIMD mEHBSA and with the scalar one, which must give the same run."""
    rows, ratios = [], []
    for name in ("ta060", "ta080"):
        instance, slow, fast = load_instance(name), [], []
        for seed in SEEDS:
            simd = solve(instance, seed=seed)
            with patch("bbeda_core.problems.flowshop.evaluators.mehbsa_simd", scalar.mehbsa):
                solve(instance, chromosomes=200)
                plain = solve(instance, seed=seed)
            if not simd.history.curves()["mean"].equals(plain.history.curves()["mean"]):
                raise AssertionError(f"The two kernels made different runs on {name}.")
            slow.append(plain.seconds)
            fast.append(simd.seconds)
        ratios.append(median(slow) / median(fast))
        rows.append([name, f"{median(slow):.2f}", f"{median(fast):.2f}", f"{ratios[-1]:.1f}"])
    return Report(["Instance", "Scalar, s", "SIMD, s", "Ratio"], rows, "5 times", min(ratios) >= 5)


def history_share() -> Report:
    """Report the share of a run that recording takes, by size and preset."""
    presets, sizes = ("ac1", "paper", "tuned"), ((50, 5), (50, 20), (100, 20), (500, 20))
    shares = np.array([[_recording_share(p, *size) for p in presets] for size in sizes])
    rows = [
        [f"{jobs}×{machines}", *(f"{share:.1%}" for share in row)]
        for (jobs, machines), row in zip(sizes, shares, strict=True)
    ]
    return Report(["Size", *(f"`{p}`" for p in presets)], rows, "under 15%", shares.max() < 0.15)


def _recording_share(preset: str, jobs: int, machines: int) -> float:
    """Return the share of a run spent on frames, curves and the blocks' records."""
    recording = 0.0

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            nonlocal recording
            began = perf_counter()
            answer = function(*arguments)
            recording += perf_counter() - began
            return answer

        return call

    instance, params = generate_shop(jobs, machines), Params.preset(preset)
    solve(instance, params, chromosomes=200)
    with ExitStack() as patches:
        for owner, name in ((Search, "_record"), (Archive, "count_usage"), (Archive, "apply")):
            patches.enter_context(patch.object(owner, name, timed(getattr(owner, name))))
        began = perf_counter()
        solve(instance, params, chromosomes=10_000)
        return recording / (perf_counter() - began)


def growth() -> Report:
    """Fit the exponent with which a generation's time grows with the number of jobs.

    A wheel has a slice per open job, and mEHBSA makes about n * n / 3 swaps: both need n².
    """
    sizes, rows, exponents = (50, 100, 200, 500), [], []
    for preset in ("ac1", "paper", "tuned"):
        each = [median(_generation_ms(preset, jobs, seed) for seed in SEEDS) for jobs in sizes]
        exponents.append(np.polyfit(np.log(sizes), np.log(each), 1)[0])
        rows.append([f"`{preset}`", *(f"{ms:.2f}" for ms in each), f"{exponents[-1]:.2f}"])
    columns = ["ms per generation", *(f"{jobs}×20" for jobs in sizes), "Fitted exponent"]
    return Report(columns, rows, "an exponent of 2, to one decimal", max(exponents) < 2.05)


def _generation_ms(preset: str, jobs: int, seed: int) -> float:
    run = solve(generate_shop(jobs, 20), Params.preset(preset), seed=seed, chromosomes=10_000)
    return 1000 * run.seconds / run.history.latest.generation
