"""Each step of a generation, checked from its trace."""

import numpy as np
import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.assembly import BY_ROULETTE
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.block_records import RemovalReason
from bbeda_core.engine import Budget
from tests import oracles

INSTANCE = load_instance("ta011")


def traces(generations=12, **changes):
    params = Params(population=20, **changes)
    search = BBEDA(INSTANCE, params, Budget("chromosomes", 20 * (generations + 1)), seed=3)
    search.tracing, kept = True, []
    search.run(after_step=lambda: search.generation and kept.append(search.trace))
    return kept


def spans(blocks):
    return [(int(start), blocks.jobs_of(k).tolist()) for k, start in enumerate(blocks.starts)]


@pytest.mark.parametrize(("threshold", "refreshes"), [(3, range(5, 41, 4)), (None, [])])
def test_the_matrices_count_every_elite_since_the_refresh(threshold, refreshes):
    counted = []
    for trace in traces(40, refresh_threshold=threshold):
        assert trace.refreshed == (trace.generation in refreshes)
        counted = ([] if trace.refreshed else counted) + trace.population[:4].tolist()
        for matrix, expected in zip(trace.model.matrices(), oracles.counts(counted), strict=False):
            assert {cell: count for cell, count in np.ndenumerate(matrix) if count} == expected


def test_blocks_score_their_cps_and_compete_best_first():
    settings = {"refresh_threshold": 0, "mining_threshold": 0, "block_size_max": 5}
    for trace in traces(block_size=2, archive_size=3, **settings):
        mining, elite = trace.mining, trace.elite.tolist()
        candidates = spans(mining.candidates)
        scores = [
            sum(
                oracles.combined_probability(elite, trace.w_dep, start + k, left, job)
                for k, (left, job) in enumerate(zip([None, *jobs], jobs, strict=False))
            )
            for start, jobs in candidates
        ]
        assert mining.candidates.scores == pytest.approx(scores)
        assert {len(jobs) for _, jobs in candidates} == {2, 3, 4, 5}
        kept, jobs_held, positions_held = [], set(), set()
        for block in sorted(range(len(scores)), key=lambda b: -mining.candidates.scores[b]):
            start, jobs = candidates[block]
            positions = set(range(start, start + len(jobs)))
            if positions & positions_held or set(jobs) & jobs_held:
                assert (
                    mining.reasons[block] == RemovalReason.DISPLACED
                    and mining.displaced_by[block] in kept
                )
            elif len(kept) == 3:
                assert mining.reasons[block] == RemovalReason.OUTSCORED
            else:
                kept.append(block)
                jobs_held, positions_held = jobs_held | set(jobs), positions_held | positions
        assert spans(trace.archive) == [candidates[block] for block in kept]


def test_until_mining_starts_acs_come_from_the_roulette_alone():
    for trace in traces(19, mode="ac2", local_search="none", mining_start=0.25):
        started = trace.generation >= 5
        assert bool(len(trace.archive.ids)) == started
        assert (trace.built.sources != BY_ROULETTE).any() == started


def test_a_surviving_block_keeps_its_identity():
    before, survivals = {}, 0
    for trace in traces(40, mining_threshold=0):
        archive = zip(spans(trace.archive), trace.archive.ids, strict=True)
        now = {(start, *jobs): block for (start, jobs), block in archive}
        assert all(now[span] == before[span] for span in now.keys() & before.keys())
        survivals, before = survivals + len(now.keys() & before.keys()), now
    assert survivals


@pytest.mark.parametrize(("mode", "by_ac1"), [("ac1", 20), ("ac2", 0), ("mixed", 10)])
def test_ac2_uses_every_block_and_ac1_those_whose_first_job_is_drawn(mode, by_ac1):
    uses = set()
    for trace in traces(mode=mode, local_search="none"):
        built = trace.built
        for row, sequence in enumerate(built.sequences.tolist()):
            assert sorted(sequence) == list(range(20))
            for block, (start, jobs) in enumerate(spans(trace.archive)):
                places = slice(start, start + len(jobs))
                used = built.sources[row, start] == block
                uses.add((row < by_ac1, bool(used)))
                if used:
                    assert sequence[places] == jobs
                elif sequence[start] == jobs[0]:
                    earlier = built.turns[row] < built.turns[row, start]
                    assert built.sources[row, start] == BY_ROULETTE
                    assert earlier[places].any() or set(built.sequences[row, earlier]) & set(jobs)
    assert uses - {(True, True), (True, False)} == ({(False, True)} if by_ac1 < 20 else set())
    assert ({(True, True), (True, False)} <= uses) == bool(by_ac1)


def test_once_local_search_is_active_acs_are_built_only_when_mining():
    for trace in traces(19, local_search_start=0.5, mining_threshold=2):
        active = trace.generation >= 10
        assert bool(trace.mining) == (trace.generation % 3 == 1)
        assert bool(trace.walks) == active
        assert bool(trace.built) == (bool(trace.mining) or not active)


def test_selection_drops_duplicates_keeps_the_best_and_holds_tournaments():
    for trace in traces(40, keep_share=0.2, tournament_size=3):
        pool, costs, distinct, kept, tournaments, survivors = trace.selection
        assert sorted(map(tuple, pool[distinct])) == sorted(set(map(tuple, pool)))
        assert (np.diff(costs[distinct]) >= 0).all()
        assert (kept, tournaments.shape) == (4, (16, 3))
        assert survivors.tolist() == distinct[sorted([0, 1, 2, 3, *tournaments.min(1)])].tolist()


@pytest.mark.parametrize("algorithm", ["eda", "eda-classic"])
def test_univariate_edas_have_no_blocks_and_no_dependency(algorithm):
    frames = solve(INSTANCE, algorithm=algorithm, chromosomes=1500).history.frames
    assert not any(len(archive_of(frame).blocks.ids) or frame.w_dep for frame in frames)
    assert any(frame.refreshed for frame in frames) == (algorithm == "eda")
