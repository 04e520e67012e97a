"""A generation of `mode=graft`. In the other modes, this class is the paper's BBEDA."""

import numpy as np

from bbeda_core.search.bbeda.blocks import Fate, Mining
from bbeda_core.search.bbeda.generation import BBEDA
from bbeda_core.search.bbeda.model import Wheel
from bbeda_core.search.graft.floating import mine_floating, tallied
from bbeda_core.search.graft.links import Shape
from bbeda_core.search.graft.moves import Moves, breed


class GraftingBBEDA(BBEDA):
    """Each member has one child, by a graft or an exchange, and the better of the two stays."""

    def _prepare(self) -> None:
        super()._prepare()
        self._shape = Shape.of(self.instance)
        self._grafting = False

    def _generation(self) -> None:
        if self._grafting != (self.params.mode == "graft"):
            self._grafting, self._archive_shape = not self._grafting, ()
            self._retired |= self.archive.clear(self.generation, Fate.RULE_CHANGED)
        if self._grafting:
            self._grafting_generation()
        else:
            super()._generation()

    def _grafting_generation(self) -> None:
        population, costs = self.population, self.costs
        wheel = self._learn(population[: self.params.elite_size])
        mining = self._mine(wheel) if self._mining_is_due() else None

        count = self._affordable(self.params.population)
        longest_segment = self._longest_segment(count)
        moves = self._breed(wheel, count)
        walks = None
        if longest_segment:
            walks = self._improve(moves.children, moves.costs, longest_segment)
        children, child_costs = (walks.sequences, walks.costs) if walks else moves[2:4]

        # A child displaces only its own parent, so the members stay unlike and have blocks to give.
        won = child_costs <= moves.parent_costs
        winners = np.where(won[:, None], children, moves.parents)
        winner_costs = np.minimum(child_costs, moves.parent_costs)
        finds, find_costs = self._further_finds(wheel, children, child_costs)
        pool = np.concatenate([winners, population[count:], finds])
        pool_costs = np.concatenate([winner_costs, costs[count:], find_costs])
        self._select(pool, pool_costs, wheel, mining, None, walks, moves)

    def _contest(self, wheel: Wheel) -> Mining:
        if not self._grafting:
            return super()._contest(wheel)
        return mine_floating(
            wheel, self._shape, self.archive, self.params, self.generation, self.rng
        )

    def _breed(self, wheel: Wheel, count: int) -> Moves:
        archive, params, members = self.archive, self.params, np.arange(count) % len(self.costs)
        parents, parent_costs = self.population[members], self.costs[members]
        blocks = archive.blocks.jobs, archive.blocks.lengths
        weights = np.zeros((count if self.tracing else 1, self.instance.jobs + 1))
        blind = params.block_source == "random"
        children, log = breed(
            wheel, self._shape, *blocks, params.graft_share, blind, parents, weights, self.rng
        )
        costs, grafted = self._evaluate(children), log[:, 0].copy()
        archive.usage = tallied(
            archive.usage, *blocks, self._shape, children, grafted, costs, parent_costs
        )
        anchors, backwards, cuts = log[:, 1], log[:, 2], log[:, 3:]
        return Moves(
            parents, parent_costs, children, costs, grafted, anchors, backwards, cuts, weights
        )
