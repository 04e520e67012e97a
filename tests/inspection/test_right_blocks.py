from itertools import permutations
from statistics import fmean

import numpy as np
import pytest

from bbeda_core import Instance, Params, block_table, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import Blocks
from bbeda_core.algorithms.block_records import FLOATING
from bbeda_core.inspection.right_blocks import Evidence, criterion_for
from bbeda_core.problems.tour.tour import Tour
from tests.grafted import has_run

RNG = np.random.default_rng(3)
TINY = {
    "shop": Instance.from_times(RNG.integers(1, 9, (5, 2))),
    "tour": Tour("tour", RNG.random((5, 2))),
}


def as_blocks(pairs):
    """Return pairs of a start and jobs as `Blocks`, without ids or scores."""
    blocks = Blocks.blank(len(pairs), max((len(jobs) for _, jobs in pairs), default=0))
    for row, (start, jobs) in enumerate(pairs):
        blocks.starts[row], blocks.lengths[row] = start, len(jobs)
        blocks.jobs[row, : len(jobs)] = jobs
    return blocks


def has(problem, sequence, start, jobs):
    if start == FLOATING:
        return has_run(problem, list(sequence), jobs)
    return tuple(sequence[start : start + len(jobs)]) == tuple(jobs)


def every_block(size, length, floating):
    starts = [FLOATING] if floating else range(size - length + 1)
    return [(start, jobs) for start in starts for jobs in permutations(range(size), length)]


@pytest.mark.parametrize("floating", [False, True])
@pytest.mark.parametrize("kind", TINY)
def test_right_blocks_and_their_chance_are_those_of_brute_force(kind, floating):
    problem, rng = TINY[kind], np.random.default_rng(1)
    bests = {seed: rng.permutation(5) for seed in range(1, 17)}
    for optimum, sequences, least in [(bests[1], [bests[1]], 1), (None, [*bests.values()][1:], 2)]:
        criterion = criterion_for(problem, 1, optimum, bests)
        for length in range(1, 6):
            pairs = every_block(5, length, floating)
            right = [sum(has(problem, s, *pair) for s in sequences) >= least for pair in pairs]
            assert criterion.right(as_blocks(pairs)).tolist() == right
            assert criterion.chance(length, floating) == pytest.approx(fmean(right))


def test_a_planted_block_recurs_but_the_runs_own_seed_is_no_witness():
    bests = {1: [0, 1, 2, 3, 4], 2: [0, 1, 4, 3, 2], 3: [0, 1, 3, 4, 2], 4: [4, 2, 0, 3, 1]}
    bests = {seed: np.array(best) for seed, best in bests.items()}
    blocks = as_blocks([(0, (0, 1)), (0, (0, 1, 2)), (FLOATING, (3, 4))])
    criterion = criterion_for(TINY["shop"], 1, None, bests)
    assert criterion.right(blocks).tolist() == [True, False, False]
    # In place, only 0 1 recurs, of 4 × 20 pairs. Floating, 4 2 does too, of 20.
    assert criterion.tally(blocks) == pytest.approx((1, 3, (1 / 80 + 0 + 2 / 20) / 3))
    assert criterion_for(TINY["shop"], 9, None, bests).right(blocks).tolist() == [True, False, True]


def test_the_strongest_evidence_at_hand_is_used():
    shop, puzzle, best = TINY["shop"], load_instance("links"), np.arange(5)
    bests = dict.fromkeys((1, 2, 3), best)
    assert criterion_for(puzzle, 1, np.arange(24), {}).evidence == Evidence.ANSWER
    assert criterion_for(shop, 1, best, bests).evidence == Evidence.OPTIMUM
    assert criterion_for(shop, 1, None, bests).evidence == Evidence.SEEDS
    assert criterion_for(shop, 1, None, {1: best, 2: best}) is None


def test_the_chance_of_a_long_block_does_not_overflow():
    shop = Instance.from_times(np.ones((400, 1), int))
    assert criterion_for(shop, 1, np.arange(400), {}).chance(300, True) == 0


@pytest.mark.parametrize("preset", ["ac1", "graft"])
def test_the_table_marks_the_blocks_that_a_puzzles_only_optimum_has(preset):
    links = load_instance("links")
    solved = solve(links, Params.preset("graft"), chromosomes=20_000)
    assert solved.cost == 0
    answer = [links.job_names[job] for job in solved.sequence]
    table = block_table(solve(links, Params.preset(preset, block_size=2), chromosomes=3000))
    expected = [has_run(links, answer, jobs.split(" → ")) for jobs in table["jobs"]]
    assert table["right"].tolist() == expected and len(set(expected)) == 2
    assert "right" not in block_table(solve(TINY["shop"], chromosomes=300))


@pytest.mark.parametrize("preset", ["paper", "ac1", "graft", "tuned"])
def test_without_an_archive_a_run_has_no_blocks_and_the_same_start_and_budget(preset):
    own, control = (
        solve(load_instance("ta021"), Params.preset(preset, **more), evaluations=200_000 // scale)
        for scale in [1 if preset in ("paper", "tuned") else 100]
        for more in ({"effort": 100}, {"effort": 100, "archive_size": 0})
    )
    assert len(block_table(own)) and not len(block_table(control))
    assert own.history.at(0).sequence.tolist() == control.history.at(0).sequence.tolist()
    assert own.evaluations == pytest.approx(control.evaluations, rel=0.01)
