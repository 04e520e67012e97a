import numpy as np
import pytest
from scipy import stats

from bbeda_core.experiments.statistics import contenders

NOISES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "skewed": lambda rng, shape: rng.exponential(size=shape),
    "whole costs": lambda rng, shape: rng.poisson(1, shape).astype(float),
    "one noisy": lambda rng, shape: rng.normal(size=shape) * np.c_[[5] + [1] * (shape[0] - 1)],
}


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("shape", [(5, 5), (5, 16), (35, 5)])
def test_luck_seldom_passes_for_a_difference(noise, shape):
    rng = np.random.default_rng(1)
    kept = np.array([len(contenders(NOISES[noise](rng, shape))) for _ in range(300)])
    assert np.mean(kept < shape[0]) <= 0.08 and np.mean(kept == 1) <= 0.02


@pytest.mark.parametrize("behind", [0.5, 1, 3])
def test_the_luckier_of_two_equal_leaders_is_seldom_left_alone(behind):
    rng, means = np.random.default_rng(4), np.c_[[0, 0, behind, behind, behind]]
    alone = [len(contenders(rng.normal(means, size=(5, 16)))) == 1 for _ in range(400)]
    assert np.mean(alone) <= 0.08


def test_two_settings_get_the_paired_t_test():
    rng, outcomes = np.random.default_rng(2), set()
    for _ in range(100):
        scores = rng.normal([[0], [1]], size=(2, 8)) + rng.normal(0, 9, 8)
        differ = stats.ttest_rel(*scores).pvalue < 0.05
        assert contenders(scores) == ([scores.mean(axis=1).argmin()] if differ else [0, 1])
        outcomes.add(differ)
    assert len(outcomes) == 2


def test_a_bad_settings_noise_hides_no_difference_between_good_ones():
    scores = np.random.default_rng(3).normal([[1], [0], [90]], [[0.1], [0.1], [10]], (3, 5))
    assert contenders(scores) == [1]
    assert contenders(scores[:, :2]) == [0, 1, 2]
