"""Everything that one generation of BBEDA did, for lessons and tests."""

from typing import NamedTuple

from bbeda_core.search.assembly import Assembly
from bbeda_core.search.blocks import Blocks, Mining
from bbeda_core.search.compiled import Ints, Jobs
from bbeda_core.search.local_search import Walks
from bbeda_core.search.model import Snapshot
from bbeda_core.search.selection import Selection


class Trace(NamedTuple):
    """The very objects that the engine worked with, so tracing cannot change a run."""

    generation: int
    population: Jobs  # as the generation found it, best first
    makespans: Ints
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
