from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbeda_core import Params, Problem, solve
from bbeda_core.algorithms.bbeda.archive import Blocks, archive_of
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import Model
from bbeda_core.algorithms.block_records import FLOATING, RemovalReason, Usage
from bbeda_core.algorithms.graft.edges import Topology
from bbeda_core.algorithms.graft.moves import EXCHANGE, NO_CUT, breed
from bbeda_core.engine import Budget, History
from bbeda_core.problems.tour.tour import Tour
from tests import oracles
from tests.grafted import grafted, has_run, traces
from tests.strategies import one_of_each, problems, seeds

PROBLEMS = {name: one_of_each()[name] for name in ("makespan", "no-wait", "tour")}
PROBLEMS["one-way"] = Tour.from_matrix(np.random.default_rng(1).integers(0, 99, (12, 12)))
every_problem = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)


def from_the_first_city(problem, sequence):
    first = sequence.index(0) if isinstance(problem, Tour) else 0
    return sequence[first:] + sequence[:first]


def believed(problem, trace, *run):
    return np.mean([has_run(problem, member, run) for member in trace.elite.tolist()])


@every_problem
def test_each_child_is_its_parent_after_the_traced_move(problem):
    kinds = set()
    for trace in traces(problem):
        moves = trace.moves
        for row, parent in enumerate(moves.parents.tolist()):
            block, backwards = moves.blocks[row], moves.backwards[row]
            a, b, c = moves.cuts[row].tolist()
            if block != EXCHANGE:
                jobs = trace.archive.jobs_of(block).tolist()
                assert not has_run(problem, parent, jobs)
                child = grafted(parent, jobs[::-1] if backwards else jobs, moves.anchors[row])
            elif c == NO_CUT:
                child = parent[:a] + parent[a:b][::-1] + parent[b:]
            else:
                assert a < b < c
                child = parent[:a] + parent[b:c] + parent[a:b] + parent[c:]
            assert moves.children[row].tolist() == from_the_first_city(problem, child)
            assert moves.costs[row] == oracles.cost(problem, child)
            assert moves.parent_costs[row] == oracles.cost(problem, parent)
            kinds.add((block == EXCHANGE, bool(backwards)))
        winners = np.minimum(moves.costs, moves.parent_costs)
        assert trace.selection.costs.tolist() == winners.tolist()
    assert len(kinds) == (4 if problem is PROBLEMS["tour"] else 2)


@every_problem
def test_a_cut_weighs_less_the_more_probable_its_edge_is(problem):
    for trace in traces(problem):
        for row in np.flatnonzero(trace.moves.blocks == EXCHANGE):
            parent, weights = trace.moves.parents[row].tolist(), trace.moves.weights[row]
            beliefs = [believed(problem, trace, *link) for link in pairwise(parent)]
            if isinstance(problem, Tour):
                ends = 1.05, believed(problem, trace, parent[-1], parent[0])
            else:
                ends = [np.mean(trace.elite[:, end] == parent[end]) for end in (0, -1)]
            assert weights == pytest.approx(1.05 - np.array([ends[0], *beliefs, ends[1]]))


@every_problem
def test_a_block_goes_into_a_gap_by_the_probability_of_its_new_edges(problem):
    closed, surprise = isinstance(problem, Tour), []
    for trace in traces(problem):

        def weight(left, job, trace=trace):
            if None in (left, job):
                end, there = (0, job) if left is None else (-1, left)
                return 0.05 + np.mean(trace.elite[:, end] == there)
            return 0.05 + believed(problem, trace, left, job)

        for row in np.flatnonzero(trace.moves.blocks != EXCHANGE):
            parent = trace.moves.parents[row].tolist()
            block = trace.archive.jobs_of(trace.moves.blocks[row]).tolist()
            ways = [block, block[::-1]] if problem is PROBLEMS["tour"] else [block]
            ring, expected = parent if closed else [*parent, None], np.zeros(13)
            for place, job in enumerate(parent):
                if job in block and ring[place - 1] not in block:
                    right = next(other for other in (ring * 2)[place:] if other not in block)
                    fits = [weight(ring[place - 1], w[0]) * weight(w[-1], right) for w in ways]
                    expected[place] = sum(fits)
            assert trace.moves.weights[row] == pytest.approx(expected)
            chosen, best = parent.index(trace.moves.anchors[row]), expected.argmax()
            surprise.append((chosen == best) - expected[best] / expected.sum())
    assert abs(np.mean(surprise)) < 0.1


def test_cuts_are_drawn_by_their_weights():
    model, parents = Model(4), np.tile(np.arange(4, dtype=np.int16), (5000, 1))
    model.count(np.array([[0, 1, 2, 3], [0, 1, 3, 2], [3, 0, 1, 2]], np.int16))
    weights, none = np.zeros((1, 5)), Blocks.blank()
    settings = model.wheel(0.5, 0.01), Topology(False, False), none.jobs, none.lengths, 0.5, False
    _, log = breed(*settings, parents, weights, np.random.default_rng(1))
    weights, chances = weights[0], Counter()
    for a, b, c in permutations(range(5), 3):
        left = weights.sum() - np.cumsum([0, weights[a], weights[b]])
        chances[tuple(sorted((a, b, c)))] += np.prod(weights[[a, b, c]] / left)
    drawn = Counter(map(tuple, log[:, 3:].tolist()))
    assert {cuts: drawn[cuts] / 5000 for cuts in chances} == pytest.approx(dict(chances), abs=0.02)


