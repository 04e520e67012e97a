"""`bbeda solve`: one or more runs on one instance."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from statistics import fmean
from typing import Any

from bbeda_core.cli import options
from bbeda_core.cli.output import json_text, say
from bbeda_core.engine import Params, Result, Search, algorithm_named
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.design import seeds_from
from bbeda_core.experiments.runner import Batch, RunOutcome
from bbeda_core.experiments.runtime_estimate import long_run_warning, warn_of_slow_calls
from bbeda_core.files import check_writable
from bbeda_core.problems.description import machine_list
from bbeda_core.problems.evaluation import parse_sequence
from bbeda_core.problems.problem import reference_costs
from bbeda_core.progress import progress_bar
from bbeda_core.storage.run_file import save_run

INTERRUPTED = 130
MAX_RUNS = 100_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="NAME_OR_FILE", help="such as ta030 or times.csv")
    options.add_instance_options(parser)
    options.add_setting_options(parser)
    parser.add_argument(
        "--at",
        action="append",
        default=[],
        metavar="GENERATION:KEY=VALUE",
        help="change a parameter from that generation on; may be repeated",
    )
    parser.add_argument(
        "--start",
        action="append",
        default=[],
        metavar="SEQUENCE",
        help="a sequence to start from: names or numbers from 1, joined by commas; may be repeated",
    )
    options.add_seed_options(parser, 1, "number of runs, which share the cores")
    options.add_budget_options(parser)
    parser.add_argument("--save", metavar="FILE", help="write the best run as a run file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    algorithm, params = algorithm_named(arguments.algorithm), options.params_from(arguments)
    instance = options.instance_from(arguments.instance, arguments)
    budget = options.budget_from(arguments, instance)
    start = [parse_sequence(instance, text) for text in arguments.start]
    changes = _changes(params, arguments.at)
    seeds = seeds_from(arguments.seed, arguments.runs, MAX_RUNS)
    warning = long_run_warning(instance, arguments.algorithm, params, budget)

    def new_search(seed: int) -> Search:
        search = algorithm(instance, params, budget, seed, start)
        if seed == seeds[0] and not warning:
            warn_of_slow_calls(search, say)
        return search

    batch = Batch(new_search, seeds, changes)
    if arguments.save is not None:
        check_writable(arguments.save)
    say(*instance.notices, warning)

    with progress_bar(instance.name, only_on_terminal=True) as show:
        best = batch.run(show)
    if batch.interrupted:
        say("Stopped early: this is the best so far.")
    if arguments.json:
        print(json_text(_as_object(best, batch.outcomes)))
    else:
        setting = arguments.algorithm
        if algorithm.parameters and not algorithm.definition:
            setting += f", preset {arguments.preset}"
        print(_as_text(best, f"{setting}, {budget}", batch.outcomes))
    if arguments.save is not None:
        save_run(best, arguments.save)
    return INTERRUPTED if batch.interrupted else 0


def _changes(params: Params, texts: Iterable[str]) -> dict[int, Params]:
    """Parse the `--at` options. Each builds on those of earlier generations."""
    assignments: dict[int, list[str]] = {}
    for text in texts:
        generation, _, assignment = text.partition(":")
        if not (generation.isdecimal() and len(generation) < 16 and int(generation) and assignment):
            raise BBEDAError(
                "Write --at as GENERATION:KEY=VALUE with a generation from 1, such as "
                f"20:block_size=4, not {text[:40]!r}."
            )
        assignments.setdefault(int(generation), []).append(assignment)
    changes = {}
    for first in sorted(assignments):
        params = changes[first] = options.with_assignments(params, assignments[first])
    return changes


def _as_object(best: Result, outcomes: list[RunOutcome]) -> dict[str, Any]:
    """Return the runs as the object that `--json` prints. A shop's keys are null for a tour."""
    problem = best.instance
    machines = problem.machine_names
    return {
        "instance": problem.name,
        "jobs": problem.jobs,
        "machines": len(machines) or None,
        "machine_names": machines or None,
        "objective": problem.objective,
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


def _as_text(best: Result, setting: str, outcomes: list[RunOutcome]) -> str:
    """Return the runs, and the best one's sequence, as lines for people."""
    problem = best.instance

    def gap(ticks: float) -> str:
        percent = problem.gap(problem.cost_in_units(ticks))
        return "" if percent is None else f" (gap {percent:.2f}%)"

    reference = reference_costs(problem)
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
        decimals = problem.cost_decimals + 1
        lines.append(f"Mean: {problem.cost_in_units(mean):.{decimals}f}{gap(mean)}")
        lines.append(f"Best: {problem.format_cost(least)}{gap(least)}, seed {best.seed}")
    if best.optimal:
        proof = " The search proved it, and stopped there." if best.history.proven else ""
        lines.append(f"This is optimal: no sequence has a lower {problem.cost_name}.{proof}")
    lines += problem.remarks_on(best.sequence)
    lines.append("Sequence: " + ", ".join(problem.job_names[job] for job in best.sequence))
    return "\n".join(lines)
