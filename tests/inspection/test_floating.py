from itertools import pairwise, permutations
from statistics import fmean

import numpy as np
import pytest
from pytest import approx

from bbeda_core import Params, block_table, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import align_blocks, archive_strip
from bbeda_core.figures.archive_trends import agreement_chart
from bbeda_core.figures.graft_wins import graft_wins, wins_by_size
from bbeda_core.inspection import block_statistics as statistics
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.structure import known_edges, known_structures
from bbeda_core.problems.tour.generator import generate_map
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.storage.run_file import run_from_bytes, run_to_bytes
from tests import oracles
from tests.grafted import has_run, traces

PROBLEMS = {
    "paintshop": load_instance("paintshop"),
    "clusters": generate_map(8, 1, "clustered", clusters=2),
    "one-way": Tour.from_matrix(np.random.default_rng(1).integers(0, 99, (7, 7))),
}


@pytest.fixture(scope="module", params=PROBLEMS)
def history(request):
    params = Params.preset("graft", population=12)
    return BlockHistory.of(solve(PROBLEMS[request.param], params, chromosomes=12 * 26))


def blocks_in(frame):
    return [list(block.jobs) for block in style.placed(archive_of(frame).blocks)]


def test_the_table_has_each_blocks_grafts_also_from_a_run_file(history):
    result, gains = history.result, {}
    for trace in traces(result.instance):
        for row, block in enumerate(trace.archive.ids.tolist()):
            own = (trace.moves.parent_costs - trace.moves.costs)[trace.moves.blocks == row]
            gains.setdefault(block, (trace.archive.jobs_of(row).tolist(), []))[1].extend(own)
    table = block_table(result)
    assert table["block"].tolist() == sorted(gains) and table["start"].isna().all()
    for row in table.itertuples():
        jobs, own = gains[row.block]
        wins = [gain for gain in own if gain > 0]
        assert (row.used, row.won, row.saved) == (len(own), len(wins), sum(wins))
        assert row.in_best == has_run(result.instance, result.sequence.tolist(), jobs)
    assert block_table(run_from_bytes(run_to_bytes(result))).equals(table)

    dots = {t["name"]: t["customdata"][:, 0].tolist() for t in graft_wins(history)["data"][:2]}
    winners = table[table["won"] > 0]
    assert dots["In the best sequence"] == winners["block"][winners["in_best"]].tolist()
    assert dots["Not in it"] == winners["block"][~winners["in_best"]].tolist()
    sums = table.groupby("size")[["won", "used"]].sum()
    assert wins_by_size(history)["data"][0]["y"].tolist() == approx(list(sums.won / sums.used))


def test_support_counts_a_block_wherever_it_stands(history):
    problem, frame_at = history.problem, history.result.history.at
    for row in range(0, len(history), 5):
        jobs = history.blocks.jobs_of(row).tolist()
        for generation, share in zip(*statistics.elite_support(history, row), strict=True):
            elite = counts_of(frame_at(generation)).elites[-1].tolist()
            assert share == approx(fmean(has_run(problem, member, jobs) for member in elite))


def test_the_known_edges_are_counted(history):
    problem, frame_at = history.problem, history.result.history.at
    structures = known_structures(problem)
    assert len(structures) == 1 + bool(problem.families)
    everyone = range(problem.jobs)
    optimum = problem.best_known or min(
        oracles.cost(problem, [0, *rest]) for rest in permutations(everyone[1:])
    )
    assert oracles.cost(problem, structures[-1].order.tolist()) == optimum
    for structure in structures:
        known = {
            (a, b)
            for a, b in permutations(everyone, 2)
            if (
                has_run(problem, structure.order.tolist(), [a, b])
                if structure.groups is None
                else problem.families[a] == problem.families[b]
            )
        }
        found = known_edges(history, structure)
        assert found.chance == approx(len(known) / problem.jobs / (problem.jobs - 1))
        if structure.groups is None:
            drawn = agreement_chart(history, structure.order)["data"][-1]
            assert drawn["y"][0] == approx(found.chance)
        assert found.generations.tolist() == [1, 6, 11, 16, 21]
        for generation, *shares in zip(*found[:4], strict=True):
            frame = frame_at(generation)
            edges = [edge for block in blocks_in(frame) for edge in pairwise(block)]
            best = frame.sequence.tolist() + [0] * isinstance(problem, Tour)
            covered = {job for edge in known.intersection(edges) for job in edge}
            expected = [fmean(edge in known for edge in each) for each in (edges, pairwise(best))]
            assert shares == approx([*expected, len(covered) / problem.jobs])


def test_a_plain_shop_has_no_known_structure():
    assert known_structures(load_instance("ta001")) == ()


def test_blocks_are_drawn_apart_and_over_themselves_where_the_best_has_them(history):
    problem, frame = history.problem, history.frames[-1]
    best, blocks, cells = frame.sequence.tolist(), blocks_in(frame), []
    shown = align_blocks(problem, frame.sequence, style.placed(archive_of(frame).blocks), 16)
    assert len(shown) == len(blocks)
    for block, lane, (start, jobs) in shown:
        assert blocks[block] in (list(jobs), list(jobs[::-1]))
        if has_run(None, best, blocks[block]):
            assert best[start : start + len(jobs)] == blocks[block]
        cells += [(lane, start + offset) for offset in range(len(jobs))]
    assert len(set(cells)) == len(cells)
    assert f" of {len(blocks)})" in style.to_json(archive_strip(problem, frame, lanes=2))
