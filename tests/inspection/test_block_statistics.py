from itertools import pairwise
from statistics import fmean

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from bbeda_core import Params, block_table, load_instance, solve
from bbeda_core.inspection import block_statistics as statistics
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import Match, Pattern, SeedSummary, recurrence
from tests.traced import awkward_instance, traced_run

SMALL = {"population": 20, "mining_threshold": 1, "archive_cover": 0.5}


@pytest.fixture(scope="module")
def run():
    params = Params.preset("ac1", **SMALL, mode="mixed", block_size=2, block_size_max=4)
    changes = {20: params.changed({"block_size": 2, "block_size_max": None})}
    return traced_run(load_instance("ta001"), params, changes=changes)


@pytest.fixture(scope="module")
def history(run):
    return BlockHistory.of(run.result)


def check_rows(run):
    result, table = run.result, block_table(run.result)
    for row in table.itertuples():
        life = run.lives[row.block]
        assert row.jobs == " → ".join(result.instance.job_names[job] for job in life.jobs)
        assert (row.start, row.size, row.born) == (life.start + 1, len(life.jobs), life.born)
        assert (None if pd.isna(row.retired) else row.retired, row.fate) == (
            life.retired,
            life.fate,
        )
        assert row.lifetime == sum(row.block in archive for archive in run.archives.values())
        if life.fate == "displaced":
            assert row.displaced_by in life.displacers
        else:
            assert pd.isna(row.displaced_by)
        counts = len(life.costs_with), len(life.costs_without)
        assert (row.acs_with, row.acs_without) == counts
        assert (row.offered, row.used) == (sum(counts), life.used)
        means = [fmean(m) if m else np.nan for m in (life.costs_with, life.costs_without)]
        assert (row.mean_with, row.mean_without) == approx(means, nan_ok=True)
        assert row.gain == approx(means[1] - means[0], nan_ok=True, abs=1e-6)
        assert row.note.startswith("nothing to compare") == (0 in counts)
        assert row.in_best == life.held_by(result.sequence)
        if result.history.stride == 1:
            parts = life.scores[max(life.scores)]
            assert (row.dominance, row.dependency, row.score) == approx((*parts, sum(parts)))
    return table


def test_the_table_is_what_the_trace_says(run):
    table = check_rows(run)
    assert table["block"].tolist() == sorted(run.lives)
    assert set(table["fate"]) == {"standing", "displaced", "outscored", "resized"}
    assert table["gain"].notna().any() and table["in_best"].any() and not table["in_best"].all()


def test_with_local_search_and_decimal_times_too():
    assert len(check_rows(traced_run(awkward_instance(), Params.preset("paper", **SMALL))))


def test_ac2_leaves_nothing_to_compare():
    table = check_rows(traced_run(awkward_instance(), Params.preset("ac2", population=20), 10))
    assert set(table["note"]) == {"nothing to compare: every AC had it"}


def test_a_thinned_history_lacks_some_blocks_but_is_exact_about_the_others():
    run = traced_run(load_instance("ta001"), generations=75, memory_limit=40_000)
    kept = [frame.generation for frame in run.result.history.frames[1:]]
    table = check_rows(run)
    assert set(table["block"]) == {block for g in kept for block in run.archives[g]}
    assert len(table) < BlockHistory.of(run.result).ever_born <= len(run.lives)


def test_a_run_without_blocks_has_an_empty_table_with_the_same_columns(run):
    table = block_table(solve(load_instance("bakery"), algorithm="eda", chromosomes=300))
    assert table.empty and table.dtypes.equals(block_table(run.result).dtypes)


