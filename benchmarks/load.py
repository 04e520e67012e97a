"""A load test of one server: `python -m benchmarks.load`. A missed target gives status 1.

In each round new visitors open a mix of problems, each with a seed of their own. All turn a control
at the same moment, and then each turns another. All press Run at the same moment; each pauses, and
runs on to the end. Each then starts again, turns two controls during that run, waits for the
verdict, and closes the tab. The controls and their values are random, so few previews are cached.
"""

import argparse
import asyncio
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from urllib.parse import urlencode

import numpy as np
import psutil

from bbeda_core import Params, load_instance, solve
from benchmarks.websocket_client import WebSocketClient, open_tab

# As URL keys. The visitors get these in rotation.
PROBLEMS = (
    {"instance": "ta030"},
    {"instance": "ta030", "objective": "flowtime"},
    {"instance": "joinery"},
    {"instance": "paintshop"},
    {"instance": "cannery"},
    {"instance": "valleys"},
)
TURNS: dict[str, Sequence[str | int]] = {
    "mode": ("AC2", "mixed"),
    "local_search": ("none",),
    "block_size": (2, 4, 5, 6),
    "mining_threshold": (0, 2, 4, 10, 15),
}
LATENCY_TARGET_SECONDS, MEMORY_TARGET_MB = 2.0, 2048
GROWTH_ALLOWED = 1.05  # from the second round to the last; the first fills caches
_GRACE_SECONDS = 2


@dataclass
class Round:
    """The measurements of one round of visitors."""

    latencies: list[float] = field(default_factory=list)
    verdict_waits: list[float] = field(default_factory=list)  # after a visitor's last turn
    right: int = 0
    polls: int = 0
    peak_mb: float = 0
    after_mb: float = 0


@contextmanager
def shared_server() -> Iterator[tuple[psutil.Process, str]]:
    """Start `bbeda --host` on loopback, and yield it and its URL once its kernels are compiled."""
    command = [sys.executable, "-c", "import bbeda_core.cli as cli; cli.main()", "--no-browser"]
    command += ["--host", "127.0.0.1", "--grace-seconds", str(_GRACE_SECONDS)]
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"BBEDA_HOME": home}
        server = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        try:
            said = ""
            for line in server.stdout or ():
                said += line
                if "compiled" in line:
                    break
            if not (url := re.search(r"http://\S+", said)):
                sys.exit("The server did not start.")
            yield psutil.Process(server.pid), url[0]
        finally:
            server.terminate()
            server.communicate()


def problem_for(seed: int) -> dict[str, str]:
    return PROBLEMS[(seed - 1) % len(PROBLEMS)]


def turns_of(seed: int) -> list[tuple[str, str | int]]:
    """Return a visitor's four turns, each as a parameter and a value that it does not have yet."""
    rng = random.Random(seed)
    return [(name, rng.choice(TURNS[name])) for name in rng.sample(list(TURNS), 4)]


def metrics_alone(seed: int) -> dict[str, str]:
    """Return the last cost and generation of that visitor's first run, made without a server."""
    link = problem_for(seed)
    instance = load_instance(link["instance"], objective=link.get("objective"))
    last = solve(instance, Params().changed(dict(turns_of(seed)[:2])), seed=seed).history.latest
    return {"best": instance.format_cost(last.best), "generation": f"{last.generation:,}"}


async def turn(tab: WebSocketClient, name: str, value: str | int) -> float:
    """Turn a control, and return the seconds until the whole page has been drawn again."""
    began, pages = time.perf_counter(), tab.pages
    await tab.turn(f"setting-{name}", value)
    await tab.drawn(lambda: tab.pages > pages)
    return time.perf_counter() - began


async def press(tab: WebSocketClient, label: str, state: str) -> float:
    """Click a button, and return the seconds until the page shows that state, or "finished"."""
    began = time.perf_counter()
    await tab.click(label)
    await tab.drawn(lambda: tab.metrics["state"] in (state, "finished"))
    return time.perf_counter() - began


