"""The evaluator of a puzzle.

A penalty is the worst one, less what the sequence has right. So a card that a partial sequence
leaves out counts as wrong.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from bbeda_core.jit import Ints, Jobs, inner_kernel, kernel
from bbeda_core.problems.evaluator import Evaluator, evaluator_for
from bbeda_core.problems.insertion import insertion_costs
from bbeda_core.problems.puzzle.puzzle import Puzzle

_NO_CARD = -2  # as a rank: no card's rank is next to it


class Cards(NamedTuple):
    """The kernels' data for a puzzle."""

    ranks: Ints  # by card: its position in the hidden order
    offsets: Ints  # by rank: its position in its set
    by_position: bool
    set_size: int
    broken_set_penalty: int
    worst: int
    scanned: Ints


@evaluator_for.register(Puzzle)
class PuzzleEvaluator(Evaluator[Puzzle]):
    def _prepare(self) -> Cards:
        puzzle = self.problem
        return Cards(
            puzzle.ranks.copy(),
            np.arange(puzzle.jobs) % puzzle.set_size,
            puzzle.by_position,
            puzzle.set_size,
            puzzle.broken_set_penalty,
            puzzle.upper_bound,
            np.zeros(puzzle.jobs, np.int64),
        )

    def costs(self, sequences: Jobs) -> Ints:
        return _costs_of(self.data, sequences)

    def dummy_problem(self) -> Puzzle:
        return _dummy_puzzle()

    @property
    def work(self) -> int:
        return 3

    @property
    def scale(self) -> float:
        """One card or one link."""
        return 1.0


@cache
def _dummy_puzzle() -> Puzzle:
    return Puzzle("warm-up", "links", np.array([3, 0, 4, 2, 1]))


@kernel
def _costs_of(cards: Cards, sequences: Jobs) -> Ints:
    costs = np.empty(len(sequences), np.int64)
    for row in range(len(sequences)):
        costs[row] = _penalty_of(cards, sequences[row], sequences.shape[1])
    return costs


@inner_kernel
def _penalty_of(cards: Cards, sequence: Jobs, length: int) -> int:
    """Return the penalty of sequence[:length]."""
    penalty, left, links_in_a_row = cards.worst, _NO_CARD, 0
    for position in range(length):
        rank = cards.ranks[sequence[position]]
        if cards.by_position:
            penalty -= rank == position
        else:
            linked = _is_link(cards, left, rank)
            left, links_in_a_row = rank, (links_in_a_row + 1) * linked
            penalty -= linked + cards.broken_set_penalty * (links_in_a_row == cards.set_size - 1)
    return penalty


@inner_kernel
def _is_link(cards: Cards, left: int, right: int) -> bool:
    """Return whether the cards of these ranks follow each other in one set."""
    return right == left + 1 and bool(cards.offsets[right] > 0)


@inner_kernel
def _rank_at(cards: Cards, sequence: Jobs, length: int, position: int) -> int:
    return cards.ranks[sequence[position]] if 0 <= position < length else _NO_CARD


@inner_kernel
def _set_reward(
    cards: Cards, sequence: Jobs, length: int, rank: int, place: int, inserted: bool
) -> int:
    """Return what the card's set saves by being whole, if it is whole with the card at `place`.

    The card stands there already, or is `inserted` there.
    """
    if not cards.broken_set_penalty:
        return 0
    for distance in range(-cards.offsets[rank], cards.set_size - cards.offsets[rank]):
        position = place + distance - (inserted and distance > 0)
        if distance and _rank_at(cards, sequence, length, position) != rank + distance:
            return 0
    return cards.broken_set_penalty


@insertion_costs.register(Cards)
@inner_kernel
def _insertion_costs(
    cards: Cards, sequence: Jobs, length: int, job: int, first: int, stop: int
) -> None:
    if cards.by_position:
        _scan_places(cards, sequence, length, cards.ranks[job], first, stop)
    else:
        _scan_links(cards, sequence, length, cards.ranks[job], first, stop)


@inner_kernel
def _scan_places(
    cards: Cards, sequence: Jobs, length: int, rank: int, first: int, stop: int
) -> None:
    others = cards.worst  # their penalty, while those from `place` on are shifted by one
    for position in range(length):
        others -= cards.ranks[sequence[position]] == position + (position >= first)
    for place in range(first, stop):
        cards.scanned[place] = others - (rank == place)
        passed = _rank_at(cards, sequence, length, place)
        others += (passed == place + 1) - (passed == place)


@inner_kernel
def _scan_links(
    cards: Cards, sequence: Jobs, length: int, rank: int, first: int, stop: int
) -> None:
    without = _penalty_of(cards, sequence, length)
    left = _rank_at(cards, sequence, length, first - 1)
    for place in range(first, stop):
        right = _rank_at(cards, sequence, length, place)
        penalty = without
        if _is_link(cards, left, right):
            penalty += 1 + _set_reward(cards, sequence, length, right, place, False)
        links = int(_is_link(cards, left, rank)) + int(_is_link(cards, rank, right))
        if links:
            penalty -= links + _set_reward(cards, sequence, length, rank, place, True)
        cards.scanned[place], left = penalty, right