def test_the_control_takes_neither_blocks_nor_cuts_from_the_model():
    problem, shares = PROBLEMS["no-wait"], {}
    for source in ("model", "random"):
        run = traces(problem, generations=60, block_source=source)
        shares[source] = np.mean(
            [
                believed(problem, trace, *link)
                for trace in run[20:]
                for block in np.flatnonzero(trace.archive.born == trace.generation)
                for link in pairwise(trace.archive.jobs_of(block).tolist())
            ]
        )
    assert shares["random"] == pytest.approx(1 / 12, abs=0.03)
    assert shares["model"] > 0.15
    assert {*np.concatenate([t.moves.weights[t.moves.blocks == EXCHANGE] for t in run]).flat} == {
        1.05
    }


@every_problem
def test_a_block_stays_until_it_is_spent_or_spread(problem):
    records, reasons, archive = {}, set(), {}
    for trace in traces(problem, generations=120, population=6, patience=3, archive_size=8):
        before = archive
        archive = {
            block: trace.archive.jobs_of(row).tolist()
            for row, block in enumerate(trace.archive.ids.tolist())
        }
        assert len({tuple(jobs) for jobs in archive.values()}) == len(archive) <= 8
        for row, (block, jobs) in enumerate(before.items() if trace.mining else ()):
            usage = Usage(*records[block])
            reason = (
                RemovalReason.SPENT if usage.used >= 3 * (1 + usage.won) else RemovalReason.KEPT
            )
            reason = RemovalReason.SPREAD if believed(problem, trace, *jobs) == 1 else reason
            assert (trace.mining.reasons[row], block in archive) == (
                reason,
                reason == RemovalReason.KEPT,
            )
            reasons.add(reason)
        moves = trace.moves
        for row, (block, jobs) in enumerate(archive.items()):
            held = np.array([has_run(problem, child, jobs) for child in moves.children.tolist()])
            gains = (moves.parent_costs - moves.costs)[moves.blocks == row]
            new = 6, len(gains), held.sum(), moves.costs.sum(), moves.costs[held].sum()
            new += (gains > 0).sum(), gains[gains > 0].sum()
            records[block] = records.get(block, 0) + np.array(new)
        assert trace.usage.tolist() == [records[block].tolist() for block in archive]
    assert reasons >= {RemovalReason.KEPT, RemovalReason.SPENT}
    assert trace.archive.born.max() > 110


@settings(max_examples=40)
@given(
    problems(),
    st.sampled_from(["none", "mehbsa"]),
    st.sampled_from(["chromosomes", "evaluations"]),
    st.integers(1, 500),
    seeds,
)
def test_it_ends_on_budget_on_any_problem(problem, local_search, kind, amount, seed):
    if not isinstance(problem, Tour):
        local_search = "none"  # Compiling it for each kind of shop would be slow.
    params = Params.preset("graft", population=7, local_search=local_search)
    result = solve(problem, params, seed=seed, **{kind: amount})
    assert getattr(result, kind) == amount
    assert sorted(result.sequence) == list(range(problem.jobs))
    assert result.history.latest.best == oracles.cost(problem, result.sequence)


def test_it_solves_a_function_of_ones_own():
    problem = Problem.from_function(lambda order: float((np.diff(order) != 1).sum()) - 0.5, 10)
    assert solve(problem, Params.preset("graft"), evaluations=5000).cost == -0.5


def test_a_change_of_rule_empties_the_archive():
    graft = Params.preset("graft")
    changes = {4: graft.changed({"mode": "ac2", "mining_start": 0.5}), 15: graft}
    history = solve(PROBLEMS["makespan"], graft, chromosomes=400, changes=changes).history
    floating = [set(archive_of(history.at(g)).blocks.starts == FLOATING) for g in (3, 4, 14, 15)]
    assert floating == [{True}, set(), {False}, {True}]
    for last in (3, 14):
        ends = {
            history.removals[block][:2]
            for block in archive_of(history.at(last)).blocks.ids.tolist()
        }
        assert ends == {(last + 1, RemovalReason.RULE_CHANGED)}


def test_the_univariate_eda_never_grafts():
    graft, problem = Params.preset("graft"), PROBLEMS["makespan"]
    one, other = (
        solve(problem, params, algorithm="eda", chromosomes=300).history.latest
        for params in (graft, graft.changed({"mode": "ac1"}))
    )
    assert one.mean == other.mean


def test_the_history_of_a_turning_archive_stays_within_its_limit():
    problem = one_of_each(30)["no-wait"]
    params = Params.preset("graft", patience=1)
    search = BBEDA(problem, params, Budget("chromosomes", 15_000))
    search.history = History(problem, memory_limit=200_000)
    history = search.run().history
    observed = {
        block for frame in history.frames for block in archive_of(frame).blocks.ids.tolist()
    }
    assert history.stride > 1
    assert history.removals.keys() <= observed
    assert len(observed) < 200_000 / 500 + 25 < search.archive.next_id


def test_learned_blocks_beat_random_ones_where_neighbours_matter():
    problem = one_of_each(30)["no-wait"]
    learned, control = (
        [
            solve(problem, Params.preset("graft", block_source=source), seed=s, evaluations=15_000)
            for s in range(3)
        ]
        for source in ("model", "random")
    )
    assert max(run.cost for run in learned) < min(run.cost for run in control)
