"""Permutation GOMEA (Bosman, Luong and Thierens 2016), with its linkage tree.

From their paper: the keys, the linkage tree, mixing, squeezing, forced improvement, and the
interleaved populations of 1, 2, 4, ... members. Our reading: a population ends when its members are
equally good or a larger one has a better mean; a copy that leaves the order as it was costs no
evaluation; and all members mix side by side, with donors as they were at the start.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import log10
from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.baselines.parameters import shared
from bbeda_core.algorithms.baselines.quantised import QUANTISED_MATRIX, quantise
from bbeda_core.algorithms.baselines.replacement import Generational
from bbeda_core.engine import AUTO, Family, ModelArray, Parameter, Params, declare
from bbeda_core.jit import Costs, Floats, Ints, Jobs, kernel

_EVALUATIONS_IN_A_STEP = 100
_MOST_MEMBERS, _MOST_KEYS = 2**15, 4_000_000  # in one population
MODEL_ARRAYS = {
    "leaves": ModelArray("<i2", is_sequence=True),  # with every group of the tree side by side
    "joins": ModelArray("<f4", high=1),  # the linkage at which a leaf joins the one before it
    "linkage": QUANTISED_MATRIX,  # [leaf, leaf]
}


class LinkageTree(NamedTuple):
    """The model: jobs that keep their order and stay close, joined into a tree of groups."""

    leaves: Jobs  # the jobs, with every group side by side
    joins: Floats  # the mean linkage of the two groups that meet just before each leaf
    groups: Ints  # [group, first leaf or end]; all but the root


def linkage(keys: Floats, before: Ints) -> Floats:
    """Return (1 - entropy of who is first) * (1 - mean squared distance) for each pair.

    `keys` is [member, job], and `before` is what `count_before` made of them.
    """
    size = len(keys)
    share = np.arange(size + 1) / size
    bits = -share * np.log2(np.maximum(share, 1e-300))
    products = keys.T @ keys / size
    squares = products.diagonal()
    linked: Floats = (1 - bits - bits[::-1])[before] * (
        1 - squares - squares[:, None] + 2 * products
    )
    return linked.clip(0, 1)


@kernel
def count_before(keys: Floats, before: Ints) -> None:
    """Add to before[job, other] the members in which the job comes first."""
    for member in range(len(keys)):
        for job in range(keys.shape[1]):
            key = keys[member, job]
            for other in range(keys.shape[1]):
                before[job, other] += key < keys[member, other]


def tree_of(linked: Floats) -> LinkageTree:
    """Cluster two or more jobs by average linkage."""
    from scipy.cluster import hierarchy  # Slow to import.
    from scipy.spatial.distance import squareform

    merges = hierarchy.linkage(1 - squareform(linked, checks=False), "average")
    jobs = len(linked)
    sizes = [1] * jobs + merges[:, 3].astype(int).tolist()
    firsts, joins = [0] * len(sizes), np.zeros(jobs)
    for node, (left, right, distance, _) in reversed(list(enumerate(merges.tolist(), jobs))):
        firsts[int(left)] = firsts[node]
        firsts[int(right)] = seam = firsts[node] + sizes[int(left)]
        joins[seam] = 1 - distance
    groups = np.column_stack([firsts, np.add(firsts, sizes)])[:-1]
    return LinkageTree(np.argsort(firsts[:jobs]).astype(np.int16), joins.clip(0, 1), groups)


@dataclass(eq=False)
class _Population:
    orders: Jobs
    costs: Costs
    age: int = 0
    stalled: int = 0  # generations in which the best of the run did not improve

    @property
    def converged(self) -> bool:
        return bool(self.costs.min() == self.costs.max())


class GOMEA(Generational):
    """Gene-pool optimal mixing. Its generations are long, so a step is a part of one."""

    name = "gomea"
    label = "GOMEA"
    summary = "Learns a tree of linked jobs, and copies each group between members while it helps."
    family = Family.BLOCKS
    views = ("tree", "linkage")
    # fmt: off
    parameters = shared(population=1) | declare(
        interleaving=Parameter(
            AUTO, "Interleaving",
            "Generations of each population to one of the next, twice as large; 0 runs just one.",
            own_default=4, high=100, whole=True, usual=(0, 8)),
        squeeze_rate=Parameter(
            AUTO, "Squeeze rate",
            "The chance that copied jobs are moved together to a random place.",
            own_default=0.1, usual=(0, 0.5)),
    )
    # fmt: on
    model_arrays = MODEL_ARRAYS

    @classmethod
    def step_size(cls, params: Params) -> int:
        return _EVALUATIONS_IN_A_STEP

    def _initialise(self) -> None:
        first = self.first_sequences(max(self.params.population, len(self.start)))
        self._active = _Population(*self.evaluate_affordable(first))
        self.set_population(self._active.orders, self._active.costs)
        self._best, self._best_cost = self.population[0].copy(), self.costs[0]
        self.exhausted = self.instance.jobs == 1
        self._work = self._interleave()

    def _generation(self) -> None:
        enough = self.evaluations + min(_EVALUATIONS_IN_A_STEP, self._batch_size())
        for _ in self._work:
            if self.evaluations >= enough or not self.affordable(1) or self.must_stop():
                break
        orders, costs = self._active.orders, self._active.costs
        if self._best_cost < costs.min():  # It came from another population.
            orders, costs = np.vstack([orders, self._best]), np.append(costs, self._best_cost)
        self.set_population(orders, costs)
        self.evaluator.standardise(self.population)

    def _interleave(self) -> Iterator[None]:
        """Evolve the populations in turn, yielding wherever the run may pause or end."""
        living, level, size = [self._active], 0, self.params.population
        while True:
            turns = self.params.interleaving
            if level == len(living):
                doubled = min(2 * size, _MOST_MEMBERS, _MOST_KEYS // self.instance.jobs)
                size = max(doubled if turns else 0, self.params.population)
                fresh = self.rng.permuted(np.tile(self._best, (size, 1)), axis=1)
                living.append(_Population(*self._children(fresh.__getitem__, size)))
                self._note_best(living[-1].orders, living[-1].costs)
            self._active = members = living[level]
            yield
            if not members.converged:
                yield from self._evolve(members)
            if members.converged:
                del living[level]
                level = 0
                continue
            mean = members.costs.mean()
            living[:level] = [smaller for smaller in living[:level] if smaller.costs.mean() <= mean]
            level = 0 if not turns or members.age % turns else living.index(members) + 1

    def _evolve(self, members: _Population) -> Iterator[None]:
        """Run one generation of one population: learn the tree, mix, and force improvements."""
        (size, jobs), best_before = members.orders.shape, self._best_cost
        self.evaluator.standardise(members.orders)
        keys, before = self._fresh_keys(members.orders), np.zeros((jobs, jobs), np.int64)
        for first in range(0, size, self._batch_size()):
            count_before(keys[first : first + self._batch_size()], before)
            yield
        linked = linkage(keys, before)
        tree = tree_of(linked)
        quantised = quantise(linked[np.ix_(tree.leaves, tree.leaves)])
        self.state = {"leaves": tree.leaves, "joins": tree.joins.astype("f4"), "linkage": quantised}

        unmixed = members.orders.copy()
        yield from self._mix(members, keys, np.arange(size), keys.copy(), tree, False)
        stuck = members.stalled > 10 + 10 * int(log10(size))
        forced = np.flatnonzero(stuck | (members.orders == unmixed).all(axis=1))
        costs = members.costs[forced]
        yield from self._mix(members, keys, forced, self._fresh_keys(self._best[None]), tree, True)
        unimproved = forced[members.costs[forced] >= costs]
        members.orders[unimproved], members.costs[unimproved] = self._best, self._best_cost
        members.age += 1
        members.stalled = 0 if self._best_cost < best_before else members.stalled + 1

    def _mix(
        self,
        members: _Population,
        keys: Floats,
        rows: Ints,
        donors: Floats,
        tree: LinkageTree,
        forced: bool,
    ) -> Iterator[None]:
        """Let each row try a donor's keys for every group; if `forced`, until it first improves."""
        rng, batch = self.rng, self._batch_size()
        for part in (rows[first : first + batch] for first in range(0, len(rows), batch)):
            turns = rng.permuted(np.tile(np.arange(len(tree.groups)), (len(part), 1)), axis=1)
            for turn in range(len(tree.groups)):
                new_keys, orders, changed = mixed(
                    keys,
                    members.orders,
                    part,
                    donors,
                    tree.leaves,
                    tree.groups[turns[:, turn]],
                    self.params.squeeze_rate,
                    rng.random((len(part), 3)),
                )
                tried = changed.nonzero()[0]
                tried = tried[: self.affordable(len(tried))]
                if not len(tried):
                    continue
                costs, old = self.evaluate(orders[tried]), members.costs[part[tried]]
                kept = costs < old if forced else costs <= old
                won = tried[kept]
                if len(won):
                    winners = part[won]
                    keys[winners], members.orders[winners] = new_keys[won], orders[won]
                    members.costs[winners] = costs[kept]
                    self._note_best(members.orders, members.costs)
                    if forced:
                        part, turns = np.delete(part, won), np.delete(turns, won, axis=0)
                yield
                if not len(part):
                    break

    def _fresh_keys(self, orders: Jobs) -> Floats:
        keys = np.empty(orders.shape)
        np.put_along_axis(keys, orders, np.sort(self.rng.random(orders.shape), axis=1), axis=1)
        return keys

    def _note_best(self, orders: Jobs, costs: Costs) -> None:
        if costs[best := costs.argmin()] < self._best_cost:
            self._best, self._best_cost = orders[best].copy(), costs[best]


