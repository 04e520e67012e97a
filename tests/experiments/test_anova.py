from math import isnan

import numpy as np
import pytest

from bbeda_core.experiments.anova import two_way_anova
from bbeda_core.experiments.paper.printed import ANOVAS, printed


@pytest.mark.parametrize(("table", "anova"), [(1, 2), (4, 5)])
def test_the_papers_error_rates_give_its_anova(table, anova):
    errors = [list(column.values()) for column in printed(table).errors.values()]
    for ours, theirs in zip(two_way_anova(np.array(errors) / 100), ANOVAS[anova], strict=True):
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
