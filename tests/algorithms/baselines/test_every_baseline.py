import numpy as np
import pytest

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import ALGORITHMS, AUTO, PARAMETERS, Budget, families
from bbeda_core.engine.params import given_values
from tests import oracles
from tests.strategies import one_of_each

BASELINES = [kind for kind in ALGORITHMS.values() if not issubclass(kind, BBEDA)]
every = pytest.mark.parametrize("baseline", BASELINES, ids=lambda baseline: baseline.name)
with_a_population = pytest.mark.parametrize(
    "baseline", [b for b in BASELINES if b.population_based], ids=lambda baseline: baseline.name
)
TA011 = load_instance("ta011")
OTHER_VALUES = {
    "population": 30,
    "elite_share": 0.5,
    "keep_share": 0.5,
    "tournament_size": 5,
    "floor": 0.5,
    "crossover_rate": 0.3,
    "mutation_rate": 0.05,
    "candidates": 2,
    "learning_rate": 0.05,
    "model_interval": 2,
    "model_start": 0.1,
    "parents": 5,
    "guide_rate": 0.5,
    "descent_rate": 0.5,
    "theta_cap": 0.1,
    "key_spread": 0.05,
    "squeeze_rate": 0.9,
    "interleaving": 0,
    "ring_start": "anywhere",
    "correction": 1,
    "mutation_shift": 0.5,
    "pairs": 3,
    "virtual_population": 10,
    "margin": 0.9,
    "acceptance": 0.5,
    "cooling_factor": 2,
    "moves": "swap",
}


def assert_valid(result):
    assert sorted(result.sequence) == list(range(result.instance.jobs))
    assert result.history.latest.best == oracles.cost(result.instance, result.sequence)


def story(result):
    return [(frame.evaluations, frame.best, frame.mean) for frame in result.history.frames]


@every
@pytest.mark.parametrize("kind", ["chromosomes", "evaluations"])
def test_a_counted_budget_is_used_and_never_overspent(baseline, kind):
    for amount in (1, 2, 99, 209, 210, 211, 333, 1001):
        search = baseline(TA011, baseline.preset(), Budget(kind, amount))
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
def test_every_frame_is_right_on_every_kind_of_problem(baseline):
    for problem in one_of_each().values():
        result = solve(problem, algorithm=baseline.name, evaluations=1200)
        assert_valid(result)
        frames = result.history.frames
        assert all(frame.best == oracles.cost(problem, frame.sequence) for frame in frames)
        assert frames[-1].best <= frames[0].best


@every
def test_degenerate_instances_end_with_a_valid_sequence(baseline):
    matrices = [[[3, 4]], [[1, 9], [9, 1]], [[5], [2], [7]], np.zeros((6, 3), int), [[2, 2]] * 5]
    for times in matrices:
        for population in (1, 7, AUTO):
            for budget in (Budget("chromosomes", 40), Budget("evaluations", 90)):
                instance = Instance("odd", np.array(times))
                assert_valid(baseline(instance, Params(population=population), budget).run())


@every
def test_the_seed_fixes_the_run(baseline):
    def outcome(seed):
        return story(solve(TA011, algorithm=baseline.name, seed=seed, evaluations=3000))

    assert outcome(1) == outcome(1)
    assert (outcome(1) == outcome(2)) == (baseline.name == "neh")


@every
def test_only_the_listed_parameters_matter(baseline):
    def outcome(**changes):
        params = Params(**given_values(baseline.preset()) | changes)
        return story(solve(TA011, params, algorithm=baseline.name, evaluations=2000))

    replacement = (
        "children" if baseline.own_defaults().get("replacement") == "compete" else "compete"
    )
    others, usual = OTHER_VALUES | {"replacement": replacement}, outcome()
    assert set(baseline.own_defaults()) <= set(baseline.parameters) <= set(others)
    assert outcome(**{n: v for n, v in others.items() if n not in baseline.parameters}) == usual
    for name in baseline.parameters:
        assert outcome(**{name: others[name]}) != usual, name


@with_a_population
def test_the_ends_of_its_parameters_ranges_run(baseline):
    for end in (0, -1):
        values = {
            p.name: (p.choices or (p.low, min(p.high, 200)))[end]
            for p in baseline.parameters.values()
        }
        assert_valid(solve(TA011, Params(**values), algorithm=baseline.name, evaluations=900))


@with_a_population
def test_the_population_is_sorted_and_priced_while_it_is_resized(baseline):
    search = baseline(TA011, Params(population=12))
    search.step()
    for size in (12, 30, 5, 5):
        search.update(Params(population=size))
        search.step()
        costs = [oracles.makespan(TA011.ticks, member) for member in search.population]
        assert search.costs.tolist() == costs == sorted(costs)
        if "population" in baseline.parameters:
            assert len(costs) == size or baseline.name == "gomea"  # Its next population has it.


@pytest.mark.parametrize("name", ["ehbsa-wt", "ehbsa-wo", "nhbsa-wt", "nhbsa-wo", "ga"])
def test_frames_hold_the_parents_matrices(name):
    search = ALGORITHMS[name](TA011, Params(population=12))
    search.step()
    for size in (12, 30, 5, 5):
        parents = search.population.copy()
        search.update(Params(population=size))
        dominance = counts_of(search.step()).matrices().dominance
        assert dominance.tolist() == [np.bincount(p, minlength=20).tolist() for p in parents.T]


@with_a_population
def test_it_clearly_beats_random_sampling(baseline):
    sequences = np.random.default_rng(1).permuted(np.tile(np.arange(20), (20_000, 1)), axis=1)
    sampled = TA011.costs_of(sequences).min()
    runs = [solve(TA011, algorithm=baseline.name, seed=s, chromosomes=20_000) for s in range(3)]
    assert np.mean([run.gap for run in runs]) < 0.8 * TA011.gap(sampled)


def test_own_defaults_follow_the_size_and_give_way_to_the_users():
    def members(instance, params):
        return solve(load_instance(instance), params, algorithm="gm-eda", callback=bool).evaluations

    assert [members("ta001", None), members("ta031", None)] == [200, 500]
    assert members("ta031", Params(population="auto")) == 500
    assert members("ta031", Params(population=100)) == 100


def test_each_algorithm_has_a_family_and_a_sentence_and_bbeda_has_no_new_parameter():
    assert sorted(name for names in families().values() for name in names) == sorted(ALGORITHMS)
    assert len({kind.summary for kind in ALGORITHMS.values()}) == len(ALGORITHMS)
    read = {name for kind in BASELINES for name in kind.parameters if not kind.definition}
    assert read | set(BBEDA.parameters) == set(PARAMETERS)
    assert "crossover_rate" not in f"{ALGORITHMS['bbeda'].parameters} {Params()}"
