"""Random shops, with times from 1 to 99."""

from math import prod
from numbers import Integral, Real
from typing import Any

import numpy as np

from bbeda_core.problems.flowshop.instance import Instance
from bbeda_core.problems.flowshop.shop_data import check_setup_count, check_size
from bbeda_core.problems.random_stream import RandomStream, check_request, check_within
from bbeda_core.problems.ticks import Ticks

KINDS = {
    "uniform": "Every time is drawn from 1 to 99, as in Taillard's instances.",
    "job-correlated": "A job that is long on one machine is long on all of them.",
    "machine-correlated": "A machine that is slow for one job is slow for all of them.",
}
MAX_DRAWN = 999  # for a weight, a set-up or the changeover
TIGHTNESS, DUE_RANGE, CHANGEOVER = 0.3, 0.6, 50
_SPREAD = 10


def generate_shop(
    jobs: int,
    machines: int,
    seed: int = 1,
    kind: str = "uniform",
    *,
    objective: str = "makespan",
    no_wait: bool = False,
    tightness: float | None = None,
    due_range: float = DUE_RANGE,
    heaviest: int = 1,
    release_range: float = 0,
    longest_setup: int = 0,
    setups_by_machine: bool = False,
    families: int = 0,
    changeover: int = CHANGEOVER,
) -> Instance:
    """Return a random shop. Correlated times lie within 10 of a level for their job or machine.

    With P the makespan's lower bound, releases lie from 0 to `release_range` × P. Due dates, made
    for tardiness or where `tightness` is given, lie around (1 − `tightness`) × P in a span of
    `due_range` × P, but never before a job could end. Weights and set-ups are drawn from 1 up.
    Each of these has its own random stream, so one more rule leaves the other numbers as they are.
    """
    check_size(jobs, machines)
    check_request(kind, KINDS, seed)
    if tightness is None and objective == "tardiness":
        tightness = TIGHTNESS
    check_within(1, Real, tightness=tightness or 0, release_range=release_range)
    check_within(2, Real, due_range=due_range)
    check_within(jobs, Integral, families=families)
    check_within(
        MAX_DRAWN, Integral, heaviest=heaviest, longest_setup=longest_setup, changeover=changeover
    )

    def draws(part: str) -> RandomStream:
        return RandomStream(f"{part} {seed}")

    rules: dict[str, Any] = {}
    if families:
        groups = draws("families").groups(families, jobs)
        rules |= {"families": [f"F{group + 1}" for group in groups], "changeover": changeover}
    if longest_setup:
        shape = (machines if setups_by_machine else 1, jobs, jobs)
        check_setup_count(prod(shape))
        rules["setups"] = draws("setups").integers(1, longest_setup, *shape)
    shop = Instance("", _times(jobs, machines, seed, kind)).changed(**rules)
    bound = shop.lower_bound
    if release_range:
        rules["release"] = draws("release").integers(0, int(release_range * bound), jobs)
    if tightness is not None:
        first, last = (int((1 - tightness + side * due_range / 2) * bound) for side in (-1, 1))
        soonest = rules.get("release", 0) + shop.ticks.sum(axis=1)
        rules["due"] = np.maximum(draws("due").integers(first, last, jobs), soonest)
    if heaviest > 1:
        rules["weights"] = draws("weights").integers(1, heaviest, jobs)
    parts = [kind, f"{jobs}x{machines}", str(seed), *(r for r in rules if r != "changeover")]
    shop = shop.changed(objective=objective, no_wait=no_wait, **rules)
    return shop.replaced(name="-".join(parts))


def taillard_times(jobs: int, machines: int, seed: int) -> Ticks:
    """Return the times of Taillard's (1993) generator: 1 to 99, drawn machine by machine."""
    modulus = 2**31 - 1
    times = []
    for _ in range(jobs * machines):
        seed = 16807 * seed % modulus
        times.append(1 + 99 * seed // modulus)
    return np.array(times, dtype=np.int64).reshape(machines, jobs).T


def _times(jobs: int, machines: int, seed: int, kind: str) -> Ticks:
    draw = RandomStream(int(seed)).integers
    if kind == "uniform":
        return draw(1, 99, jobs, machines)
    shape = (jobs, 1) if kind == "job-correlated" else (1, machines)
    return draw(1 + _SPREAD, 99 - _SPREAD, *shape) + draw(-_SPREAD, _SPREAD, jobs, machines)
