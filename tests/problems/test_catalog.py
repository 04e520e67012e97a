import csv

import numpy as np
import pytest
from hypothesis import given, settings

from bbeda_core import Instance, load_instance
from bbeda_core.problems import catalog
from bbeda_core.problems.evaluator import evaluator_for
from bbeda_core.problems.flowshop.schedule import Schedule
from tests import oracles
from tests.branch_and_bound import beats
from tests.strategies import shops


@pytest.mark.parametrize("name", catalog.teaching_instances())
def test_a_teaching_instances_sequence_reaches_its_optimum_and_nothing_beats_it(name):
    problem = load_instance(name)
    cost = oracles.cost(problem, problem.checked_sequence(catalog.optimal_sequence(problem)))
    assert (problem.cost_in_units(cost), problem.proven_optimal) == (problem.best_known, True)
    if problem.jobs <= 8:
        assert oracles.least_cost(problem) == cost
    elif problem.exactly_solvable:
        assert problem.cost_of(problem.solve_exactly()) == cost
    else:
        assert not beats(problem, cost)


@pytest.mark.parametrize("name", catalog.teaching_instances())
def test_a_teaching_instances_row_has_its_size_and_fingerprint(name):
    problem, entry = load_instance(name), catalog.entries()[name]
    assert entry.fingerprint == problem.fingerprint
    assert (entry.jobs, entry.machines) == (problem.jobs, len(problem.machine_names))


@settings(max_examples=40)
@given(shops(jobs=(1, 6)))
def test_the_branch_and_bound_of_those_proofs_agrees_with_trying_all(shop):
    objective = shop.objective.replace("flowtime", "makespan")
    shop = shop.changed(objective=objective, no_wait=False, release=None, setups=None)
    least = oracles.least_cost(shop)
    assert beats(shop, least + 1) and not beats(shop, least)


def test_the_teaching_instances_show_what_they_are_for():
    joinery = load_instance("joinery")
    assert Schedule.of(joinery, catalog.optimal_sequence(joinery)).tardiness.any()
    assert joinery.cost_of(np.argsort(joinery.due)) > joinery.best_known
    for name in ("paintshop", "valleys"):
        problem = load_instance(name)
        families = np.array(problem.families)[catalog.optimal_sequence(problem)]
        assert np.sum(families != np.roll(families, 1)) == len(set(families))


@pytest.mark.parametrize(
    ("rules", "known"),
    [
        ({"due": range(20), "weights": range(20)}, (1278, True)),
        ({"objective": "flowtime"}, (14033, False)),
        ({"objective": "flowtime", "weights": [1] * 20}, (14033, False)),
        ({"no_wait": True}, (1486, True)),
        ({"objective": "flowtime", "no_wait": True}, (None, False)),
        ({"objective": "flowtime", "weights": [2] * 20}, (None, False)),
        ({"objective": "tardiness", "due": [0] * 20}, (None, False)),
        ({"no_wait": True, "release": range(20)}, (None, False)),
        ({"families": range(20), "changeover": 1}, (None, False)),
    ],
)
def test_a_best_known_cost_holds_only_for_its_own_objective_and_rules(rules, known):
    shop = catalog.recognised(load_instance("ta001").changed(**rules))
    assert (shop.best_known, shop.proven_optimal) == known
    own_bound = shop.cost_in_units(shop.lower_bound)
    assert shop.best_lower_bound == (shop.best_known if shop.proven_optimal else own_bound)
    assert catalog.source_of(shop).name == "ta001"


def test_a_teaching_instance_under_other_rules_has_no_optimum_until_they_return():
    waiting = load_instance("cannery", no_wait=False)
    assert (waiting.best_known, catalog.optimal_sequence(waiting)) == (None, None)
    again = catalog.recognised(Instance("mine", waiting.ticks, no_wait=True))
    assert again.cost_of(catalog.optimal_sequence(again)) == again.best_known


@pytest.mark.parametrize(
    ("file", "rules", "best", "reached", "count"),
    [
        ("flowtime_best_known", {"objective": "flowtime"}, "best_known", "sequence_flowtime", 120),
        ("nowait_optima", {"no_wait": True}, "optimum", "optimum", 90),
    ],
)
def test_published_sequences_give_their_costs(shared_data, file, rules, best, reached, count):
    rows = list(csv.DictReader((shared_data / f"{file}.csv").read_text().splitlines()))
    assert len(rows) == count
    for row in rows:
        shop = load_instance(row["instance"], **rules)
        sequence = np.array(row["sequence"].split(), np.int16) - 1
        assert shop.lower_bound <= shop.best_known == int(row[best])
        assert shop.cost_of(sequence) == int(row[reached])
        assert evaluator_for(shop).costs(sequence[None]) == int(row[reached])
