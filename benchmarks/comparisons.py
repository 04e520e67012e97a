"""`tuned` against other solvers and against its own parts, in equal time on generated problems."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise, permutations

import numpy as np

from bbeda_core import Instance, Params, Problem, evaluate, solve
from bbeda_core.experiments.statistics import interval
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.problems.tour.generator import generate_map
from benchmarks.report import Report
from benchmarks.timed_runs import ITERATED_GREEDY, TUNED, OwnSolver, costs, gaps_to_the_best

FIRST_SEED = 101  # Constants were chosen on lower ones.
_SHOPS: dict[str, Callable[[int, int, int], Problem]] = {
    "Tardiness": partial(generate_shop, objective="tardiness"),
    "Weighted tardiness": partial(generate_shop, objective="tardiness", tightness=0.5, heaviest=9),
    "Short set-ups": partial(generate_shop, longest_setup=49, setups_by_machine=True),
    "Long set-ups": partial(generate_shop, longest_setup=124),
}
_COSTS: dict[str, Callable[[int, int, int], Problem]] = {
    "Makespan": generate_shop,
    "Flow time": partial(generate_shop, objective="flowtime"),
    "Tardiness": _SHOPS["Tardiness"],
    "Set-ups": _SHOPS["Long set-ups"],
    "No-wait": lambda jobs, machines, seed: generate_shop(3 * jobs, machines, seed, no_wait=True),
    "Tour": lambda jobs, _, seed: generate_map(6 * jobs, seed),
}
_GRAFTING = Params.preset("graft").differences(Params())
_VARIANTS: dict[str, dict[str, object]] = {
    "without beam search": {"seeding": "neh"},
    "without local moves": {"rebuild_jobs": 0},
    "with `strategy=fixed`": {"strategy": "fixed"},
    "without the model's guidance and blocks": {"rebuild_guidance": 0, "archive_size": 0},
    "with grafted blocks": _GRAFTING,
}


def against_other_solvers() -> Report:
    """Compare `tuned` with iterated greedy and PyJobShop, on tardiness and set-ups."""
    sizes = [(20, 5), (20, 20), (50, 10), (100, 10), (200, 5)]
    rows, wins, ratios = [], [], []
    for label, make in _SHOPS.items():
        rounds = 1 if "set-ups" in label else 4  # Runs on tardiness differ by several percent.
        shops = [make(*size, seed) for seed, size in enumerate(rounds * sizes, FIRST_SEED)]
        found = costs(
            [TUNED, ITERATED_GREEDY, pyjobshop], shops, lambda shop: max(3, shop.operations / 200)
        )
        means, as_good = gaps_to_the_best(found).mean(axis=1), found[0] <= found[2]
        rows.append([label, *(f"{mean:.2f}" for mean in means), f"{sum(as_good)} of {len(shops)}"])
        wins.append(as_good)
        ratios.append(means[0] <= means[1] / 2)
    columns = ["Mean gap, %", "`tuned`", "Iterated greedy", "PyJobShop", "As good as PyJobShop"]
    met = np.concatenate(wins).mean() >= 0.95 and all(ratios)
    return Report(columns, rows, "as good as PyJobShop on 95%; half of iterated greedy's gap", met)


def ablation() -> Report:
    """Report each variant's mean loss against `tuned`, paired by problem, with its interval."""
    sizes = 2 * [(50, 10), (50, 20), (100, 10), (100, 20)]
    variants = {
        label: OwnSolver("bbeda", TUNED.params.changed(c)) for label, c in _VARIANTS.items()
    }
    variants["Iterated greedy"] = ITERATED_GREEDY
    columns = []
    for make in _COSTS.values():
        problems = [make(*size, seed) for seed, size in enumerate(sizes, FIRST_SEED)]
        gaps = gaps_to_the_best(costs([TUNED, *variants.values()], problems, lambda _: 0.5))
        losses = map(interval, gaps[1:] - gaps[0])
        columns.append([f"{loss.mean:+.2f} ± {loss.high - loss.mean:.2f}" for loss in losses])
    return Report(["Loss, %", *_COSTS], list(zip(variants, *columns, strict=True)), "none", True)


def pyjobshop(shop: Problem, seconds: float) -> float:
    """Return the cost that PyJobShop reaches with CP-SAT. Building the model is not timed.

    It starts from NEH's schedule, without which it finds none on the larger shops.
    """
    from pyjobshop import Model, ScheduledTask, Solution

    assert isinstance(shop, Instance)
    model, weights, setups = Model(), shop.cost_weights.tolist(), shop.setup_matrix
    machines, tasks = [model.add_machine() for _ in range(shop.machines)], []
    for number, times in enumerate(shop.ticks.tolist()):
        due = None if shop.due_ticks is None else int(shop.due_ticks[number])
        job = model.add_job(weights[number], due_date=due)
        tasks.append([model.add_task(job) for _ in machines])
        for task, machine, time in zip(tasks[-1], machines, times, strict=True):
            model.add_mode(task, machine, time)
        for before, after in pairwise(tasks[-1]):
            model.add_end_before_start(before, after)
    for first, second in pairwise(machines):
        model.add_same_sequence(first, second)
    if setups is not None:
        for k, machine in enumerate(machines):
            own = setups[k % len(setups)].tolist()
            for i, j in permutations(range(shop.jobs), 2):
                model.add_setup_time(machine, tasks[i][k], tasks[j][k], own[i][j])
    late = shop.objective == "tardiness"
    model.set_objective(weight_makespan=int(not late), weight_total_tardiness=int(late))

    neh = solve(shop, algorithm="neh")
    ends = Schedule.of(shop, neh.sequence).ends[np.argsort(neh.sequence)]
    hint = [
        ScheduledTask(task, [task % shop.machines], int(end - time), int(end))
        for task, (end, time) in enumerate(zip(ends.flat, shop.ticks.flat, strict=True))
    ]
    start = Solution(model.data(), hint)
    found = model.solve(time_limit=seconds, display=False, num_workers=1, initial_solution=start)
    if not found.best.tasks:
        return neh.cost
    sequence = np.argsort([task.start for task in found.best.tasks[:: shop.machines]])
    return min(neh.cost, evaluate(shop, sequence).cost)