@kernel
def mixed(
    keys: Floats,
    orders: Jobs,
    rows: Ints,
    donors: Floats,
    leaves: Jobs,
    groups: Ints,
    squeeze_rate: float,
    draws: Floats,
) -> tuple[Floats, Jobs, Any]:
    """Give each row a donor's keys for one group. Return keys, orders, and which changed.

    Keys that leave the order as it was are kept at once.
    """
    count, jobs = len(rows), keys.shape[1]
    new_keys, new_orders = np.empty((count, jobs)), np.empty((count, jobs), np.int16)
    changed = np.empty(count, np.bool_)
    for index in range(count):
        row, donor = rows[index], donors[int(draws[index, 0] * len(donors))]
        key, order, group = new_keys[index], new_orders[index], groups[index]
        low, high, moved = 1.0, 0.0, False
        for job in range(jobs):
            key[job] = keys[row, job]
        for leaf in range(group[0], group[1]):
            copied = key[leaves[leaf]] = donor[leaves[leaf]]
            low, high = min(low, copied), max(high, copied)
        if draws[index, 1] < squeeze_rate:
            start = int(draws[index, 2] * jobs)
            for leaf in range(group[0], group[1]):
                within = (key[leaves[leaf]] - low) / (high - low) if high > low else 0.5
                key[leaves[leaf]] = (start + within) / jobs
        for position in range(jobs):  # An insertion sort, since little has moved.
            job, place = orders[row, position], position
            while place and key[order[place - 1]] > key[job]:
                order[place], place, moved = order[place - 1], place - 1, True
            order[place] = job
        changed[index] = moved
        for job in range(0 if moved else jobs):
            keys[row, job] = key[job]
    return new_keys, new_orders, changed
