"""`SeedRun`: what a preview keeps of one seed. Worker processes import this, so it stays light."""

from collections.abc import Callable
from math import inf
from time import thread_time
from typing import NamedTuple

import numpy as np

from bbeda_core.algorithms.bbeda.archive import Blocks, archive_of
from bbeda_core.engine import Frame, Search
from bbeda_core.errors import BBEDAError
from bbeda_core.experiments.runtime_estimate import when_timed
from bbeda_core.jit import Floats, Jobs

EFFORTS = ("generation", "chromosomes", "evaluations", "seconds")
EVENTS = ("refreshed", "mined")
_MOST_POINTS = 150

Points = dict[str, Floats]  # each of `EFFORTS`, and the `best` cost in the user's unit


class SeedRun(NamedTuple):
    """One finished run of a preview."""

    seed: int
    cost: float  # in the user's unit
    evaluations: int
    curves: Points  # at the start, at improvements and at the end
    events: dict[str, Points]  # for each of `EVENTS`, the generations in which it happened
    sequence: Jobs  # the best
    blocks: Blocks  # the last archive


class RunTooSlow(BBEDAError):
    """A run took longer than was allowed. Its argument is the seconds that it would need."""


def run_seed(search: Search, after_step: Callable[[], None], allowed: float = inf) -> SeedRun:
    """Step a search to its end, or raise `RunTooSlow` after the `allowed` seconds.

    They are the processor's seconds without compiling, which a busy server does not stretch. A
    user's cost is also judged by its first calls, since one generation of it may take minutes.
    """

    def judge(needed: float) -> None:
        if needed > allowed:
            raise RunTooSlow(needed)

    when_timed(search, judge)
    search.warm_up()
    began = thread_time()
    while not search.finished:
        if (spent := thread_time() - began) > allowed:
            raise RunTooSlow(spent / max(search.progress, 1e-9))
        search.step()
        after_step()
    result, frames = search.result(), search.history.frames
    steps = [new for old, new in zip([None, *frames], frames, strict=False) if _improves(new, old)]
    return SeedRun(
        search.seed,
        result.cost,
        result.evaluations,
        _points(search, [*steps, frames[-1]]),
        {event: _points(search, [f for f in frames if getattr(f, event)]) for event in EVENTS},
        frames[-1].sequence,
        archive_of(frames[-1]).blocks,
    )


def _improves(frame: Frame, previous: Frame | None) -> bool:
    return previous is None or frame.best < previous.best


def _points(search: Search, frames: list[Frame]) -> Points:
    """Return the efforts and best costs of the frames, or of an even choice of many."""
    rows = np.linspace(0, len(frames) - 1, min(len(frames), _MOST_POINTS)).round().astype(int)
    points = {
        name: np.array([getattr(frames[row], name) for row in rows.tolist()], float)
        for name in (*EFFORTS, "best")
    }
    return points | {"best": search.instance.cost_in_units(points["best"])}
