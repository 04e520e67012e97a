"""`python -m benchmarks [NAME ...]` prints Markdown. A missed target gives status 1."""

import argparse
import sys

from benchmarks import baselines, blocks, command, comparisons, quality, speed, verdict

TUNED = {
    "taillard": quality.makespan,
    "vrf": quality.vrf,
    "flow-time": quality.flow_time,
    "no-wait": quality.no_wait,
    "tours": quality.tours,
    "solvers": comparisons.against_other_solvers,
    "ablation": comparisons.ablation,
}
BENCHMARKS = {
    "costs": speed.every_cost,
    "pymoo": speed.against_pymoo,
    "scalar": speed.against_scalar_kernels,
    "history": speed.history_share,
    "growth": speed.growth,
    "verdict": verdict.after_a_click,
    "cores": command.two_against_one,
    "stopping": command.stopping,
    "start-up": command.start_up,
    "memory": command.memory,
    **TUNED,
    "graft": blocks.targets,
    "annealing": blocks.against_annealing,
    "blocks": blocks.problem_by_model,
    "knobs": blocks.knobs,
    "algorithms": baselines.algorithm_by_problem,
    "later-edas": baselines.later_edas,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    choices = f"{', '.join(BENCHMARKS)}; tuned is {', '.join(TUNED)} (default: all)"
    parser.add_argument("names", nargs="*", help=choices)
    words = parser.parse_args().names or list(BENCHMARKS)
    names = [name for word in words for name in (TUNED if word == "tuned" else [word])]
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)!r}")
    missed = []
    for name in names:
        report = BENCHMARKS[name]()
        print(f"## {name}\n\n{report}\n", flush=True)
        missed += [] if report.met else [name]
    print(f"Missed: {', '.join(missed)}" if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
