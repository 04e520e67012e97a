"""What a second core gives a sweep: the whole command, from its start to its last line."""

import json
import subprocess
import sys
from time import perf_counter

from benchmarks.report import Report

# Small instances, where threads alone gain nothing, and large ones with few, long runs.
SWEEPS = "ta011 --vary block_size=2:5", "ta081 --vary block_size=2:5"
_PROGRAM = "from bbeda_core.cli import main; raise SystemExit(main())"
_PILOT_SEEDS = 2


def two_against_one(seconds: float = 60) -> Report:
    rows, ratios = [], []
    for sweep in SWEEPS:
        pilot = _timed(sweep, _PILOT_SEEDS, 1)[1]  # It also compiles.
        seeds = max(1, round(seconds * _PILOT_SEEDS / sum(run["seconds"] for run in pilot)))
        (one, runs), (two, same_runs) = (_timed(sweep, seeds, cores) for cores in (1, 2))
        assert [run["sequence"] for run in runs] == [run["sequence"] for run in same_runs]
        ratios.append(one / two)
        rows.append(
            [f"`{sweep}`", f"{len(runs):,}", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]
        )
    columns = ["Sweep", "Runs", "One core, s", "Two cores, s", "Ratio"]
    return Report(columns, rows, "1.7 times", min(ratios) >= 1.7)


def _timed(sweep: str, seeds: int, cores: int) -> tuple[float, list[dict]]:
    words = f"sweep {sweep} --runs {seeds} --workers {cores} --json".split()
    began = perf_counter()
    done = subprocess.run([sys.executable, "-c", _PROGRAM, *words], capture_output=True, check=True)
    return perf_counter() - began, json.loads(done.stdout)["runs"]
