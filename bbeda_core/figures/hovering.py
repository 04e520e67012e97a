"""Floating blocks, each hovering over the part of the best sequence that is most like it."""

from typing import Any, NamedTuple

import numpy as np

from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.figures import style
from bbeda_core.problems.problem import Problem

_MOST_BLOCKS = 80


class Hovering(NamedTuple):
    block: int  # its row in the archive
    lane: int  # 0 is next to the best sequence
    span: style.Span  # on a symmetric tour, it may be turned round


def hovering(
    problem: Problem, sequence: Any, blocks: list[style.Span], lanes: int
) -> list[Hovering]:
    """Blocks that fit into no lane are left out, the last ones first."""
    places, placed = np.argsort(sequence), []
    taken = np.zeros((lanes, problem.jobs), bool)
    for block, (_, jobs) in enumerate(blocks[:_MOST_BLOCKS]):
        ways = (jobs, jobs[::-1]) if Topology.of(problem).reversible else (jobs,)
        span = max((_aligned(places, way) for way in ways), key=lambda fit: fit[0])[1]
        with_gaps = slice(max(span.start - 1, 0), span.start + len(jobs) + 1)
        if len(free := np.flatnonzero(~taken[:, with_gaps].any(axis=1))):
            taken[free[0], span.start : span.start + len(jobs)] = True
            placed.append(Hovering(block, int(free[0]), span))
    return placed


def _aligned(places: Any, jobs: tuple[int, ...]) -> tuple[int, style.Span]:
    """The start at which most of the jobs stand over themselves, and how many do."""
    starts, votes = np.unique(places[list(jobs)] - np.arange(len(jobs)), return_counts=True)
    start = min(max(int(starts[votes.argmax()]), 0), len(places) - len(jobs))
    return int(votes.max()), style.Span(start, jobs)
