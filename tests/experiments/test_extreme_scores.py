"""Studies of a user's costs: negative, zero, tiny, huge and infinite ones."""

import re
from math import inf

import numpy as np
import pytest

from bbeda_core import Params, Problem, StudyResult, plot
from bbeda_core.engine import Budget
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.competitors import comparison_design
from bbeda_core.experiments.design import Case, Setting
from bbeda_core.experiments.extreme_scores import percentiles
from bbeda_core.experiments.findings import Findings
from bbeda_core.experiments.statistics import compare_settings
from bbeda_core.experiments.sweep import Sweep, sweep_design
from bbeda_core.export.study_charts import study_charts
from bbeda_core.export.typeset import plain_text
from bbeda_core.figures.comparison import median_convergence
from tests.made_up import made_up_study, made_up_sweep

pytestmark = pytest.mark.filterwarnings("error")

CASES = [Case(Problem.from_function(sum, 4, name=name), Budget("evaluations", 99)) for name in "pq"]
# [setting, seed]. The first setting is better with every seed.
COSTS = np.array([[0, 2, 1, 3, 1, 0, 2, 4], [9, 12, 8, 14, 7, 12, 10, 17]], float)
SCALED = {
    "zero": COSTS,
    "negative": COSTS - 100,
    "both signs": COSTS - 5,
    "tiny": (COSTS + 1) * 1e-15,
    "tiny, with zero": COSTS * 1e-15,
    "tiniest": COSTS * 1e-250,
    "huge": (COSTS + 1) * 1e300,
    "huge, with zero": COSTS * 1e200,
    "small steps of a huge cost": COSTS + 1e13,
}
PENALISED = {
    "one": np.where(COSTS == 17, inf, COSTS + 1),
    "most": np.where(COSTS > 2, inf, COSTS),
    "a setting": np.where(COSTS > 5, inf, COSTS - 9),
    "all": COSTS + inf,
    "the largest float": np.where(COSTS > 5, np.finfo(float).max, COSTS + 1),
}


def compared(costs, cases=1):
    design = comparison_design([Setting("A"), Setting("B")], CASES[:cases], range(8))
    return made_up_study(design, lambda key: costs[key.setting, key.seed])


def swept(costs, *more):
    design = sweep_design([Axis("block_size", (2, 3)), *more], CASES, range(8), Params())
    return made_up_study(design, lambda key: costs[key.setting % 2, key.seed])


@pytest.mark.parametrize("name", SCALED)
def test_no_scale_or_shift_of_the_costs_changes_a_test(name):
    findings, usual = Findings(compared(SCALED[name])), Findings(compared(COSTS + 1))
    [pair], [expected] = findings.comparison.pairs, usual.comparison.pairs
    assert (pair.better, pair.wins, pair.p) == ("A", 8, expected.p) and pair.significant
    a, b = SCALED[name] / 8
    unit = abs(SCALED[name].min()) / 100 or 1
    assert pair.gain.mean == pytest.approx((b - a).sum() / unit, rel=1e-6, abs=0)
    summary = findings.summary(findings.default_target)
    assert summary.frame.iloc[:, 6].tolist() == [100, 0]
    assert summary.cells()[0][1] != summary.cells()[1][1]
    assert Sweep(swept(SCALED[name])).winner == 0


@pytest.mark.parametrize("name", SCALED | PENALISED)
def test_nothing_shown_is_nan_or_a_row_of_digits(name):
    costs = (SCALED | PENALISED)[name]
    comparisons = [compared(costs), compared(costs, 2)]
    texts = []
    for findings in map(Findings, comparisons):
        tables = findings.tables(findings.default_target)
        assert all(table.frame.notna().all(axis=None) for table in tables[:3])
        texts += [plain_text(table) for table in tables]
    for study in (*comparisons, swept(costs), swept(costs, Axis("mode", ("ac1", "ac2")))):
        result = StudyResult(study)
        assert result.runs.notna().all(axis=None) and result.summary.notna().all(axis=None)
        texts.append(str(result))
        for kind in study_charts(study):
            for trace in plot(result, kind).data:
                drawn = (
                    trace.z
                    if trace.type == "heatmap"
                    else [*trace.x, *(() if trace.y is None else trace.y)]
                )
                assert not np.isinf(np.array(drawn, float)).any()
    assert not re.search(r"(?i)\b(nan|inf)\b|[\d,]{20}", " ".join(texts))


def test_a_run_without_an_allowed_sequence_loses_and_is_counted():
    findings = Findings(compared(PENALISED["most"]))
    [pair] = findings.comparison.pairs
    assert (pair.better, pair.wins, pair.ties, pair.losses) == ("A", 6, 2, 0)
    assert pair.p == 2 / 2**6 and findings.comparison.means["A"].mean == inf
    assert findings.answers() == {"B": "A ends better than B, in 6 of 8 seeds, and equal in 2."}
    assert "sequence: A in 2 of 8 runs and B in 8 of 8 runs." in findings.caveat
    assert findings.comparison.verdict.startswith("A found an allowed sequence more often than B")
    sweep = Sweep(swept(PENALISED["a setting"]))
    assert sweep.winner == 0 and "block_size=3 in 16 of 16 runs" in sweep.findings()[1]


def test_one_failure_outweighs_small_gains_but_is_no_clear_loss():
    comparison = compare_settings({"bold": [0] * 9 + [inf], "safe": [1] * 10})
    assert comparison.names == ("safe", "bold") and comparison.winner is None


def test_one_failure_in_a_sweep_hides_no_other_difference():
    sweep = made_up_sweep([*COSTS, [*COSTS[0, 1:], inf]], block_size=(2, 3, 4))
    assert sweep.contenders == [0, 2]


def test_a_sum_in_another_order_is_a_tie():
    costs = np.array([[0.1 + 0.2 + 0.3] * 8, [0.3 + 0.2 + 0.1] * 8])
    assert costs[0, 0] != costs[1, 0]
    assert "same results" in Findings(compared(costs)).comparison.verdict


def test_percentiles_next_to_infinity():
    assert percentiles([1, 2, 4, inf, inf], [25, 37.5, 50, 60]).tolist() == [2, 3, 4, inf]


@pytest.mark.parametrize("early", [inf, 1e5, 1e9, 1e290, 90])
def test_early_penalties_do_not_flatten_the_convergence(early):
    def runs(last):
        return [([1, 2, 3, 4, 5], [2 * early, early, 40 + n, 20 + n, last + n]) for n in range(4)]

    chart = median_convergence({"A": runs(0), "B": runs(10)}, y="Gap", height=300)
    drawn = np.concatenate([trace["y"] for trace in chart["data"]])
    low, high = chart["layout"]["yaxis"].get("range") or (drawn.min(), drawn.max())
    assert low <= 0.75 and (high == 180 if early == 90 else 41.5 <= high < 50)
    assert chart["data"][-1]["y"][-3:].tolist() == [41.5, 21.5, 11.5]
