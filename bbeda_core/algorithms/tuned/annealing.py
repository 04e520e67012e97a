"""Simulated annealing for any cost: a job moves to one of many places, the better the likelier.

One scan gives the costs of all those places. The temperature adapts to keep a set share of moves
worsening, so it needs no knowledge of the cost's scale.
"""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.tuned.improver import Improver, Offspring
from bbeda_core.engine import Search
from bbeda_core.jit import Costs, Floats, Jobs, Rng, Times, inner_kernel, kernel, widened
from bbeda_core.problems.flowshop.kernels.general import PLACES, Shop
from bbeda_core.problems.flowshop.kernels.swaps import scan_swaps, swap_scratch
from bbeda_core.problems.function.kernels import Function
from bbeda_core.problems.insertion import copy_row, insertion_costs, move

_CURRENT, _BEST = range(2)
_ADAPTING = 0.02  # how much one move changes the temperature, at most
_NEGLIGIBLE = 12  # temperatures above the best place
_HOT, _COLD = 0.4, 0.03  # the share of worsening moves, at the start and at the end
_SWAPPING = 0.5  # the share of scans that swap, where they can
_FAR = 0.5  # the share of scans that are not around the job's own place


class MarkovChain(NamedTuple):
    sequences: Jobs  # the _CURRENT one, and the _BEST lately
    costs: Costs
    temperature: Floats  # [0]


class Annealing(Improver):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.relative_cost = search.evaluator.work
        self._chain: MarkovChain | None = None
        # A user's cost may depend on positions rather than on order, and swaps suit that.
        self._swaps = PLACES if isinstance(search.evaluator.data, Function) else 0
        self._partners = swap_scratch(search.evaluator.data)

    def advance(self, offspring: Offspring) -> Jobs:
        search = self.search
        if self._chain is None:
            sequences, costs = np.tile(search.population[0], (2, 1)), search.costs[[0, 0]]
            temperature = np.array([search.evaluator.scale / 10 or 1.0])
            self._chain = MarkovChain(sequences, costs, temperature)
        chain = self._chain
        chain.sequences[_BEST] = chain.sequences[_CURRENT]
        chain.costs[_BEST] = chain.costs[_CURRENT]
        harmful = _HOT * (_COLD / _HOT) ** search.progress
        if self._partners is not None:
            harmful /= 2  # Swaps change more than insertions do.
        settings = search.evaluator.data, chain, harmful, self._swaps, self._partners
        self._spend(lambda allowance: anneal(*settings, allowance, search.rng))
        return chain.sequences[_BEST]

    def costs_of(self, found: Jobs) -> Costs:
        assert self._chain
        return self._chain.costs[[_BEST]]


@kernel
def anneal(
    data: Any,
    chain: MarkovChain,
    harmful: float,
    swaps: int,
    partners: Times | None,
    allowance: int,
    rng: Rng,
) -> int:
    """Make steps of one scan and `swaps` single swaps. Return the evaluations spent."""
    jobs = chain.sequences.shape[1]
    chances = np.empty(min(PLACES, jobs))
    each = len(chances) + swaps
    for _ in range(allowance // each):
        before = chain.costs[_CURRENT]
        source, first = _choose_places(jobs, len(chances), rng)
        if partners is not None and rng.random() < _SWAPPING:
            moved = _exchange(data, chain, chances, source, first, partners, rng)
        else:
            moved = _reinsert(data, chain, chances, source, first, rng)
        # Moves of equal cost do not count, nor do those from a forbidden sequence.
        if (not moved or chain.costs[_CURRENT] != before) and before < np.inf:
            change = 1 + _ADAPTING * (harmful - (chain.costs[_CURRENT] > before))
            chain.temperature[0] = min(max(chain.temperature[0] * change, 1e-200), 1e200)
        for _ in range(swaps):
            _swap(data, chain, rng)
    return allowance - allowance % each


@inner_kernel
def _choose_places(jobs: int, places: int, rng: Rng) -> tuple[int, int]:
    """Draw the position of the job to move, and the first of the places that it may go to."""
    source = int(rng.random() * jobs)
    first = source - int(rng.random() * places)
    if rng.random() < _FAR:
        first = int(rng.random() * jobs) - places // 2
    return source, min(max(first, 0), jobs - places)


@inner_kernel
def _reinsert(
    data: Any, chain: MarkovChain, chances: Floats, source: int, first: int, rng: Rng
) -> bool:
    """Move the job to a place drawn by its cost. Return whether it moved."""
    sequence = chain.sequences[_CURRENT]
    last = len(sequence) - 1
    move(sequence, source, last)
    insertion_costs(data, sequence, last, widened(sequence[last]), first, first + len(chances))
    target, cost = _draw_place(data.scanned, chain, chances, source, first, rng)
    move(sequence, last, target)
    _accept(chain, cost)
    return target != source


@inner_kernel
def _exchange(
    shop: Shop,
    chain: MarkovChain,
    chances: Floats,
    source: int,
    first: int,
    partners: Times,
    rng: Rng,
) -> bool:
    """Swap the job with a partner drawn by the cost. Return whether it moved."""
    sequence = chain.sequences[_CURRENT]
    scan_swaps(shop, sequence, source, first, len(chances), partners)
    target, cost = _draw_place(shop.scanned, chain, chances, source, first, rng)
    sequence[source], sequence[target] = sequence[target], sequence[source]
    _accept(chain, cost)
    return target != source


@inner_kernel
def _draw_place(
    scanned: Costs, chain: MarkovChain, chances: Floats, source: int, first: int, rng: Rng
) -> tuple[int, Any]:
    """Draw a scanned place or the job's own, with Boltzmann weights. Return it and its cost."""
    cost, temperature, places = chain.costs[_CURRENT], chain.temperature[0], len(chances)
    least, total = cost, 0.0
    for place in range(first, first + places):
        least = min(least, scanned[place])
    for place in range(places):
        excess = (scanned[first + place] - least) / temperature
        total += np.exp(-excess) if excess < _NEGLIGIBLE else 0.0
        chances[place] = total
    if not first <= source < first + places:
        total += np.exp((least - cost) / temperature)
    draw = rng.random() * total
    for place in range(places):
        if draw < chances[place]:
            return first + place, scanned[first + place]
    return source, cost


@inner_kernel
def _swap(data: Any, chain: MarkovChain, rng: Rng) -> None:
    """Swap two random jobs, and undo that unless Metropolis's rule accepts it."""
    sequence = chain.sequences[_CURRENT]
    last = len(sequence) - 1
    one = int(rng.random() * (last + 1))
    other = (one + 1 + int(rng.random() * last)) % (last + 1)
    sequence[one], sequence[other] = sequence[other], sequence[one]
    insertion_costs(data, sequence, last, widened(sequence[last]), last, last + 1)
    new, old = data.scanned[last], chain.costs[_CURRENT]
    if new <= old or rng.random() < np.exp((old - new) / chain.temperature[0]):
        _accept(chain, new)
    else:
        sequence[one], sequence[other] = sequence[other], sequence[one]


@inner_kernel
def _accept(chain: MarkovChain, cost: Any) -> None:
    chain.costs[_CURRENT] = cost
    if cost < chain.costs[_BEST]:
        copy_row(chain, _CURRENT, _BEST)
