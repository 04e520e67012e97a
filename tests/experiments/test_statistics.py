from itertools import product
from math import isnan, nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bbeda_core import BBEDAError
from bbeda_core.experiments.statistics import compare_settings, fewest_runs, holm, interval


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
