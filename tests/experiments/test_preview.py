import statistics
from concurrent.futures import ThreadPoolExecutor

import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.engine import ALGORITHMS, PARAMETERS, Budget
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.preview import SEEDS, Preview, paired_verdict
from bbeda_core.experiments.seed_run import run_seed

SHOP, BUDGET = load_instance("ta011"), Budget("chromosomes", 1_200)


def preview_of(params, problem=SHOP, workers=1):
    preview = Preview(problem, "bbeda", params, BUDGET)
    preview.run(Pool(workers))
    return preview


@pytest.mark.parametrize("against", ["generation", "chromosomes", "evaluations"])
def test_the_band_is_the_median_and_outer_deciles_of_plain_runs(against):
    band = preview_of(Params(), workers=2).band(against)
    runs = [solve(SHOP, seed=seed, chromosomes=1_200).history.frames for seed in SEEDS]
    for x, *drawn in zip(*band, strict=True):
        costs = [min(f.best for f in frames if getattr(f, against) <= x) for frames in runs]
        deciles = statistics.quantiles(costs, n=10, method="inclusive")
        assert drawn == pytest.approx(deciles[::4])
    assert band.x[-1] == max(getattr(frames[-1], against) for frames in runs)


def test_a_preview_goes_on_where_it_was_cancelled():
    preview = preview_of(Params())
    whole, preview.runs = preview.runs, preview.runs[:3]
    assert not preview.complete and preview.band("generation") is None
    preview.run(Pool(1))
    assert [run.cost for run in preview.runs] == [run.cost for run in whole]
    assert all(kept is run for kept, run in zip(preview.runs[:3], whole, strict=False))


def test_previews_are_alike_only_if_all_that_the_algorithm_reads_is():
    def key(problem=SHOP, algorithm="bbeda", budget=BUDGET, **values):
        return Preview(problem, algorithm, Params(**values), budget).key

    assert key() == key(SHOP.replaced(name="copy"), crossover_rate=0.123)
    others = [key(block_size=4), key(algorithm="eda"), key(budget=Budget("evaluations", 1_200))]
    others += [key(SHOP.changed(no_wait=True)), key(SHOP.replaced(best_known=1_600))]
    assert len({key(), *others}) == 6


def test_without_a_best_known_cost_the_verdict_is_in_costs():
    shop = SHOP.replaced(best_known=None, proven_optimal=False)
    a, b = (preview_of(Params.preset(name), shop) for name in ("ac1", "paper"))
    gains = [one.cost - other.cost for one, other in zip(a.runs, b.runs, strict=True)]
    verdict = paired_verdict(a, b, ("X", "Y"))
    mean, wins = statistics.mean(gains), sum(gain > 0 for gain in gains)
    assert verdict.sentence == f"Y ends {mean:.1f} better than X, in {wins} of 16 seeds."
    assert verdict.clear and "Y took" in verdict.effort_note


@pytest.mark.parametrize("name", [n for n, kind in ALGORITHMS.items() if not kind.definition])
def test_no_algorithm_reads_a_parameter_that_it_does_not_declare_and_the_key_leaves_out(name):
    kind = ALGORITHMS[name]
    others = {
        key: parameter.choices[-1] if parameter.choices else parameter.usual_range[1]
        for key, parameter in PARAMETERS.items()
        if key not in kind.parameters
    }
    runs = [
        solve(SHOP, params, algorithm=name, chromosomes=60 if name == "ig" else 1_200)
        for params in (kind.preset(), kind.preset().changed(others))
    ]
    plain, changed = ([frame.mean for frame in run.history.frames] for run in runs)
    assert plain == changed


def test_two_threads_that_want_one_preview_make_each_run_once(monkeypatch):
    seeds = []

    def counted(search, after_step, allowed):
        seeds.append(search.seed)
        return run_seed(search, after_step)

    monkeypatch.setattr("bbeda_core.experiments.preview.run_seed", counted)
    preview = Preview(SHOP, "bbeda", Params(), BUDGET)
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(preview.run, (Pool(1), Pool(1))))
    assert preview.complete and sorted(seeds) == list(SEEDS)
