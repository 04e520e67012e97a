from itertools import permutations, product
from math import isnan, nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bbeda_core import BBEDAError
from bbeda_core.experiments import statistics
from bbeda_core.experiments.paper.published import PUBLISHED_ANOVAS, published_table
from bbeda_core.experiments.statistics import (
    compare_settings,
    fewest_runs,
    friedman,
    holm,
    interval,
    two_way_anova,
)


def test_the_interval_is_students():
    # Standard error 0.7071, and t(0.975, 4) = 2.776 in any table.
    assert interval([1, 2, nan, 3, 4, 5]) == pytest.approx((3, 1.037, 4.963, 5), abs=1e-3)
    assert interval([2.5]) == (2.5, 2.5, 2.5, 1)
    assert isnan(interval([nan]).mean)


def test_holm_steps_down_and_keeps_the_order():
    assert holm([0.04, 0.01, 0.03, 0.7, 0.6]) == pytest.approx([0.12, 0.05, 0.12, 1, 1])


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=9))
def test_wilcoxons_p_is_exact_with_ties_and_zeros(differences):
    gains = np.array([d for d in differences if d])
    ranks = stats.rankdata(abs(gains))
    seen = abs(ranks @ np.sign(gains))
    extreme = [abs(ranks @ signs) >= seen for signs in product((-1, 1), repeat=len(gains))]
    base = np.arange(len(differences)) / 7  # Leaves equal differences unequal in the last digit.
    comparison = compare_settings({"a": base, "b": base + np.array(differences) / 3})
    assert comparison.pairs[0].p == pytest.approx(np.mean(extreme))


def test_friedman_and_ranks_on_a_worked_example():
    scores = {"c": [3, 3, 3, 2], "a": [1, 1, 2, 1], "b": [2, 2, 1, 3]}
    comparison = compare_settings(scores)
    assert comparison.names == ("a", "b", "c")
    assert comparison.ranks == {"a": 1.25, "b": 2, "c": 2.75}
    statistic = 12 / (4 * 3 * 4) * (5**2 + 8**2 + 11**2) - 3 * 4 * 4
    # Friedman's own table gives 0.125 for 4.5.
    assert comparison.friedman[:2] == pytest.approx((statistic, 0.125))


@pytest.mark.parametrize("settings", [2, 3, 5])
def test_a_clean_sweep_wins_from_the_fewest_runs_on(settings):
    def swept(runs):
        return compare_settings({f"s{k}": np.arange(runs) + k for k in range(settings)})

    needed = fewest_runs(settings)
    assert swept(needed).winner == "s0"
    assert "beyond noise" in swept(needed).verdict
    assert swept(needed - 1).winner is None
    assert f"at least {needed}" in swept(needed - 1).verdict


@pytest.mark.parametrize(
    ("scores", "words"),
    [
        ({"a": [1] * 9, "b": [1] * 9, "c": [1] * 9}, "same results in 9 paired runs"),
        ({"a": [1], "b": [2]}, "1 paired run cannot"),
        ({"a": [1, nan], "b": [nan, 1]}, "nothing to compare"),
        ({"a": [1, 2]}, "only setting"),
        ({"a": [0, 1] * 5, "b": [1, 0] * 5}, "same mean, which is within noise"),
        ({"a": [1] * 19 + [0], "b": [0] * 19 + [90]}, "owes that to a few runs: it lost 19"),
        (
            {"a": [0, 2] * 6, "b": [2, 1] * 6, "c": [5] * 12},
            "a beats c beyond noise, but shows no clear gain over b",
        ),
    ],
)
@pytest.mark.filterwarnings("error")
def test_no_winner_is_declared_without_evidence(scores, words):
    comparison = compare_settings(scores)
    assert words in comparison.verdict
    assert comparison.winner is None


def test_equal_settings_are_rarely_told_apart():
    rng = np.random.default_rng(1)
    alarms = [
        any(p.significant for p in compare_settings(dict(zip("abc", noise, strict=True))).pairs)
        for noise in rng.integers(0, 5, (200, 3, 20))
    ]
    assert np.mean(alarms) < 0.07


def test_only_complete_places_are_paired():
    comparison = compare_settings({"a": [[1, 9], [1, 1]], "b": [[2, nan], [1, 0]]})
    pair = comparison.pair("a", "b")
    assert (comparison.runs, pair.wins, pair.ties, pair.losses) == (3, 1, 1, 1)
    with pytest.raises(BBEDAError, match="same instances and seeds"):
        compare_settings({"a": [1], "b": [1, 2]})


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
    monkeypatch.setattr(statistics, "_MAX_COUNTING_STEPS", 0)
    shuffled = friedman(table[:, :10])
    assert exact.method == "exact" and "shuffles" in shuffled.method
    assert shuffled.p == pytest.approx(exact.p, abs=0.01)
    assert friedman(table)[:2] == pytest.approx(stats.friedmanchisquare(*table))


@pytest.mark.parametrize(("table", "anova"), [(1, 2), (4, 5)])
def test_the_papers_error_rates_give_its_anova(table, anova):
    errors = [list(column.values()) for column in published_table(table).errors.values()]
    for ours, theirs in zip(
        two_way_anova(np.array(errors) / 100), PUBLISHED_ANOVAS[anova], strict=True
    ):
        assert ours[:2] == theirs[:2]
        assert ours[2:5] == pytest.approx(theirs[2:5], rel=0.002, nan_ok=True)
        assert ours.p == pytest.approx(theirs.p, abs=0.0005, nan_ok=True)


@pytest.mark.parametrize(
    "values",
    [np.zeros((2, 3)), [[1], [2]], np.add.outer([0.1, 0.7, 0.3], [0.2, 1.1, 3.3])],
    ids=["all equal", "one column", "exact fit"],
)
@pytest.mark.filterwarnings("error")
def test_without_error_there_is_no_f(values):
    rows, _, error, _ = two_way_anova(values)
    assert error.ss == 0
    assert isnan(rows.f)
