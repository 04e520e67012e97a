from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bbeda_core.experiments import friedman as module
from bbeda_core.experiments.friedman import friedman


def test_three_runs_that_agree_have_the_chance_of_one_in_36():
    assert friedman(np.array([[1, 1, 1], [2, 2, 2], [3, 3, 3]])) == (
        6,
        pytest.approx(1 / 36),
        "exact",
    )


@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=2, max_size=4))
def test_p_is_the_share_of_all_orders_that_are_as_extreme(runs):
    ranks = stats.rankdata(runs, axis=1)
    spreads = (np.array(list(product(*map(permutations, ranks)))).sum(axis=1) ** 2).sum(axis=1)
    found = friedman(np.array(runs).T)
    assert found.p == pytest.approx(np.mean(spreads >= spreads[0]))
    if np.ptp(runs, axis=1).any():
        assert found.statistic == pytest.approx(stats.friedmanchisquare(*np.array(runs).T)[0])


def test_shuffles_and_chi_squared_take_over_where_counting_is_too_slow(monkeypatch):
    table = np.random.default_rng(1).normal(np.arange(4)[:, None] / 4, size=(4, 40))
    exact = friedman(table[:, :10])
    monkeypatch.setattr(module, "_MOST_STEPS", 0)
    shuffled = friedman(table[:, :10])
    assert exact.method == "exact" and "shuffles" in shuffled.method
    assert shuffled.p == pytest.approx(exact.p, abs=0.01)
    assert friedman(table)[:2] == pytest.approx(stats.friedmanchisquare(*table))
