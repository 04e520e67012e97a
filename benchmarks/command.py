"""Measures the whole command: start-up, stopping, memory, and a second core. Needs Linux."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from statistics import median
from time import perf_counter, sleep

from benchmarks.report import Report

_PROGRAM = "from bbeda_core.cli import main; status = main()"
_BBEDA = [sys.executable, "-c", f"{_PROGRAM}; raise SystemExit(status)"]
_SOLVE = [*_BBEDA, "solve", "--json"]
# Small instances, where threads alone gain nothing, and large ones with few, long runs.
SWEEPS = "ta011 --vary block_size=2:5", "ta081 --vary block_size=2:5"
_PILOT_SEEDS = 2


def start_up() -> Report:
    """Time `bbeda solve` with an empty kernel cache, and then with a full one."""
    with tempfile.TemporaryDirectory() as empty_cache:
        first, *later = (_seconds(["ta001"], NUMBA_CACHE_DIR=empty_cache) for _ in range(6))
    return Report(
        ["Command", "First ever, s", "Kernels cached, s"],
        [["`bbeda solve ta001`", f"{first:.1f}", f"{median(later):.1f}"]],
        "under 30 s, and then about 2 s",
        first < 30 and median(later) < 2.5,
    )


def _seconds(words: list[str], **environment: str) -> float:
    began = perf_counter()
    subprocess.check_output([*_SOLVE, *words], env=os.environ | environment)
    return perf_counter() - began


def stopping() -> Report:
    """Measure how long a large run goes on past its time budget, and after Ctrl-C."""
    rows, waits = [], []
    for preset in ("paper", "graft", "tuned"):
        words = ["ta113", "--preset", preset, "--seconds"]  # `tuned` soon proves some others.
        overrun = json.loads(subprocess.check_output([*_SOLVE, *words, "2"]))["runs"][0]["seconds"]
        with subprocess.Popen(
            [*_SOLVE, *words, "600"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # A background job inherits an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as command:
            sleep(5)
            if command.poll() is not None:
                raise AssertionError("The run ended before Ctrl-C.")
            began = perf_counter()
            command.send_signal(signal.SIGINT)
            if not json.loads(command.communicate()[0])["runs"]:
                raise AssertionError("Ctrl-C lost the run.")
        waits += [overrun - 2, perf_counter() - began]
        rows.append([f"`{preset}`", *(f"{wait:.2f}" for wait in waits[-2:])])
    columns = ["500×20", "Past `--seconds 2`, s", "From Ctrl-C to the exit, s"]
    return Report(columns, rows, "about a second", max(waits) < 1.2)


def memory() -> Report:
    """Measure a large run's peak memory, at the default budget and at ten times that."""
    _seconds(["ta111", "--chromosomes", "200"])  # The compiler's memory is not the run's.
    default, tenfold = (_peak_megabytes(budget) for budget in (100_000, 1_000_000))
    return Report(
        ["500×20", "Default budget, MB", "Ten times the budget, MB"],
        [["`paper`", f"{default:.0f}", f"{tenfold:.0f}"]],
        "under 500 MB, and within 5% of that figure at ten times the budget",
        default < 500 and tenfold <= 1.05 * default,
    )


def _peak_megabytes(chromosomes: int) -> float:
    # Linux's own count for the new program; getrusage would include the parent's peak.
    program = f"{_PROGRAM}; print(open('/proc/self/status').read())"
    words = [
        sys.executable,
        "-c",
        program,
        "solve",
        "--json",
        "ta111",
        "--chromosomes",
        str(chromosomes),
    ]
    return int(subprocess.check_output(words).split(b"VmHWM:")[1].split()[0]) / 1024


def two_against_one(seconds: float = 60) -> Report:
    """Time a sweep of about so many seconds on one core, and then on two."""
    rows, ratios = [], []
    for sweep in SWEEPS:
        pilot = _timed_sweep(sweep, _PILOT_SEEDS, 1)[1]  # It also compiles.
        seeds = max(1, round(seconds * _PILOT_SEEDS / sum(run["seconds"] for run in pilot)))
        (one, runs), (two, same_runs) = (_timed_sweep(sweep, seeds, cores) for cores in (1, 2))
        assert [run["sequence"] for run in runs] == [run["sequence"] for run in same_runs]
        ratios.append(one / two)
        rows.append(
            [f"`{sweep}`", f"{len(runs):,}", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]
        )
    columns = ["Sweep", "Runs", "One core, s", "Two cores, s", "Ratio"]
    return Report(columns, rows, "1.7 times", min(ratios) >= 1.7)


def _timed_sweep(sweep: str, seeds: int, cores: int) -> tuple[float, list[dict]]:
    words = f"sweep {sweep} --runs {seeds} --workers {cores} --json".split()
    began = perf_counter()
    done = subprocess.run([*_BBEDA, *words], capture_output=True, check=True)
    return perf_counter() - began, json.loads(done.stdout)["runs"]