def test_a_blocks_score_and_support_over_time(run, history):
    for row, life in enumerate(run.lives[block] for block in history.blocks.ids):
        generations, parts = statistics.scores_over_time(history, row)
        assert generations.tolist() == list(life.scores)
        assert parts == approx(np.array(list(life.scores.values())))
        support = {g: fmean(map(life.held_by, elite)) for g, elite in run.elites.items()}
        assert dict(zip(*statistics.elite_support(history, row), strict=True)) == approx(support)
        counted = run.counted[life.born]
        at_birth = sum(map(life.held_by, counted)), len(counted)
        assert statistics.support_at_birth(history, row) == at_birth


def test_turnover_and_coverage(run, history):
    expected, ever = [], set()
    for generation in run.minings:
        lives = run.archives[generation].values()
        held = {position for life in lives for position in life.places}
        ever |= held
        new = fmean(life.born == generation for life in lives)
        expected.append((generation, new, len(held) / 20, len(ever) / 20))
    assert np.column_stack(statistics.turnover(history)) == approx(np.array(expected))
    by_position = [
        fmean(any(p in life.places for life in lives.values()) for lives in run.archives.values())
        for p in range(20)
    ]
    assert statistics.coverage_by_position(history) == approx(by_position)


def test_agreement_with_a_reference(run, history):
    best, seen = run.result.sequence.tolist(), set()
    for reference in (best, best[1:] + best[:1], best[::-1]):
        pairs, (levels, shifts) = (
            set(pairwise(reference)),
            statistics.matches(history, reference),
        )
        for block, level, shift in zip(history.blocks.ids, levels, shifts, strict=True):
            life = run.lives[block]
            placed = [reference[position] == job for position, job in life.places.items()]
            paired = [pair in pairs for pair in pairwise(life.jobs)]
            partly = Match.PARTLY if any(placed + paired) else Match.NONE
            shifted = Match.SHIFTED if all(paired) else partly
            assert level == (Match.IN_PLACE if all(placed) else shifted)
            assert reference[life.start + shift] == life.jobs[0]
            seen.add(level)
        expected = []
        for generation in run.minings:
            lives = run.archives[generation].values()
            places = fmean(reference[p] == job for life in lives for p, job in life.places.items())
            next_to = fmean(pair in pairs for life in lives for pair in pairwise(life.jobs))
            expected.append((generation, places, next_to))
        assert np.column_stack(statistics.agreement(history, reference)) == approx(
            np.array(expected)
        )
    assert seen == set(Match)


def test_two_generations_are_compared_by_content(run, history):
    def content(blocks):
        return {(run.lives[block].start, run.lives[block].jobs) for block in blocks}

    for one in history.frames[1::3]:
        for other in history.frames[1::4]:
            first, second = (content(run.archives[f.generation]) for f in (one, other))
            found = statistics.changes_between(history, one, other)
            groups = [content(history.blocks.ids[rows]) for rows in found]
            assert groups == [first & second, first - second, second - first]


def test_a_seed_summary_has_each_blocks_share_of_the_run(run, history):
    shares = {}
    for archive in run.archives.values():
        for life in archive.values():
            shares[life.jobs, life.start] = shares.get((life.jobs, life.start), 0) + 1 / 40
    assert SeedSummary.of(history).shares == approx(shares)


def test_recurring_blocks_come_by_the_number_of_their_seeds():
    a, moved_a, b, c = (
        Pattern((1, 2), 0),
        Pattern((1, 2), 5),
        Pattern((3, 4), 2),
        Pattern((4, 3), 2),
    )
    seeds = [{a: 0.1, b: 0.9}, {a: 0.2, moved_a: 0.3, b: 0.9}, {moved_a: 0.1, c: 1}]
    summaries = [SeedSummary(seed, False, shares) for seed, shares in enumerate(seeds)]
    in_place, anywhere = recurrence(summaries), recurrence(summaries, anywhere=True)
    assert (in_place.patterns, in_place.distinct) == ([b, moved_a, a], 4)
    assert anywhere.patterns == [((1, 2), None), ((3, 4), None)]
    assert anywhere.shares == approx(np.array([[0.1, 0.5, 0.1], [0.9, 0.9, 0]]))
