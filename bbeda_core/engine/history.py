"""The history of a run: a frame for each generation, from which every view can be redrawn."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from bbeda_core.engine.budget import LIMITS
from bbeda_core.engine.params import Params
from bbeda_core.jit import Costs, Jobs, kernel
from bbeda_core.problems.insertion import count_differences
from bbeda_core.problems.problem import Problem

if TYPE_CHECKING:
    import pandas as pd

STOP_REASONS = (*LIMITS, "optimal", "completed", "callback", "stopped", "interrupted", "error")
MEMORY_LIMIT = 32 * 2**20
_FEWEST_FRAMES = 8
_FRAME_OVERHEAD, _ARRAY_OVERHEAD = 1_200, 200  # bytes of Python objects around the arrays

# An algorithm's model at one moment, by name. Each value is a small array or a `ModelPart`.
# Frames share values that did not change, so a value is replaced and never modified.
ModelState = Mapping[str, Any]


class ModelArray(NamedTuple):
    """The declaration of an array in an algorithm's model. A run file is checked against it."""

    dtype: str
    shape: Callable[[int], tuple[int, ...]] = lambda jobs: (jobs,)
    low: float = 0
    high: float = 255
    is_sequence: bool = False  # It holds each job once; `low` and `high` do not apply.


class ModelPart(Protocol):
    """A part of a model that is more than one array, such as an archive."""

    def member_ids(self) -> Iterable[int]:
        """Return the ids of its members whose removal the history is to record."""

    def added_bytes(self, previous: Any, generations: int) -> int:
        """Return the memory not shared with `previous`, its value so many generations earlier."""


class Frame(NamedTuple):
    """The state after one generation. Generation 0 is the first population. Costs are ticks."""

    generation: int
    chromosomes: int
    evaluations: int
    seconds: float
    best: int  # a float for a cost function of the user's own, and inf while all were forbidden
    mean: float  # of the population's finite costs; inf if there is none
    spread: float  # their standard deviation; 0 if there is none
    w_dep: float  # the weight of neighbours against positions in sampling
    diversity: float  # share of the population's places that differ from its best sequence
    entropy: float  # of the model of positions, from 0 (certain) to 1 (uniform, or no such model)
    refreshed: bool  # the model was cleared, or the population restarted
    mined: bool  # blocks were mined
    local_search: bool  # local search ran
    sequence: Jobs  # the best so far
    state: ModelState  # the model that this generation sampled from

    def arrays(self) -> dict[str, NDArray[Any]]:
        """Return the plain arrays of the model, by name."""
        return {name: part for name, part in self.state.items() if isinstance(part, np.ndarray)}


CURVES = Frame._fields[: Frame._fields.index("sequence")]


class History:
    """The frames of a run, thinned to stay within a memory limit.

    Past `memory_limit`, every other frame is dropped; the first and the latest always stay.
    One thread records while others read: take `frames` once, and work on that copy.
    """

    def __init__(self, instance: Problem, memory_limit: int = MEMORY_LIMIT) -> None:
        self.instance = instance
        self.removals: dict[int, Any] = {}  # by id: why a member of a kept frame's model left it
        self.changes: dict[int, Params] = {}  # by the first generation that ran with them
        self.proven = False  # The search has shown that no sequence beats its best.
        self.stop_reason: str | None = None  # one of `STOP_REASONS`, once the run has ended
        self.stride = 1  # generations between kept frames
        self._frames: list[Frame] = []
        self._memory, self._memory_limit = 0, memory_limit

    @classmethod
    def restore(
        cls,
        instance: Problem,
        frames: list[Frame],
        removals: dict[int, Any],
        changes: dict[int, Params],
        stride: int,
    ) -> "History":
        """Build a history from frames that were recorded earlier."""
        history = cls(instance)
        history._frames, history.removals = frames, removals
        history.changes, history.stride = changes, stride
        return history

    def copy(self) -> "History":
        """Return a copy that later generations do not change. For the recording thread only."""
        twin = copy(self)
        twin._frames, twin.removals = self.frames, self.removals.copy()
        return twin

    def __len__(self) -> int:
        return len(self._frames)

    @property
    def frames(self) -> list[Frame]:
        return self._frames.copy()

    @property
    def latest(self) -> Frame:
        return self._frames[-1]

    def at(self, generation: int) -> Frame:
        """Return that generation's frame, or the nearest earlier one that was kept."""
        frames = self._frames
        return frames[max(0, bisect_right(frames, generation, key=lambda f: f.generation) - 1)]

    def curves(self) -> "pd.DataFrame":
        """Return a row per frame, with the numbers of `Frame` and costs in the user's unit."""
        import pandas as pd  # Slow to import, and a plain run needs none of it.

        table = pd.DataFrame([frame[: len(CURVES)] for frame in self.frames], columns=list(CURVES))
        for name in ("best", "mean", "spread"):
            table[name] = self.instance.cost_in_units(table[name])
        return table

    def record(self, frame: Frame, removals: Mapping[int, Any]) -> None:
        """Add the newest generation's frame, and what that generation removed from the model."""
        frames = self._frames
        replaces_latest = bool(frames and frames[-1].generation % self.stride)
        previous = frames[-1 - replaces_latest] if frames else None
        if previous and removals:
            self.removals |= _shown_in([previous], removals)
        if replaces_latest:
            frames[-1] = frame
        else:
            frames.append(frame)
        if frame.generation % self.stride == 0:
            self._memory += _added_bytes(frame, previous)
            if self._memory > self._memory_limit and len(frames) > _FEWEST_FRAMES:
                self._thin()

    def _thin(self) -> None:
        self.stride *= 2
        *older, latest = self._frames
        kept = [frame for frame in older if frame.generation % self.stride == 0]
        self._frames = [*kept, latest]
        self.removals = _shown_in(kept, self.removals)
        self._memory = sum(map(_added_bytes, self._frames, [None, *kept]))


@kernel
def summarise(population: Jobs, costs: Costs) -> tuple[float, float, float]:
    """Return a frame's `mean`, `spread` and `diversity`, for a population sorted best first."""
    allowed, total, squares, unlike = 0, 0.0, 0.0, 0
    for row in range(len(population)):
        if costs[row] < np.inf:
            excess = float(costs[row] - costs[0])
            allowed, total, squares = allowed + 1, total + excess, squares + excess * excess
        unlike += count_differences(population, row, 0)
    allowed = max(allowed, 1)
    spread = np.sqrt(max(0.0, squares / allowed - (total / allowed) ** 2))
    return costs[0] + total / allowed, spread, unlike / population.size


def _shown_in(frames: list[Frame], removals: Mapping[int, Any]) -> dict[int, Any]:
    """Return the removals of those members that one of the frames has."""
    ids: set[int] = set()
    for frame in frames:
        for part in frame.state.values():
            if not isinstance(part, np.ndarray):
                ids.update(part.member_ids())
    return {member: removal for member, removal in removals.items() if member in ids}


def _added_bytes(frame: Frame, previous: Frame | None) -> int:
    """Estimate the memory that `frame` does not share with the frame before it."""
    size, earlier = _FRAME_OVERHEAD + frame.sequence.nbytes, previous.state if previous else {}
    generations = frame.generation - (previous.generation if previous else 0)
    for name, part in frame.state.items():
        if not isinstance(part, np.ndarray):
            size += part.added_bytes(earlier.get(name), generations)
        elif part is not earlier.get(name):
            size += part.nbytes + _ARRAY_OVERHEAD
    return size
