import re

import pytest

from bbeda_core import BBEDAError, Params
from bbeda_core.algorithms.bbeda.parameters import RAMPS, w_dep
from bbeda_core.engine import PARAMETERS, PRESETS


@pytest.mark.parametrize("parameter", PARAMETERS.values(), ids=PARAMETERS)
def test_a_bad_value_is_refused_with_the_allowed_range(parameter):
    fractions = [parameter.low + 0.5] if parameter.whole else []
    for value in ["x", "", "nan", True, [1], parameter.low - 1, parameter.high + 1, *fractions]:
        with pytest.raises(BBEDAError, match=re.escape(parameter.allowed)):
            Params(**{parameter.name: value})


@pytest.mark.parametrize("params", PRESETS.values(), ids=PRESETS)
def test_values_read_back_from_their_text(params):
    texts = {name: PARAMETERS[name].format(value) for name, value in vars(params).items()}
    assert Params(population=3).changed(texts) == params


def test_mistakes_get_a_hint():
    with pytest.raises(BBEDAError, match="Did you mean block_size"):
        Params.preset("paper", blocksize=4)
    with pytest.raises(BBEDAError, match=r"block_size_max must be from block_size \(5\)"):
        Params(block_size=5, block_size_max=4)


@pytest.mark.parametrize("ramp", RAMPS)
def test_every_ramp_climbs_from_start_to_end(ramp):
    weights = [w_dep(Params(w_dep_ramp=ramp), step / 20) for step in range(21)]
    assert weights == sorted(weights)
    assert (weights[0], weights[-1]) == pytest.approx((0.3, 0.7))
