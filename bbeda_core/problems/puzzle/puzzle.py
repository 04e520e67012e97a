"""`Puzzle`, a `Problem` whose answer is known, and its stored form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from string import ascii_uppercase
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems import kinds, tables
from bbeda_core.problems.kinds import ProblemKind, register_kind
from bbeda_core.problems.problem import MAX_JOBS, Problem
from bbeda_core.problems.tables import DataFrame, WrittenData
from bbeda_core.problems.ticks import Ticks, digest_of

OBJECTIVES = ("places", "links", "quartets")
QUARTET = 4
BROKEN_QUARTET_PENALTY = 3


@dataclass(frozen=True, eq=False)
class Puzzle(Problem):
    """Cards with a hidden order, which has the penalty 0.

    The hidden order is cut into sets: of four cards for "quartets", and otherwise one set of all.
    A link is a card directly before the next one of its set.

    Attributes:
        objective: What the penalty counts. "places": the cards that are not at their position in
            the hidden order. "links": the missing links. "quartets": the missing links, and 3 for
            each set that lacks any.
        order: The hidden order, as a sequence.
    """

    item, items = "card", "cards"
    families_noun, picture_name = "sets", "cards"

    name: str
    objective: str = field()
    order: Ticks = field(repr=False)
    job_names: tuple[str, ...] = field(default=(), repr=False)
    families: tuple[str, ...] = field(default=(), repr=False)
    best_known: float | None = 0
    proven_optimal: bool = True
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise BBEDAError(
                f"There is no puzzle {repr(self.objective)[:40]}. Use: {', '.join(OBJECTIVES)}."
            )
        if not 1 <= self.jobs <= MAX_JOBS:
            raise BBEDAError(f"A puzzle has 1 to {MAX_JOBS:,} cards, not {self.jobs:,}.")
        if self.jobs % self.set_size:
            raise BBEDAError(f"{self.jobs} cards do not make sets of {self.set_size}.")
        self._set("order", self.checked_sequence(self.order))
        self.order.flags.writeable = False
        self._check_names("job_names", "card", self.jobs)
        self._check_names("families", "set", self.jobs, None)
        self._check_common_fields()

    @property
    def jobs(self) -> int:
        return len(self.order)

    @cached_property
    def ranks(self) -> Ticks:
        """Each card's position in the hidden order."""
        return np.argsort(self.order)

    @property
    def by_position(self) -> bool:
        """Whether the penalty counts positions, and not links."""
        return self.objective == "places"

    @property
    def set_size(self) -> int:
        return QUARTET if self.objective == "quartets" else self.jobs

    @property
    def broken_set_penalty(self) -> int:
        return BROKEN_QUARTET_PENALTY if self.objective == "quartets" else 0

    @cached_property
    def fingerprint(self) -> str:
        return digest_of(f"puzzle {self.objective} ", self.order)

    @property
    def cost_name(self) -> str:
        return "penalty"

    @property
    def lower_bound(self) -> int:
        return 0

    @property
    def upper_bound(self) -> int:
        """The penalty of a sequence in which nothing is right."""
        if self.by_position:
            return self.jobs
        return self.jobs // self.set_size * (self.set_size - 1 + self.broken_set_penalty)

    def costs_of(self, sequences: NDArray[Any]) -> Ticks:
        if self.by_position:
            return self.upper_bound - self.in_place(sequences).sum(axis=1)
        whole_sets = self.begins_whole_set(sequences).sum(axis=1)
        links = self.linked(sequences).sum(axis=1)
        return self.upper_bound - links - self.broken_set_penalty * whole_sets

    # These take one sequence or a row for each, and answer for each position.

    def in_place(self, sequences: NDArray[Any]) -> NDArray[np.bool_]:
        """Return whether the card stands where the hidden order has it."""
        return np.equal(sequences, self.order)

    def linked(self, sequences: NDArray[Any]) -> NDArray[np.bool_]:
        """Return whether the next card of its set follows the card."""
        ranks = self.ranks[sequences]
        followed = np.diff(ranks, append=0) == 1
        return np.logical_and(followed, (ranks + 1) % self.set_size)

    def begins_whole_set(self, sequences: NDArray[Any]) -> NDArray[np.bool_]:
        """Return whether a set begins here that has all of its links."""
        linked = self.linked(sequences)
        whole: NDArray[np.bool_] = self.ranks[sequences] % self.set_size == 0
        for offset in range(self.set_size - 1):
            whole &= np.roll(linked, -offset, axis=-1)  # No link goes on from the last position.
        return whole

    @property
    def exactly_solvable(self) -> bool:
        return True

    def solve_exactly(self, seconds: float = inf) -> NDArray[np.int64]:
        return self.order.copy()

    def data_tables(self) -> dict[str, DataFrame]:
        columns = {"card": self.job_names, "hidden_position": self.ranks + 1}
        return {"Cards": tables.frame(columns)}

    def written_data(self) -> WrittenData:
        positions = self.ranks + 1
        table = ["card", "hidden position"], tables.texts(positions[:, None], 0)
        values = {"objective": self.objective, "hidden_positions": positions.tolist()}
        return WrittenData([table], [], values, {})

    def sequence_tables(self, sequence: ArrayLike) -> dict[str, DataFrame]:
        order = np.asarray(sequence)
        columns = tables.position_columns("card", self.job_names, order)
        if self.by_position:
            columns["in_place"] = self.in_place(order)
        else:
            columns["linked_to_next"] = self.linked(order)
        return {"Sequence": tables.frame(columns)}


def as_puzzle(problem: Problem | None) -> Puzzle | None:
    """Return the problem if it is a puzzle, for features that need a known answer."""
    return problem if isinstance(problem, Puzzle) else None


def _card_name(objective: str, rank: int) -> str:
    """Return a name that tells a person where the card belongs: "7th", "G" or "B3"."""
    if objective == "links":
        return ascii_uppercase[rank]
    if objective == "quartets":
        return f"{ascii_uppercase[rank // QUARTET]}{rank % QUARTET + 1}"
    place = rank + 1
    endings = {} if 10 < place < 20 else {1: "st", 2: "nd", 3: "rd"}
    return f"{place}{endings.get(place % 10, 'th')}"


def _teaching_puzzle(row: Mapping[str, str]) -> Puzzle:
    """Build the puzzle whose hidden order is the row's optimal sequence, a fixed shuffle."""
    objective, order = row["objective"], np.array(row["sequence"].split(), np.int64) - 1
    names = tuple(_card_name(objective, rank) for rank in np.argsort(order).tolist())
    sets = tuple(name[0] for name in names) if objective == "quartets" else ()
    return Puzzle(row["name"], objective, order, names, sets)


_READERS = kinds.COMMON_READERS | {
    "objective": kinds.TEXT,
    "families": kinds.NAMES,
    "order": kinds.array(1),
}
register_kind(ProblemKind("puzzle", Puzzle, _READERS, _teaching_puzzle))
