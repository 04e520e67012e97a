from statistics import fmean

import pytest
from pytest import approx

from bbeda_core import Params, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import Budget
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.effect import MOST_PARENTS, measure_effect
from tests import oracles
from tests.grafted import cost_with, has_run
from tests.strategies import one_of_each

PROBLEMS = one_of_each()


@pytest.mark.parametrize("preset", ["graft", "ac1", "ac2"])
@pytest.mark.parametrize("name", ["makespan", "tardiness", "no-wait", "tour"])
def test_each_parent_lacked_the_block_and_is_compared_with_itself(name, preset):
    problem = PROBLEMS[name]
    history = BlockHistory.of(solve(problem, Params.preset(preset, population=20), chromosomes=800))
    for row in (len(history) // 2, len(history) - 1):
        block, start = history.blocks.jobs_of(row).tolist(), history.blocks.starts[row]
        frames = history.frames[history.blocks.born[row] : 0 : -1]
        elite = [
            tuple(member) for frame in frames for member in counts_of(frame).elites[-1].tolist()
        ]
        lacking = [
            list(member)
            for member in dict.fromkeys(elite)
            if (list(member[start:][: len(block)]) != block)
            if start >= 0 or not has_run(problem, member, block)
        ][:MOST_PARENTS]
        found = measure_effect(history, row)
        assert (found is None) == (len(lacking) < 5)
        assert found is None or found.parents.tolist() == lacking
        for k, parent in enumerate(lacking if found else ()):
            before, others = oracles.cost(problem, parent), found.random_blocks[k].tolist()
            assert {len(set(other)) for other in others} == {len(block)}
            assert found.changes[k] == cost_with(problem, parent, block, start) - before
            by_chance = fmean(cost_with(problem, parent, other, start) for other in others)
            assert found.random_changes[k] == approx(by_chance - before)


def test_learned_blocks_do_better_than_random_ones_and_the_controls_do_not():
    means = {}
    for source in ("model", "random"):
        params = Params.preset("graft", block_source=source)
        history = BlockHistory.of(solve(PROBLEMS["no-wait"], params, chromosomes=2000))
        effects = filter(None, (measure_effect(history, row) for row in range(40, len(history), 3)))
        means[source] = fmean(found.advantages.mean() for found in effects)
    assert means["model"] > 4 * abs(means["random"])


def test_measuring_does_not_change_a_run():
    problem, params = PROBLEMS["makespan"], Params.preset("ac1", population=20)
    search = BBEDA(problem, params, Budget("chromosomes", 400))

    def measure():
        if len(history := BlockHistory.of(search.result())):
            measure_effect(history, len(history) - 1)

    watched, alone = search.run(after_step=measure), solve(problem, params, chromosomes=400)
    assert [f.mean for f in watched.history.frames] == [f.mean for f in alone.history.frames]
