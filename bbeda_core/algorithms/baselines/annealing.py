"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983): one sequence, a random move at a time.

It knows nothing of a cost's scale, and spends no evaluation to learn it. The temperature falls
geometrically, and each worsening move corrects it a little, so that the wanted share of such moves
is accepted. Each kind of move is tried in proportion to how often it lately changed the cost.
"""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.baselines.moves import (
    KINDS,
    REVERSAL,
    SWAP,
    change_in_length,
    cost_after,
    draw_move,
    make_move,
    suitable_moves,
)
from bbeda_core.engine import AUTO, Parameter, Params, Search, declare
from bbeda_core.jit import Costs, Floats, Jobs, Rng, inner_kernel, kernel
from bbeda_core.problems.edge_costs import Edges
from bbeda_core.problems.insertion import copy_row
from bbeda_core.problems.problem import Problem

# By the moves that suit a problem: the acceptance at the start times the number of jobs, and the
# cooling factor. They were chosen on generated problems.
SCHEDULES = {KINDS: (2, 100), ("segment", "reversal"): (1, 20), ("segment",): (0.5, 100)}
GAIN = 0.07  # the most by which one move corrects the temperature, as a share of it
MEMORY = 0.99  # what is left of the counts of moves after a generation
CURRENT, BEST, FIRST_SAMPLE = range(3)
TRIED, ACCEPTED = range(2)
_SAMPLES = 10
_USUAL_MOVES = 100  # in a generation
_MOST_OPERATIONS_IN_A_STEP = 20_000_000  # some milliseconds
_ROUNDING_ERROR = 1e-14  # relative to a cost
_HOTTEST = 1e6  # relative to the latest rise in cost, so that a large penalty is soon forgotten


class Chain(NamedTuple):
    """The state of the Markov chain."""

    sequences: Jobs  # the CURRENT one, the BEST, and samples from the latest generation
    costs: Costs
    temperature: Floats  # [0]; it is 0 until the first worsening move
    counts: Floats  # [TRIED or ACCEPTED, kind of move]; the latter only if the cost changed


class SimulatedAnnealing(Search):
    """One move is an evaluation and a chromosome.

    The population, which only the charts read, is the best sequence and ten that the chain passed.
    """

    name = "sa"
    label = "Simulated annealing"
    summary = "Changes one sequence by random moves, and accepts ever fewer that make it worse."
    # fmt: off
    parameters = declare(
        acceptance=Parameter(
            AUTO, "Acceptance at start",
            "The temperature is set to accept this share of worsening moves; 0 is hill climbing.",
            own_default=AUTO, usual=(0.005, 0.5)),
        cooling_factor=Parameter(
            AUTO, "Cooling factor",
            "That share falls by this factor as the budget is spent; with 1 it stays.",
            own_default=AUTO, low=1, high=1_000_000, whole=True, usual=(5, 2_000)),
        moves=Parameter(
            AUTO, "Moves",
            "Shift a job or a segment, swap two jobs, or reverse a stretch; auto mixes what suits.",
            choices=(AUTO, *KINDS)),
    )
    # fmt: on

    @classmethod
    def resolved(cls, params: Params, problem: Problem) -> Params:
        """Fill in each AUTO from the problem's schedule. An `own_default` knows only its size."""
        accepted, factor = SCHEDULES[suitable_moves(problem)]
        acceptance = round(min(accepted / problem.jobs, 0.5), 4)
        own, params = {"acceptance": acceptance, "cooling_factor": factor}, cls.taken(params)
        left_open = {name: value for name, value in own.items() if getattr(params, name) == AUTO}
        return super().resolved(params.changed(left_open), problem)

    @classmethod
    def step_size(cls, params: Params) -> int:
        return _USUAL_MOVES

    def _prepare(self) -> None:
        self._acceptance = 0.0  # in the latest generation
        self._reversible, self._suitable = self.instance.reversible, suitable_moves(self.instance)

    def _initialise(self) -> None:
        self.populate(1)
        rows = [0] * (FIRST_SAMPLE + _SAMPLES)
        counts = np.zeros((2, len(KINDS)))
        self._chain = Chain(self.population[rows], self.costs[rows], np.zeros(1), counts)
        self.exhausted = self.instance.jobs == 1

    def _generation(self) -> None:
        chain, moves = self._chain, self.affordable(self._moves_in_a_generation())
        acceptance = self.params.acceptance / self.params.cooling_factor**self.progress
        chain.temperature[0] *= acceptance / self._acceptance if self._acceptance else 0
        self._acceptance = acceptance

        data = self.evaluator.data
        edges = data if isinstance(data, Edges) else None
        chain.counts[:] *= MEMORY
        success = (chain.counts[ACCEPTED] + 1) / (chain.counts[TRIED] + 1)
        kinds = self._suitable if self.params.moves == AUTO else (self.params.moves,)
        wheel = np.cumsum(success * [kind in kinds for kind in KINDS])
        anneal(data, edges, self._reversible, chain, moves, wheel, acceptance, GAIN, self.rng)

        self.chromosomes += moves
        self.evaluations += moves
        self.set_population(chain.sequences[BEST:], chain.costs[BEST:])
        self.evaluator.standardise(self.population)

    def _moves_in_a_generation(self) -> int:
        """Return 100, but fewer on a small budget, to cool in time, and more on a large one."""
        if self.budget.kind == "seconds":
            wanted = 1 + self.evaluations // 16
        else:
            total = int(self.budget.amount)
            wanted = max(min(1 + total // 20, _USUAL_MOVES), total // 1_000)
        longest = _MOST_OPERATIONS_IN_A_STEP // (self.instance.jobs * self.evaluator.work)
        return min(wanted, max(longest, _USUAL_MOVES))


@kernel
def anneal(
    data: Any,
    edges: Edges | None,
    reversible: bool,
    chain: Chain,
    moves: int,
    wheel: Floats,
    acceptance: float,
    gain: float,
    rng: Rng,
) -> None:
    """Try so many moves, and sample the chain at even intervals.

    `edges` is `data` again if the cost is a sum over edges. `wheel` has the cumulative weights of
    the kinds of move. With a `gain` of 0, the temperature is not corrected.
    """
    sequence, costs = chain.sequences[CURRENT], chain.costs
    for sample in range(_SAMPLES):
        for _ in range((moves + sample) // _SAMPLES):
            kind, spin = 0, rng.random() * wheel[-1]
            while spin >= wheel[kind]:
                kind += 1
            move = draw_move(kind, len(sequence), rng)
            if edges is not None and kind != SWAP and (kind != REVERSAL or reversible):
                cost = costs[CURRENT] + change_in_length(edges, sequence, move)
            else:
                cost = cost_after(data, sequence, move)
            chain.counts[TRIED, kind] += 1
            if _accepts(chain, cost, acceptance, gain, rng):
                make_move(sequence, move)
                chain.counts[ACCEPTED, kind] += cost != costs[CURRENT]
                costs[CURRENT] = cost
                if cost < costs[BEST]:
                    copy_row(chain, CURRENT, BEST)
        copy_row(chain, CURRENT, FIRST_SAMPLE + sample)


@inner_kernel
def _accepts(chain: Chain, cost: Any, acceptance: float, gain: float, rng: Rng) -> bool:
    """Apply Metropolis's rule to a move that leads to `cost`, and correct the temperature."""
    current = chain.costs[CURRENT]
    rise = cost - current
    if cost <= current or rise <= _ROUNDING_ERROR * abs(current):
        return True
    if rise == np.inf:
        return False
    temperature = min(chain.temperature[0] or acceptance * rise, _HOTTEST * rise)
    chance = np.exp(-rise / temperature)
    chain.temperature[0] = temperature * (1 + gain * (acceptance - chance))
    return bool(rng.random() < chance)
