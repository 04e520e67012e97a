"""`bbeda solve`: one or more runs on one instance."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from functools import partial
from statistics import fmean
from typing import Any

from bbeda_core.cli import options
from bbeda_core.errors import BBEDAError
from bbeda_core.files import check_writable
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import load_instance
from bbeda_core.search.algorithms import algorithm_named
from bbeda_core.search.batch import Batch, Outcome
from bbeda_core.search.params import Params
from bbeda_core.search.progress import progress_bar
from bbeda_core.search.run_file import save_run
from bbeda_core.search.stop import Budget

INTERRUPTED = 130


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("instance", metavar="NAME_OR_FILE", help="such as ta030 or times.csv")
    parser.add_argument("--rows", choices=("jobs", "machines"), help="what the file's rows are")
    parser.add_argument("--index", type=int, metavar="K", help="which of the file's instances")
    options.add_setting_options(parser)
    parser.add_argument(
        "--at",
        action="append",
        default=[],
        metavar="GENERATION:KEY=VALUE",
        help="change a parameter from that generation on; may be repeated",
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="S", help="seeds are S, S+1, ... (default 1)"
    )
    parser.add_argument("--runs", type=int, default=1, metavar="N", help="they share the cores")
    options.add_budget_options(parser)
    parser.add_argument("--save", metavar="FILE", help="write the best run as a run file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> int:
    algorithm, params = algorithm_named(arguments.algorithm), options.params_from(arguments)
    instance = load_instance(arguments.instance, rows=arguments.rows, index=arguments.index)
    budget = options.budget_from(arguments) or Budget.default(instance)
    batch = Batch(
        partial(algorithm, instance, params, budget),
        arguments.seed,
        arguments.runs,
        _changes(params, arguments.at),
    )
    if arguments.save is not None:
        check_writable(arguments.save)
    for notice in instance.notices:
        print(notice, file=sys.stderr)

    with progress_bar(instance.name, only_on_terminal=True) as show:
        best = batch.run(show)
    if batch.interrupted:
        print("Stopped early: this is the best so far.", file=sys.stderr)
    if arguments.json:
        print(json.dumps(_as_object(instance, batch.outcomes)))
    else:
        setting = arguments.algorithm
        if algorithm.parameters:
            setting += f", preset {arguments.preset}"
        print(_as_text(instance, f"{setting}, {budget}", batch.outcomes))
    if arguments.save is not None:
        save_run(best, arguments.save)
    return INTERRUPTED if batch.interrupted else 0


def _changes(params: Params, texts: Iterable[str]) -> dict[int, Params]:
    """Each `--at` builds on those of earlier generations."""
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
        params = changes[first] = params.changed(options.assignments(assignments[first]))
    return changes


def _as_object(instance: Instance, outcomes: list[Outcome]) -> dict[str, Any]:
    return {
        "instance": instance.name,
        "jobs": instance.jobs,
        "machines": instance.machines,
        "best_known": instance.best_known,
        "runs": [
            {
                "seed": outcome.seed,
                "makespan": instance.in_units(outcome.makespan),
                "sequence": (outcome.sequence + 1).tolist(),
                "chromosomes": outcome.chromosomes,
                "evaluations": outcome.evaluations,
                "seconds": outcome.seconds,
            }
            for outcome in outcomes
        ],
    }


def _as_text(instance: Instance, setting: str, outcomes: list[Outcome]) -> str:
    def gap(ticks: float) -> str:
        percent = instance.gap(instance.in_units(ticks))
        return "" if percent is None else f" (gap {percent:.2f}%)"

    heading = f"{instance.name}: {instance.jobs} jobs, {instance.machines} machines"
    if instance.best_known is not None:
        heading += f", {'optimum' if instance.proven_optimal else 'best known'} "
        heading += str(instance.best_known)
    lines = [heading, setting]
    lines += [
        f"Seed {seed}: makespan {instance.format_time(makespan)}{gap(makespan)}, "
        f"{chromosomes:,} chromosomes, {evaluations:,} evaluations, {seconds:.2f} s"
        for seed, makespan, _, chromosomes, evaluations, seconds in outcomes
    ]
    best = min(outcomes, key=lambda outcome: outcome.makespan)
    if len(outcomes) > 1:
        mean = fmean(outcome.makespan for outcome in outcomes)
        lines.append(f"Mean: {instance.in_units(mean):.{instance.decimals + 1}f}{gap(mean)}")
        lines.append(
            f"Best: {instance.format_time(best.makespan)}{gap(best.makespan)}, seed {best.seed}"
        )
    lines.append("Sequence: " + ", ".join(instance.job_names[job] for job in best.sequence))
    return "\n".join(lines)
