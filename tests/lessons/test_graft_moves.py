"""What the second chapter reads from a trace, redone by hand."""

from itertools import pairwise

import pytest

from bbeda_core.lessons.neighbours import (
    GENERATIONS,
    PROBLEMS,
    default_generation,
    exchanges,
    graft_traces,
    grafts,
    reorderings,
)
from tests.oracles import cost


def edges(order, on_map):
    return set(map(frozenset, pairwise([*order, order[0]]))) if on_map else set(pairwise(order))


def check_change(change, on_map):
    costs = [cost(change.problem, order) for order in (change.parent, change.child)]
    assert [change.parent_cost, change.child_cost] == costs
    before, after = edges(change.parent, on_map), edges(change.child, on_map)
    as_edge = frozenset if on_map else tuple
    assert set(map(as_edge, change.removed_edges.values())) == before - after
    assert set(map(as_edge, change.added_edges.values())) == after - before


@pytest.mark.parametrize("key", PROBLEMS)
def test_each_child_is_what_its_block_or_its_cuts_make_of_the_parent(key):
    problem, run = PROBLEMS[key].problem, graft_traces(PROBLEMS[key], 1)
    assert list(run) == list(range(1, GENERATIONS + 1))
    for trace in list(run.values())[::19]:
        grafted, exchanged = grafts(problem, trace), exchanges(problem, trace)
        assert len(grafted) + len(exchanged) == len(trace.population)
        for change, block, backwards, holes, hole in grafted:
            sides = change.parent[:hole], change.parent[hole:]
            left, right = ([job for job in side if job not in block] for side in sides)
            assert change.child == left + block[:: -1 if backwards else 1] + right
            assert hole in holes and sum(holes.values()) == pytest.approx(1)
            check_change(change, key == "map")
        for change, _, cuts in exchanged:
            head, *parts, tail = (change.parent[a:b] for a, b in pairwise([0, *cuts, None]))
            middle = parts[1] + parts[0] if len(parts) == 2 else parts[0][::-1]
            assert change.child == head + middle + tail
            check_change(change, key == "map")


@pytest.mark.parametrize("key", PROBLEMS)
def test_a_cut_is_likelier_the_fewer_members_share_its_edge(key):
    run = graft_traces(PROBLEMS[key], 1)
    trace = run[default_generation(run)]
    members = [edges(member, key == "map") for member in trace.population.tolist()]
    exchanged = exchanges(PROBLEMS[key].problem, trace)
    assert any(each.change.gain > 0 for each in exchanged)
    assert any(each.change.gain > 0 for each in grafts(PROBLEMS[key].problem, trace))
    for change, chances, _ in exchanged:
        inner = [frozenset(edge) if key == "map" else edge for edge in pairwise(change.parent)]
        weights = [1.05 - sum(edge in held for held in members) / len(members) for edge in inner]
        assert chances[1:-1] / chances[1] == pytest.approx([d / weights[0] for d in weights])


@pytest.mark.parametrize("key", PROBLEMS)
def test_one_change_alters_only_positions_and_the_other_only_edges(key):
    order, swapped, woven = (change.child for change in reorderings(PROBLEMS[key]))
    assert not any(one == other for one, other in zip(order, swapped, strict=True))
    assert len(edges(order, key == "map") - edges(swapped, key == "map")) <= 1
    assert max(abs(woven.index(job) - place) for place, job in enumerate(order)) == 2
    assert not edges(order, key == "map") & edges(woven, key == "map")
