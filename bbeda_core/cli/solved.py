"""What `bbeda solve` prints."""

from statistics import fmean
from typing import Any

from bbeda_core.engine.result import Result
from bbeda_core.experiments.batch import Outcome
from bbeda_core.problems.description import machine_list, number, some_of
from bbeda_core.problems.flowshop.instance import as_shop


def as_object(best: Result, outcomes: list[Outcome]) -> dict[str, Any]:
    """Return the runs as the object that `--json` prints. A shop's keys are null for a tour."""
    problem = best.instance
    machines = problem.machine_names
    return {
        "instance": problem.name,
        "jobs": problem.jobs,
        "machines": len(machines) or None,
        "machine_names": machines or None,
        "objective": problem.options.get("objective", "length"),
        "best_known": problem.best_known,
        "lower_bound": best.lower_bound,
        "optimal": best.optimal,
        "runs": [
            {
                "seed": seed,
                "cost": problem.cost_in_units(cost),
                "makespan": problem.makespan_of(sequence) if machines else None,
                "sequence": (sequence + 1).tolist(),
                "chromosomes": chromosomes,
                "evaluations": evaluations,
                "seconds": seconds,
            }
            for seed, cost, sequence, chromosomes, evaluations, seconds in outcomes
        ],
    }


def as_text(best: Result, setting: str, outcomes: list[Outcome]) -> str:
    """Return the runs, and the best one's sequence, as lines for people."""
    problem = best.instance

    def gap(ticks: float) -> str:
        percent = problem.gap(problem.cost_in_units(ticks))
        return "" if percent is None else f" (gap {percent:.2f}%)"

    reference = problem.reference_costs()
    if best.optimal:
        reference.pop("Lower bound", None)
    known = [f"{name.lower()} {cost}" for name, cost in reference.items()]
    lines = [", ".join([problem.heading, *known])]
    if machines := machine_list(problem.machine_names):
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
    if (makespan := problem.sequence_facts(best.sequence).get("Makespan")) is not None:
        lines.append(f"Its makespan: {number(makespan)}")
    if (shop := as_shop(problem)) and (late := shop.lateness(best.sequence)) is not None:
        each = [f"{shop.job_names[job]} by {shop.format_time(by)}" for job, by in late.items()]
        lines.append(f"Late: {some_of(each) or 'no job'}")
    lines.append("Sequence: " + ", ".join(problem.job_names[job] for job in best.sequence))
    return "\n".join(lines)