async def visit(url: str, seed: int, together: asyncio.Barrier, into: Round) -> dict[str, str]:
    rng, turns, note = random.Random(seed), turns_of(seed), into.latencies.append
    async with open_tab(url, urlencode(problem_for(seed) | {"seed": str(seed)})) as tab:
        await together.wait()
        note(await turn(tab, *turns[0]))
        await asyncio.sleep(rng.uniform(2, 8))
        note(await turn(tab, *turns[1]))

        await together.wait()
        note(await press(tab, "Run", "running"))
        await asyncio.sleep(rng.uniform(2, 8))
        if tab.metrics["state"] == "running":
            note(await press(tab, "Pause", "paused"))
        if tab.metrics["state"] == "paused":
            await asyncio.sleep(rng.uniform(1, 3))
            note(await press(tab, "Run", "running"))
        if tab.metrics["state"] != "finished":
            await tab.drawn(lambda: tab.metrics["state"] == "finished")
        first_run = tab.metrics

        note(await press(tab, "Run", "running"))
        for name, value in turns[2:]:
            await asyncio.sleep(rng.uniform(2, 5))
            began, tab.verdict = time.perf_counter(), ""
            note(await turn(tab, name, value))
        while "Running" in tab.verdict:
            await asyncio.sleep(0.1)
        if tab.verdict:  # A slow setting offers a button in its place.
            into.verdict_waits.append(time.perf_counter() - began)
        into.polls += tab.polls
        return first_run


async def one_round(server: psutil.Process, url: str, alone: dict[int, dict[str, str]]) -> Round:
    measured, together = Round(), asyncio.Barrier(len(alone))
    visits = asyncio.gather(*(visit(url, seed, together, measured) for seed in alone))
    while not visits.done():
        measured.peak_mb = max(measured.peak_mb, server.memory_info().rss / 2**20)
        await asyncio.wait([visits], timeout=0.2)
    for expected, shown in zip(alone.values(), visits.result(), strict=True):
        measured.right += expected.items() <= shown.items()
    await asyncio.sleep(_GRACE_SECONDS + 4)
    measured.after_mb = server.memory_info().rss / 2**20
    return measured


def verdicts(rounds: list[Round], visitors: int) -> dict[str, bool]:
    """Return a statement for each target, and whether the target is met."""
    right, runs = sum(each.right for each in rounds), visitors * len(rounds)
    latencies = [seconds for each in rounds for seconds in each.latencies]
    latency, peak = np.percentile(latencies, 95), max(each.peak_mb for each in rounds)
    found = {
        f"{right} of {runs} runs gave the result that their seed gives alone": right == runs,
        f"95% of {len(latencies)} clicks took under {latency:.2f} s "
        f"(target {LATENCY_TARGET_SECONDS:g} s)": bool(latency < LATENCY_TARGET_SECONDS),
        f"Peak memory {peak:.0f} MB (target {MEMORY_TARGET_MB} MB)": peak < MEMORY_TARGET_MB,
    }
    if len(rounds) > 2:
        second, last = rounds[1].after_mb, rounds[-1].after_mb
        growth = f"Memory after round 2: {second:.0f} MB, after the last: {last:.0f} MB"
        found[f"{growth} (target: at most {GROWTH_ALLOWED - 1:.0%} more)"] = (
            last <= GROWTH_ALLOWED * second
        )
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--patience", type=float, default=300, help="seconds allowed per round")
    arguments = parser.parse_args()
    rounds: list[Round] = []
    # First, so that the server finds every kernel on disk, as it would on the day of a class.
    seeds = np.arange(1, arguments.rounds * arguments.visitors + 1).reshape(arguments.rounds, -1)
    expected = [{seed: metrics_alone(seed) for seed in row} for row in seeds.tolist()]
    with shared_server() as (server, url):
        print("round  right  click s: median   95%   max  polls  wall s  CPU s  peak MB  after MB")
        for number, alone in enumerate(expected, 1):
            began, cpu = time.perf_counter(), sum(server.cpu_times()[:2])
            try:
                done = asyncio.run(
                    asyncio.wait_for(one_round(server, url, alone), arguments.patience)
                )
            except TimeoutError:
                sys.exit(f"Round {number} did not end within {arguments.patience:g} s.")
            rounds.append(done)
            median, high, most = np.percentile(done.latencies, [50, 95, 100])
            print(
                f"{number:5} {done.right:6} {median:16.2f} {high:5.2f} {most:5.2f} {done.polls:6} "
                f"{time.perf_counter() - began:7.0f} {sum(server.cpu_times()[:2]) - cpu:6.1f} "
                f"{done.peak_mb:8.0f} {done.after_mb:9.0f}",
                flush=True,
            )
    if waits := [seconds for each in rounds for seconds in each.verdict_waits]:
        median, high = np.percentile(waits, [50, 95])
        print(f"{len(waits)} verdicts took {median:.1f} s in the median, and 95% {high:.1f} s.")
    found = verdicts(rounds, arguments.visitors)
    for statement, met in found.items():
        print("met   " if met else "MISSED", statement)
    return 0 if all(found.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
