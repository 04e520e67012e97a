"""What the command costs a user: start-up, memory, and the wait for it to stop. Needs Linux."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from statistics import median
from time import perf_counter, sleep

from benchmarks.report import Report

_SOLVE = [sys.executable, "-c", "from bbeda_core.cli import main; main()", "solve", "--json"]


def start_up() -> Report:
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
    _seconds(["ta111", "--chromosomes", "200"])  # The compiler's memory is not the run's.
    default, tenfold = (_peak_megabytes(budget) for budget in (100_000, 1_000_000))
    return Report(
        ["500×20", "Default budget, MB", "Ten times the budget, MB"],
        [["`paper`", f"{default:.0f}", f"{tenfold:.0f}"]],
        "under 500 MB, and within 5% of that figure at ten times the budget",
        default < 500 and tenfold <= 1.05 * default,
    )


def _peak_megabytes(chromosomes: int) -> float:
    # The kernel's own count for the new program; getrusage would include the parent's peak.
    program = f"{_SOLVE[2]}; print(open('/proc/self/status').read())"
    words = [*_SOLVE[:2], program, *_SOLVE[3:], "ta111", "--chromosomes", str(chromosomes)]
    return int(subprocess.check_output(words).split(b"VmHWM:")[1].split()[0]) / 1024
