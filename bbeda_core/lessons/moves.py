"""Reads the grafts and exchanges of a trace. As in `replay`, the engine has decided everything."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.algorithms.graft.generation import GraftTrace
from bbeda_core.algorithms.graft.moves import EXCHANGE, NO_CUT
from bbeda_core.jit import Floats
from bbeda_core.problems.problem import Problem

Link = tuple[int, int]


class Change(NamedTuple):
    """One sequence made of another."""

    problem: Problem
    parent: list[int]
    child: list[int]
    parent_cost: int
    child_cost: int

    @classmethod
    def of(cls, problem: Problem, parent: list[int], child: list[int]) -> "Change":
        return cls(problem, parent, child, problem.cost_of(parent), problem.cost_of(child))

    @property
    def gain(self) -> int:
        return self.parent_cost - self.child_cost

    @property
    def lost(self) -> dict[int, Link]:
        return _links_lacking(self.problem, self.parent, self.child)

    @property
    def made(self) -> dict[int, Link]:
        return _links_lacking(self.problem, self.child, self.parent)


class Graft(NamedTuple):
    change: Change
    block: list[int]  # as the archive holds it
    backwards: bool
    holes: dict[int, float]  # the chance of each, by its first position in the parent
    hole: int  # the one that was drawn


class Exchange(NamedTuple):
    change: Change
    chances: Floats  # of each cut, to be the first that is drawn
    cuts: list[int]  # three; or two, where the part between them is turned


def links(problem: Problem, sequence: Sequence[int]) -> dict[int, Link]:
    """Each pair of neighbours, by the cut that would part them. Cut k lies before position k."""
    closing = sequence[:1] if Topology.of(problem).closed else []
    return dict(enumerate(pairwise([*sequence, *closing]), 1))


def grafts(problem: Problem, trace: GraftTrace) -> list[Graft]:
    moves, found = trace.moves, []
    for row in np.flatnonzero(moves.blocks != EXCHANGE).tolist():
        change = _change(problem, trace, row)
        block = trace.archive.jobs_of(moves.blocks[row]).tolist()
        hole = change.parent.index(moves.anchors[row])
        if Topology.of(problem).closed:  # Undo the rotation that brought city 0 to the front.
            first = block[-1] if moves.backwards[row] else block[0]
            start = sum(job not in block for job in change.parent[:hole])
            turned = np.roll(change.child, start - change.child.index(first))
            change = change._replace(child=turned.tolist())
        weights = moves.weights[row, : problem.jobs]
        holes = {int(at): float(weights[at] / weights.sum()) for at in np.flatnonzero(weights)}
        found.append(Graft(change, block, bool(moves.backwards[row]), holes, hole))
    return found


def exchanges(problem: Problem, trace: GraftTrace) -> list[Exchange]:
    moves = trace.moves
    return [
        Exchange(
            _change(problem, trace, row),
            moves.weights[row] / moves.weights[row].sum(),
            [cut for cut in moves.cuts[row].tolist() if cut != NO_CUT],
        )
        for row in np.flatnonzero(moves.blocks == EXCHANGE).tolist()
    ]


def _change(problem: Problem, trace: GraftTrace, row: int) -> Change:
    moves = trace.moves
    parent, child = moves.parents[row].tolist(), moves.children[row].tolist()
    return Change(problem, parent, child, int(moves.parent_costs[row]), int(moves.costs[row]))


def _links_lacking(problem: Problem, sequence: list[int], other: list[int]) -> dict[int, Link]:
    held = set(links(problem, other).values())
    if Topology.of(problem).reversible:
        held |= {(right, left) for left, right in held}
    return {cut: link for cut, link in links(problem, sequence).items() if link not in held}
