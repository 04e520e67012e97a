"""What is known to be right in a puzzle, so that pages can judge a block without knowing kinds."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import perm

import numpy as np
from numpy.typing import NDArray

from bbeda_core.problems.problem import Problem
from bbeda_core.problems.puzzle.puzzle import Puzzle, as_puzzle


@dataclass(frozen=True)
class KnownAnswer:
    """Judges blocks. One is right if some optimal sequence has its cards in a row, in that order.

    It must also start where that sequence has it only if the penalty counts positions. Elsewhere
    its links are worth as much at any position.
    """

    _puzzle: Puzzle

    @property
    def order(self) -> NDArray[np.int64]:
        """The hidden order: an optimal sequence, in which the cards' names are sorted."""
        return self._puzzle.order

    @property
    def meaning(self) -> str:
        """When a block is right, as words that go on from "A block is right if"."""
        return {
            "places": "each of its cards is at its own position",
            "links": "its cards follow each other as in the alphabet, wherever it stands",
            "quartets": "it breaks no set and has each in order, wherever it stands",
        }[self._puzzle.objective]

    def is_right(self, jobs: Sequence[int], start: int) -> bool:
        """Return whether the block is right. A `start` below 0 is that of a floating block."""
        ranks, size = self._puzzle.ranks[np.asarray(jobs)], self._puzzle.set_size
        if self._puzzle.by_position and start >= 0 and ranks[0] != start:
            return False
        sets, offsets = np.divmod(ranks, size)
        # Where each card would be, counted from the first one's set, if whole sets were in a row.
        sets_passed, due_offsets = np.divmod(offsets[0] + np.arange(len(ranks)), size)
        changes_set = np.diff(sets) != 0
        return bool(
            np.array_equal(offsets, due_offsets)
            and np.array_equal(changes_set, np.diff(sets_passed) != 0)
            and len(set(sets.tolist())) == sets_passed[-1] + 1
        )

    def chance(self, length: int, floating: bool) -> float:
        """Return the probability that a block of `length` different random cards is right."""
        cards, size = self._puzzle.jobs, self._puzzle.set_size
        if self._puzzle.by_position and not floating:
            return 1 / perm(cards, length)
        sets_touched = ((offset + length - 1) // size + 1 for offset in range(size))
        return sum(perm(cards // size, count) for count in sets_touched) / perm(cards, length)


def known_answer(problem: Problem) -> KnownAnswer | None:
    """Return the answer of a puzzle, or None for any other problem."""
    return KnownAnswer(puzzle) if (puzzle := as_puzzle(problem)) else None
