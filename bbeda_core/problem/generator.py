"""Random shops, with times from 1 to 99, and random maps."""

import random
from math import prod
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.instance import Instance, check_size
from bbeda_core.problem.shop_rules import check_setup_count
from bbeda_core.problem.ticks import Ticks
from bbeda_core.problem.tour import Tour, check_cities

KINDS = {
    "uniform": "Every time is drawn from 1 to 99, as in Taillard's instances.",
    "job-correlated": "A job that is long on one machine is long on all of them.",
    "machine-correlated": "A machine that is slow for one job is slow for all of them.",
}
MAP_KINDS = {
    "uniform": "Cities lie anywhere in a square.",
    "clustered": "Cities lie in groups, and a short tour finishes one group before the next.",
}
MAX_SEED = 2**32 - 1
MAX_DRAWN = 999  # for a weight, a set-up or the changeover
MAP_SIDE = 1_000
TIGHTNESS, DUE_RANGE, CHANGEOVER = 0.3, 0.6, 50
_SPREAD = 10
_TRIES_FOR_A_CENTRE = 20


def generate(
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
    """Correlated times lie within 10 of a level drawn for their job or machine.

    With P the makespan's lower bound, releases lie from 0 to `release_range` × P. Due dates, made
    for tardiness or where `tightness` is given, lie around (1 − `tightness`) × P in a span of
    `due_range` × P, but never before a job could end. Weights and set-ups are drawn from 1 up.
    Each of these has its own random stream, so one more rule leaves the other numbers as they are.
    """
    check_size(jobs, machines)
    _check_request(kind, KINDS, seed)
    if tightness is None and objective == "tardiness":
        tightness = TIGHTNESS
    _check_within(1, Real, tightness=tightness or 0, release_range=release_range)
    _check_within(2, Real, due_range=due_range)
    _check_within(jobs, Integral, families=families)
    _check_within(
        MAX_DRAWN, Integral, heaviest=heaviest, longest_setup=longest_setup, changeover=changeover
    )

    def draws(part: str) -> _Draws:
        return _Draws(f"{part} {seed}")

    rules: dict[str, Any] = {}
    if families:
        groups = draws("families").groups(families, jobs)
        rules |= {"families": [f"F{group + 1}" for group in groups], "changeover": changeover}
    if longest_setup:
        shape = (machines if setups_by_machine else 1, jobs, jobs)
        check_setup_count(prod(shape))
        rules["setups"] = draws("setups").whole(1, longest_setup, *shape)
    shop = Instance("", _times(jobs, machines, seed, kind)).changed(**rules)
    bound = shop.lower_bound
    if release_range:
        rules["release"] = draws("release").whole(0, int(release_range * bound), jobs)
    if tightness is not None:
        first, last = (int((1 - tightness + side * due_range / 2) * bound) for side in (-1, 1))
        soonest = rules.get("release", 0) + shop.ticks.sum(axis=1)
        rules["due"] = np.maximum(draws("due").whole(first, last, jobs), soonest)
    if heaviest > 1:
        rules["weights"] = draws("weights").whole(1, heaviest, jobs)
    parts = [kind, f"{jobs}x{machines}", str(seed), *(r for r in rules if r != "changeover")]
    return shop.changed(objective=objective, no_wait=no_wait, **rules).replaced(
        name="-".join(parts)
    )


def generate_map(
    cities: int, seed: int = 1, kind: str = "uniform", clusters: int | None = None
) -> Tour:
    """Whole coordinates from 0 to 1,000. By default a cluster has about eight cities."""
    check_cities(cities)
    _check_request(kind, MAP_KINDS, seed)
    draws, name = _Draws(f"map {seed}"), f"{kind}-map-{cities}-{seed}"
    if kind == "uniform":
        return Tour(name, draws.whole(0, MAP_SIDE, cities, 2).astype(np.float64))
    _check_within(cities, Integral, clusters=clusters or 0)
    count = clusters or max(1, round(cities / 8))
    reach, groups = 0.25 / count**0.5, draws.groups(count, cities)
    offsets = 2 * draws.shares(cities, 2) - 1
    points = reach + (1 - 2 * reach) * _far_apart(draws, count)[groups] + reach * offsets
    families = tuple(f"Cluster {group + 1}" for group in groups)
    return Tour(name, np.round(MAP_SIDE * points), families=families)


class _Draws:
    """Python promises the same `random()` for a seed in every version; NumPy does not."""

    def __init__(self, seed: int | str) -> None:
        self._stream = random.Random(seed)

    def shares(self, *shape: int) -> NDArray[np.float64]:
        return np.array([self._stream.random() for _ in range(prod(shape))]).reshape(shape)

    def whole(self, low: int, high: int, *shape: int) -> Ticks:
        return low + ((high - low + 1) * self.shares(*shape)).astype(np.int64)

    def groups(self, count: int, items: int) -> Ticks:
        """For each item its group. Groups are equally large, and not in the items' order."""
        return np.argsort(self.shares(items), kind="stable") % count


def _times(jobs: int, machines: int, seed: int, kind: str) -> Ticks:
    draw = _Draws(int(seed)).whole
    if kind == "uniform":
        return draw(1, 99, jobs, machines)
    shape = (jobs, 1) if kind == "job-correlated" else (1, machines)
    return draw(1 + _SPREAD, 99 - _SPREAD, *shape) + draw(-_SPREAD, _SPREAD, jobs, machines)


def _far_apart(draws: _Draws, count: int) -> NDArray[np.float64]:
    """Points in the unit square: each is the one of a few tries that is farthest from the rest."""
    centres = draws.shares(1, 2)
    while len(centres) < count:
        tries = draws.shares(_TRIES_FOR_A_CENTRE, 2)
        nearest = ((tries[:, None] - centres) ** 2).sum(axis=2).min(axis=1)
        centres = np.vstack([centres, tries[nearest.argmax()]])
    return centres


def _check_request(kind: str, kinds: dict[str, str], seed: int) -> None:
    if kind not in kinds:
        raise BBEDAError(f"There is no kind {kind!r}. Use one of: {', '.join(kinds)}.")
    if not 0 <= seed <= MAX_SEED:
        raise BBEDAError(f"A seed is a whole number from 0 to {MAX_SEED:,}, not {seed}.")


def _check_within(most: int, kind: type, **values: Any) -> None:
    for name, value in values.items():
        if not (isinstance(value, kind) and 0 <= value <= most):  # type: ignore[operator]
            noun = "a whole number" if kind is Integral else "a number"
            raise BBEDAError(f"{name} must be {noun} from 0 to {most:,}, not {value!r}.")
