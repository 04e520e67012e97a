"""`python -m benchmarks [NAME ...]` prints Markdown. A missed target gives status 1."""

import argparse
import sys

from benchmarks import footprint, quality, speed

BENCHMARKS = {
    "pymoo": speed.against_pymoo,
    "scalar": speed.against_scalar_kernels,
    "history": speed.history_share,
    "growth": speed.growth,
    "stopping": footprint.stopping,
    "start-up": footprint.start_up,
    "memory": footprint.memory,
    "ablation": quality.against_greedy_with_ablation,
    "taillard": quality.all_taillard,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"{', '.join(BENCHMARKS)} (default: all)")
    names = parser.parse_args().names or list(BENCHMARKS)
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
