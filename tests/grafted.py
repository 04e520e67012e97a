"""Grafting in plain Python, and traced runs to hold against it."""

from types import SimpleNamespace

from bbeda_core import Params
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import Budget
from bbeda_core.problems.tour.tour import Tour
from tests.oracles import cost


def grafted(sequence, block, anchor):
    rest = [job for job in sequence if job == anchor or job not in block]
    place = rest.index(anchor)
    return [*rest[:place], *block, *rest[place + 1 :]]


def cost_with(problem, host, block, start):
    """At its start; a floating block at the better of its ends' places, in the better direction."""
    rest = [job for job in host if job not in block]
    if start >= 0:
        return cost(problem, [*rest[:start], *block, *rest[start:]])
    ways = [block, block[::-1]] if isinstance(problem, Tour) and problem.symmetric else [block]
    ends = block[0], block[-1]
    return min(cost(problem, grafted(host, way, end)) for way in ways for end in ends)


def has_run(problem, sequence, block):
    """A tour has it round its end too, and a symmetric one backwards."""
    closed = isinstance(problem, Tour)
    ways = [list(sequence) * (1 + closed)]
    if closed and problem.symmetric:
        ways.append(ways[0][::-1])
    return any(way[k : k + len(block)] == list(block) for way in ways for k in range(len(way)))


def traces(problem, generations=25, **changes):
    """Each also has the archive's `usage` after its generation."""
    params = Params.preset("graft", **{"population": 12} | changes)
    budget = Budget("chromosomes", params.population * (generations + 1))
    search, found = BBEDA(problem, params, budget), []
    search.tracing = True
    search.step()
    while not search.finished:
        usage = archive_of(search.step()).usage
        found.append(SimpleNamespace(**vars(search.trace), usage=usage))
    return found
