"""A permutation flow shop in PyJobShop, solved by CP-SAT. Building the model is off the clock."""

from itertools import pairwise, permutations

import numpy as np

from bbeda_core import Instance, Problem, evaluate, solve
from bbeda_core.problems.flowshop import shop_costs
from bbeda_core.problems.flowshop.schedule import Schedule


def pyjobshop(shop: Problem, seconds: float) -> float:
    """It is given NEH's schedule to start from, without which it finds none on the larger shops."""
    from pyjobshop import Model, ScheduledTask, Solution

    assert isinstance(shop, Instance)
    model, weights, setups = Model(), shop_costs.weights(shop).tolist(), shop.setup_matrix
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
