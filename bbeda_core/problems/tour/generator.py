"""Random maps."""

from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from bbeda_core.problems.random_stream import RandomStream, check_request, check_within
from bbeda_core.problems.tour.tour import Tour, check_cities

MAP_KINDS = {
    "uniform": "Cities lie anywhere in a square.",
    "clustered": "Cities lie in groups, and a short tour finishes one group before the next.",
}
MAP_SIDE = 1_000
_TRIES_FOR_A_CENTRE = 20


def generate_map(
    cities: int, seed: int = 1, kind: str = "uniform", clusters: int | None = None
) -> Tour:
    """Return a random map with whole coordinates from 0 to 1,000.

    By default a cluster has about eight cities.
    """
    check_cities(cities)
    check_request(kind, MAP_KINDS, seed)
    draws, name = RandomStream(f"map {seed}"), f"{kind}-map-{cities}-{seed}"
    if kind == "uniform":
        return Tour(name, draws.integers(0, MAP_SIDE, cities, 2).astype(np.float64))
    check_within(cities, Integral, clusters=clusters or 0)
    count = clusters or max(1, round(cities / 8))
    reach, groups = 0.25 / count**0.5, draws.groups(count, cities)
    offsets = 2 * draws.uniform(cities, 2) - 1
    points = reach + (1 - 2 * reach) * _far_apart(draws, count)[groups] + reach * offsets
    families = tuple(f"Cluster {group + 1}" for group in groups)
    return Tour(name, np.round(MAP_SIDE * points), families=families)


def _far_apart(draws: RandomStream, count: int) -> NDArray[np.float64]:
    """Draw points in the unit square, each the farthest from the rest among a few tries."""
    centres = draws.uniform(1, 2)
    while len(centres) < count:
        tries = draws.uniform(_TRIES_FOR_A_CENTRE, 2)
        nearest = ((tries[:, None] - centres) ** 2).sum(axis=2).min(axis=1)
        centres = np.vstack([centres, tries[nearest.argmax()]])
    return centres
