"""What a run leaves behind: enough to redraw every view at every generation."""

from bisect import bisect_right
from collections.abc import Mapping
from copy import copy
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import NDArray

from bbeda_core.kernels.compiled import Floats, Jobs
from bbeda_core.problem.problem import Problem
from bbeda_core.search.bbeda.archive import Retirement
from bbeda_core.search.bbeda.blocks import Blocks
from bbeda_core.search.bbeda.model import Snapshot
from bbeda_core.search.params import Params

if TYPE_CHECKING:
    import pandas as pd

MEMORY_LIMIT = 32 * 2**20
_FEWEST_FRAMES = 8
_FRAME_OVERHEAD = 1_200  # bytes of Python objects around a frame's arrays
_ARRAY_OVERHEAD = 200
_BLOCK_OVERHEAD = 500  # bytes for a block's columns and its retirement

Learned = Mapping[str, NDArray[Any]]
_NOTHING: Learned = {}


class Frame(NamedTuple):
    """The state after one generation. Generation 0 is the first population. Costs are ticks."""

    generation: int
    chromosomes: int
    evaluations: int
    seconds: float
    best: int  # a float for a cost function of the user's own
    mean: float
    spread: float  # standard deviation of the population's costs
    w_dep: float
    diversity: float  # share of the population's places that differ from its best sequence
    entropy: float  # of the dominance matrix, from 0 (certain) to 1 (knows nothing)
    refreshed: bool
    mined: bool
    local_search: bool
    sequence: Jobs  # the best so far
    model: Snapshot  # as this generation sampled from it
    blocks: Blocks  # the archive, best first, as scored at the last mining
    usage: Floats  # a row per block: its `Usage` since its birth
    learned: Learned = _NOTHING  # a model that `model` cannot hold: small arrays, by name


CURVES = Frame._fields[: Frame._fields.index("sequence")]


class History:
    """One thread records while others read: take `history.frames` once and work on that copy.

    Past `memory_limit`, every other frame is dropped, with the blocks that lived only in those.
    The first and the latest frame always stay.
    """

    def __init__(self, instance: Problem, memory_limit: int = MEMORY_LIMIT) -> None:
        self.instance = instance
        self.retired: dict[int, Retirement] = {}  # by block id
        self.changes: dict[int, Params] = {}  # by the first generation that ran with them
        self.proven = False  # The search has shown that no sequence beats its best.
        self.stride = 1  # generations between kept frames
        self._frames: list[Frame] = []
        self._memory, self._memory_limit = 0, memory_limit

    @classmethod
    def restore(
        cls,
        instance: Problem,
        frames: list[Frame],
        retired: dict[int, Retirement],
        changes: dict[int, Params],
        stride: int,
    ) -> "History":
        history = cls(instance)
        history._frames, history.retired = frames, retired
        history.changes, history.stride = changes, stride
        return history

    def copy(self) -> "History":
        """As it is now, for the thread that records."""
        twin = copy(self)
        twin._frames, twin.retired = self.frames, self.retired.copy()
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
        """That generation's frame, or the nearest earlier one that was kept."""
        frames = self._frames
        return frames[max(0, bisect_right(frames, generation, key=lambda f: f.generation) - 1)]

    def curves(self) -> "pd.DataFrame":
        """A row per frame, with costs in the user's unit."""
        import pandas as pd  # Slow to import, and a plain run needs none of it.

        table = pd.DataFrame([frame[: len(CURVES)] for frame in self.frames], columns=list(CURVES))
        for name in ("best", "mean", "spread"):
            table[name] = self.instance.cost_in_units(table[name])
        return table

    def record(self, frame: Frame, retired: dict[int, Retirement]) -> None:
        frames = self._frames
        replaces_latest = bool(frames and frames[-1].generation % self.stride)
        previous = frames[-1 - replaces_latest] if frames else None
        if previous and retired:
            seen = set(previous.blocks.ids.tolist())
            self.retired |= {block: end for block, end in retired.items() if block in seen}
        if replaces_latest:
            frames[-1] = frame
        else:
            frames.append(frame)
        if frame.generation % self.stride == 0:
            self._memory += _added_memory(frame, previous)
            if self._memory > self._memory_limit and len(frames) > _FEWEST_FRAMES:
                self._thin()

    def _thin(self) -> None:
        self.stride *= 2
        *older, latest = self._frames
        kept = [frame for frame in older if frame.generation % self.stride == 0]
        self._frames = [*kept, latest]
        seen = {block for frame in kept for block in frame.blocks.ids.tolist()}
        self.retired = {block: end for block, end in self.retired.items() if block in seen}
        self._memory = sum(map(_added_memory, self._frames, [None, *kept]))


def _added_memory(frame: Frame, previous: Frame | None) -> int:
    """The bytes that `frame` does not share with the one before it."""
    model = frame.model
    new_elites = frame.generation - previous.generation if previous else len(model.elites)
    size = _FRAME_OVERHEAD + frame.sequence.nbytes + frame.usage.nbytes
    size += sum(elite.nbytes for elite in model.elites[-new_elites:])
    if model.base and not (previous and previous.model.base is model.base):
        size += 2 * model.base.dominance.nbytes
    if not (previous and previous.blocks is frame.blocks):
        size += _BLOCK_OVERHEAD * len(frame.blocks.ids) + frame.blocks.jobs.nbytes
    if not (previous and previous.learned is frame.learned):
        size += sum(array.nbytes + _ARRAY_OVERHEAD for array in frame.learned.values())
    return size
