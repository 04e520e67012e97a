from statistics import fmean

import pytest
from pytest import approx

from bbeda_core import Params, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine.budget import Budget
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.effect import MOST_HOSTS, trial
from tests import oracles
from tests.grafted import cost_with, has_run
from tests.strategies import one_of_each

PROBLEMS = one_of_each()


@pytest.mark.parametrize("preset", ["graft", "ac1", "ac2"])
@pytest.mark.parametrize("name", ["makespan", "tardiness", "no-wait", "tour"])
def test_each_host_lacked_the_block_and_is_compared_with_itself(name, preset):
    problem = PROBLEMS[name]
    block_history = BlockHistory.of(
        solve(problem, Params.preset(preset, population=20), chromosomes=800)
    )
    for row in (len(block_history) // 2, len(block_history) - 1):
        block, start = block_history.blocks.jobs_of(row).tolist(), block_history.blocks.starts[row]
        frames = block_history.frames[block_history.blocks.born[row] : 0 : -1]
        elite = [
            tuple(member) for frame in frames for member in counts_of(frame).elites[-1].tolist()
        ]
        lacking = [
            list(member)
            for member in dict.fromkeys(elite)
            if (list(member[start:][: len(block)]) != block)
            if start >= 0 or not has_run(problem, member, block)
        ][:MOST_HOSTS]
        found = trial(block_history, row)
        assert (found is None) == (len(lacking) < 5)
        assert found is None or found.hosts.tolist() == lacking
        for k, host in enumerate(lacking if found else ()):
            before, others = oracles.cost(problem, host), found.random_blocks[k].tolist()
            assert {len(set(other)) for other in others} == {len(block)}
            assert found.changes[k] == cost_with(problem, host, block, start) - before
            by_chance = fmean(cost_with(problem, host, other, start) for other in others)
            assert found.random_changes[k] == approx(by_chance - before)


def test_learned_blocks_do_better_than_random_ones_and_the_controls_do_not():
    means = {}
    for source in ("model", "random"):
        params = Params.preset("graft", block_source=source)
        block_history = BlockHistory.of(solve(PROBLEMS["no-wait"], params, chromosomes=2000))
        trials = filter(
            None, (trial(block_history, row) for row in range(40, len(block_history), 3))
        )
        means[source] = fmean(found.advantages.mean() for found in trials)
    assert means["model"] > 4 * abs(means["random"])


def test_measuring_does_not_change_a_run():
    problem, params = PROBLEMS["makespan"], Params.preset("ac1", population=20)
    search = BBEDA(problem, params, Budget("chromosomes", 400))

    def measure():
        if len(block_history := BlockHistory.of(search.result())):
            trial(block_history, len(block_history) - 1)

    watched, alone = search.run(after_step=measure), solve(problem, params, chromosomes=400)
    assert [f.mean for f in watched.history.frames] == [f.mean for f in alone.history.frames]
