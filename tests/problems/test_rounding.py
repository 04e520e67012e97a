from fractions import Fraction

import numpy as np
import pytest

from bbeda_core import BBEDAError, Instance, evaluate, load_instance, solve
from tests.problems.test_shop_rules import cost_in_fractions

TIMES, THIRDS = [[10 / 3, 1], [2, 2]], {"objective": "flowtime", "weights": [1 / 3, 2 / 3]}


def test_thirds_of_times_and_weights_lose_one_decimal(tmp_path):
    file = tmp_path / "shop.csv"
    file.write_text(f"Job,Cut,Paint,Weight\nA,{10 / 3},1,{1 / 3}\nB,2,2,{2 / 3}\n")
    for shop in (
        Instance.from_times(TIMES, **THIRDS),
        Instance.from_times(TIMES).changed(**THIRDS),
        load_instance(file, objective="flowtime"),
    ):
        assert evaluate(shop, [0, 1]).cost == pytest.approx(19 / 3, rel=1e-8)
        assert (shop.decimals, shop.weight_decimals) == (8, 9)
        assert "The times were rounded to 8 decimals" in str(shop)
    assert solve(shop, chromosomes=100).cost == pytest.approx(43 / 9)


@pytest.mark.parametrize("seed", range(24))
def test_computed_numbers_of_any_size_give_nearly_the_true_cost(seed):
    rng = np.random.default_rng(seed)
    unit, order = 10.0 ** (seed % 8), rng.permutation(6)
    times = rng.uniform(1, 9, (6, 3)) * unit
    rules = {"due": rng.random(6) * 9 * unit, "release": rng.random(6) * 9 * unit}
    rules |= {"weights": rng.uniform(0.1, 3, 6), "setups": rng.random((6, 6)) * unit}
    rules |= {"objective": ("flowtime", "tardiness")[seed // 12], "no_wait": seed % 3 == 0}
    shop = Instance.from_times(times, **rules)
    true = cost_in_fractions(times, order, **rules)
    assert Fraction(shop.format_cost(shop.cost_of(order))) / true == pytest.approx(1, rel=1e-7)
    assert 2**62 / 10 < shop.upper_bound < 2**62  # No decimal more would have fitted.


def test_only_what_overflows_is_rounded(tmp_path):
    far = Instance.from_times(TIMES, due=[5, 10**12], weights=[1 / 3, 2 / 3])
    assert (far.decimals, far.weight_decimals) == (6, 9)
    changeover = Instance.from_times([[10**11], [1]], families=list("ab"), changeover=1 / 3)
    assert changeover.setups[0, 1] == 0.3333333
    (tmp_path / "long.csv").write_text("Job,Cut,Paint\nA,4000000000.5,0.123456789\nB,3000000000,1")
    for shop in (
        Instance.from_times([[4e9 + 0.5, 0.123456789], [3e9, 1]]),
        load_instance(tmp_path / "long.csv"),
    ):
        assert shop.times[0].tolist() == [4e9 + 0.5, 0.12345679] and "8 dec" in shop.notices[-1]


def test_numbers_that_fit_stay_exact():
    shop = Instance.from_times([[1.123456789], [1]], objective="flowtime", weights=[1e-9, 0.5])
    assert (shop.ticks[0, 0], shop.weight_ticks[0], shop.notices) == (1123456789, 1, ())


@pytest.mark.parametrize("time", [2**61, 2**59])
def test_numbers_that_fit_only_when_distorted_are_refused(time):
    with pytest.raises(BBEDAError, match="add up to over"):
        Instance.from_times([[time], [1]], **THIRDS)
