import csv

import numpy as np
import pytest
from hypothesis import given, settings

from bbeda_core import BBEDAError, load_instance
from bbeda_core.problems.catalog import with_optimum
from bbeda_core.problems.flowshop.generator import generate_shop
from bbeda_core.problems.tour.generator import generate_map
from tests import oracles
from tests.strategies import shops, tours


@settings(max_examples=25)
@given(tours(jobs=(1, 7)))
def test_a_tour_is_as_short_as_the_best_of_all(tour):
    sequence = tour.checked_sequence(tour.solve_exactly())
    assert (sequence[0], oracles.cost(tour, sequence)) == (0, oracles.least_cost(tour))


@settings(max_examples=25)
@given(shops(jobs=(1, 6)))
def test_a_no_wait_makespan_is_the_least_with_or_without_set_ups(shop):
    shop = shop.changed(objective="makespan", no_wait=True, release=None)
    assert with_optimum(shop).best_known == oracles.least_cost(shop)


def test_it_finds_a_published_no_wait_optimum(shared_data):
    with (shared_data / "nowait_optima.csv").open() as file:
        row = next(csv.DictReader(file))
    shop = load_instance(row["instance"]).changed(no_wait=True)
    assert shop.cost_of(shop.solve_exactly()) == int(row["optimum"])


@pytest.mark.parametrize(
    "problem",
    [
        generate_shop(5, 2),
        generate_shop(5, 2, no_wait=True, objective="flowtime"),
        generate_shop(5, 2, no_wait=True).changed(release=np.arange(5)),
        generate_map(201),
    ],
)
def test_a_problem_that_is_no_small_tour_is_refused(problem):
    with pytest.raises(BBEDAError, match="exact solver takes"):
        problem.solve_exactly()
