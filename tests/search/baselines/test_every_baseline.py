import numpy as np
import pytest

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.search.baselines import BASELINES
from bbeda_core.search.compiled import narrowest_times
from bbeda_core.search.evaluate import makespans_of
from bbeda_core.search.params import PARAMETERS
from bbeda_core.search.stop import Budget
from tests import oracles

every = pytest.mark.parametrize("baseline", BASELINES, ids=lambda baseline: baseline.name)
with_a_population = pytest.mark.parametrize(
    "baseline", [b for b in BASELINES if b.population_based], ids=lambda baseline: baseline.name
)
TA011 = load_instance("ta011")


def assert_valid(result):
    assert sorted(result.sequence) == list(range(result.instance.jobs))
    assert result.makespan == oracles.makespan(result.instance.ticks, result.sequence)


@every
@pytest.mark.parametrize("kind", ["chromosomes", "evaluations"])
def test_a_counted_budget_is_used_and_never_overspent(baseline, kind):
    for amount in (1, 2, 99, 209, 210, 211, 333, 1001):
        search = baseline(TA011, Params(), Budget(kind, amount))
        result = search.run()
        assert_valid(result)
        assert search.progress == 1
        unusable = 74 if kind == "evaluations" and baseline.name == "ig" else 0
        least = 1 if baseline.name == "neh" else amount - unusable
        assert least <= getattr(result, kind) <= amount


@every
def test_a_budget_in_seconds_ends_the_run(baseline):
    result = solve(TA011, algorithm=baseline.name, seconds=0.01)
    assert_valid(result)
    assert result.seconds >= 0.01 or baseline.name == "neh"


@every
def test_degenerate_instances_end_with_a_valid_sequence(baseline):
    matrices = [[[3, 4]], [[1, 9], [9, 1]], [[5], [2], [7]], np.zeros((6, 3), int), [[2, 2]] * 5]
    for times in matrices:
        for population in (1, 7):
            for budget in (Budget("chromosomes", 40), Budget("evaluations", 90)):
                instance = Instance("odd", np.array(times))
                assert_valid(baseline(instance, Params(population=population), budget).run())


@every
def test_the_seed_fixes_the_run(baseline):
    def outcome(seed):
        result = solve(TA011, algorithm=baseline.name, seed=seed, evaluations=3000)
        return result.sequence.tolist(), result.chromosomes

    assert outcome(1) == outcome(1)
    assert (outcome(1) == outcome(2)) == (baseline.name == "neh")


@every
def test_only_the_listed_parameters_matter(baseline):
    others = {"elite_share": 0.5, "floor": 0.5, "tournament_size": 5, "population": 30}
    assert set(baseline.parameters) <= set(PARAMETERS)
    usual = solve(TA011, algorithm=baseline.name, evaluations=3000).sequence
    for name, value in others.items():
        changed = solve(TA011, Params(**{name: value}), algorithm=baseline.name, evaluations=3000)
        assert np.array_equal(changed.sequence, usual) == (name not in baseline.parameters)


@with_a_population
def test_frames_hold_the_parents_matrices_while_the_population_is_resized(baseline):
    search = baseline(TA011, Params(population=12))
    search.step()
    for size in (12, 30, 5, 5):
        parents = search.population.copy()
        search.update(Params(population=size))
        dominance = search.step().model.matrices().dominance
        assert dominance.tolist() == [np.bincount(p, minlength=20).tolist() for p in parents.T]
        makespans = [oracles.makespan(TA011.ticks, member) for member in search.population]
        assert search.makespans.tolist() == makespans == sorted(makespans)
        assert len(makespans) == size


@with_a_population
def test_it_clearly_beats_random_sampling(baseline):
    sequences = np.random.default_rng(1).permuted(np.tile(np.arange(20), (20_000, 1)), axis=1)
    sampled = makespans_of(narrowest_times(TA011.ticks), sequences.astype(np.int16)).min()
    runs = [solve(TA011, algorithm=baseline.name, seed=s, chromosomes=20_000) for s in range(3)]
    assert np.mean([run.gap for run in runs]) < 0.8 * TA011.gap(sampled)
