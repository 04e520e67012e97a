"""What `bbeda solve` prints."""

from statistics import fmean
from typing import Any

from bbeda_core.engine.result import Result
from bbeda_core.experiments.batch import Outcome
from bbeda_core.export.schedule import lateness
from bbeda_core.problems import description
from bbeda_core.problems.flowshop.instance import Instance


def as_object(best: Result, outcomes: list[Outcome]) -> dict[str, Any]:
    """What only a shop has is null for a tour."""
    problem = best.instance
    shop = problem if isinstance(problem, Instance) else None
    return {
        "instance": problem.name,
        "jobs": problem.jobs,
        "machines": shop and shop.machines,
        "machine_names": shop and shop.machine_names,
        "objective": shop.objective if shop else "length",
        "best_known": problem.best_known,
        "lower_bound": best.lower_bound,
        "optimal": best.optimal,
        "runs": [
            {
                "seed": seed,
                "cost": problem.cost_in_units(cost),
                "makespan": shop and shop.makespan_of(sequence),
                "sequence": (sequence + 1).tolist(),
                "chromosomes": chromosomes,
                "evaluations": evaluations,
                "seconds": seconds,
            }
            for seed, cost, sequence, chromosomes, evaluations, seconds in outcomes
        ],
    }


def as_text(best: Result, setting: str, outcomes: list[Outcome]) -> str:
    problem = best.instance

    def gap(ticks: float) -> str:
        percent = problem.gap(problem.cost_in_units(ticks))
        return "" if percent is None else f" (gap {percent:.2f}%)"

    reference = description.reference(problem)
    if best.optimal:
        reference.pop("Lower bound", None)
    known = [f"{name.lower()} {cost}" for name, cost in reference.items()]
    lines = [", ".join([description.heading(problem), *known])]
    if machines := description.machines_used(problem):
        lines.append(f"Machines: {machines}")
    lines.append(setting)
    lines += [
        f"Seed {seed}: {problem.cost_name} {problem.format_cost(cost)}{gap(cost)}, "
        f"{chromosomes:,} chromosomes, {evaluations:,} evaluations, {seconds:.2f} s"
        for seed, cost, _, chromosomes, evaluations, seconds in outcomes
    ]
    least = best.history.latest.best
    if len(outcomes) > 1:
        mean = fmean(cost for _, cost, *_ in outcomes)
        lines.append(
            f"Mean: {problem.cost_in_units(mean):.{problem.cost_decimals + 1}f}{gap(mean)}"
        )
        lines.append(f"Best: {problem.format_cost(least)}{gap(least)}, seed {best.seed}")
    if best.optimal:
        proof = " The search proved it, and stopped there." if best.history.proven else ""
        lines.append(f"This is optimal: no sequence has a lower {problem.cost_name}.{proof}")
    if isinstance(problem, Instance):
        lines += _shop_lines(problem, best)
    lines.append("Sequence: " + ", ".join(problem.job_names[job] for job in best.sequence))
    return "\n".join(lines)


def _shop_lines(shop: Instance, best: Result) -> list[str]:
    lines = []
    if shop.objective != "makespan":
        lines.append(f"Its makespan: {description.number(best.makespan)}")
    if (late := lateness(shop, best.sequence)) is not None:
        each = [f"{shop.job_names[job]} by {shop.format_time(by)}" for job, by in late.items()]
        lines.append(f"Late: {description.some_of(each) or 'no job'}")
    return lines
