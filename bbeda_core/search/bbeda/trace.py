"""Everything that one generation of BBEDA did, for lessons and tests."""

from typing import TYPE_CHECKING, NamedTuple

from bbeda_core.kernels.compiled import Costs, Jobs
from bbeda_core.search.bbeda.assembly import Assembly
from bbeda_core.search.bbeda.blocks import Blocks, Mining
from bbeda_core.search.bbeda.local_search import Walks
from bbeda_core.search.bbeda.model import Snapshot
from bbeda_core.search.bbeda.selection import Selection

if TYPE_CHECKING:
    from bbeda_core.search.graft.moves import Moves


class Trace(NamedTuple):
    """The very objects that the engine worked with, so tracing cannot change a run."""

    generation: int
    population: Jobs  # as the generation found it, best first
    costs: Costs
    elite: Jobs
    refreshed: bool
    model: Snapshot  # with the elite counted, as its last entry
    w_dep: float
    floor: float  # for each job
    mining: Mining | None
    archive: Blocks  # after mining
    built: Assembly | None
    walks: Walks | None
    selection: Selection
    moves: "Moves | None" = None  # with `mode=graft`, in place of `built`
