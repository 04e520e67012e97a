import numpy as np
import pytest

from bbeda_core import BBEDAError
from bbeda_core.problem.generator import KINDS, generate


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_fixes_times_from_1_to_99(kind):
    instance = generate(60, 20, 7, kind)
    assert (instance.name, instance.ticks.shape) == (f"{kind}-60x20-7", (60, 20))
    assert 1 <= instance.ticks.min() < instance.ticks.max() <= 99
    assert instance.fingerprint == generate(60, 20, 7, kind).fingerprint
    assert instance.fingerprint != generate(60, 20, 8, kind).fingerprint
    assert generate(1, 1, 0, kind).ticks.shape == (1, 1)


def test_a_seed_gives_the_same_times_in_every_release():
    assert generate(2, 3, seed=1).ticks.tolist() == [[14, 84, 76], [26, 50, 45]]


def test_uniform_times_take_every_value():
    assert set(generate(200, 20).ticks.flat) == set(range(1, 100))


@pytest.mark.parametrize(("kind", "alike"), [("job-correlated", 1), ("machine-correlated", 0)])
def test_correlated_times_stay_near_their_level(kind, alike):
    ticks = generate(30, 30, 1, kind).ticks
    assert np.ptp(ticks, axis=alike).max() <= 20
    assert np.ptp(ticks, axis=1 - alike).min() > 40


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 5), "1 to 2,000 jobs"),
        ((10**9, 5), "1 to 2,000 jobs"),
        ((5, 201), "1 to 200 machines"),
        ((5, 5, -1), "from 0 to"),
        ((5, 5, 1, "normal"), "uniform, job-correlated"),
    ],
)
def test_a_bad_request_is_told_what_is_allowed(arguments, message):
    with pytest.raises(BBEDAError, match=message):
        generate(*arguments)
