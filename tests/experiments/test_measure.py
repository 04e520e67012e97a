"""Studies on every kind of problem, and where the best cost is 0."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from bbeda_core import Params, load_instance
from bbeda_core.cli import main
from bbeda_core.engine import Budget
from bbeda_core.experiments.axis import Axis
from bbeda_core.experiments.competitors import comparison_design
from bbeda_core.experiments.design import Case, Setting
from bbeda_core.experiments.findings import Findings
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import Sweep, sweep_design
from bbeda_core.figures import style
from bbeda_core.figures.comparison import comparison_charts
from bbeda_core.figures.sweep import sweep_curve
from bbeda_core.problems.tour.tour import Tour
from tests import oracles
from tests.made_up import made_up_study
from tests.studies import OWN, case, outcomes

BUDGET = Budget("chromosomes", 200)
LATE = OWN.changed(objective="tardiness", due=range(40, 160, 10), weights=[1.5] * 12)
PROBLEMS = [
    LATE,
    OWN.changed(objective="flowtime", release=range(12), families=["a", "b"] * 6, changeover=3),
    OWN.changed(no_wait=True),
    Tour.from_points([(city * 7 % 11, city * city % 13) for city in range(9)]),
]
SETTINGS = [Setting("a", Params.preset("ac1", population=20)), Setting("b", algorithm="ga")]


def mixed_design():
    cases = [Case(p.replaced(name=f"p{number}"), BUDGET) for number, p in enumerate(PROBLEMS)]
    return comparison_design(SETTINGS, cases, (1, 2))


def test_a_file_of_version_2_holds_every_problem_with_its_true_costs(tmp_path):
    fixture = Path(__file__).parents[1] / "storage" / "fixtures" / "version-2.sqlite"
    stored = Study.open(shutil.copy(fixture, tmp_path))
    Runner(1).run(Study.open_or_create(tmp_path / "new", mixed_design()))
    assert stored.complete and outcomes(stored) == outcomes(Study.open(tmp_path / "new"))
    assert stored.design.fingerprint == mixed_design().fingerprint
    for run in stored.runs():
        problem = PROBLEMS[run.key.case]
        assert run.cost == problem.cost_in_units(oracles.cost(problem, run.sequence.tolist()))
        if isinstance(problem, Tour):
            assert run.makespan is None
        else:
            shop = problem.changed(objective="makespan")
            assert run.makespan == shop.in_units(oracles.cost(shop, run.sequence.tolist()))


def test_another_objective_is_named_and_not_held_against_the_makespan(capsys):
    words = "sweep ta001 --preset ac1 --vary mode --runs 2 --chromosomes 200 --json"
    shop = load_instance("ta001", objective="flowtime", no_wait=True)
    assert main([*words.split(), "--objective", "flowtime", "--no-wait"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["title"] == "Assembly on ta001 (total flow time, no-wait)"
    assert answer["measure"] == "Gap to the best found flow time (%)"
    costs = [oracles.cost(shop, [job - 1 for job in run["sequence"]]) for run in answer["runs"]]
    assert [run["cost"] for run in answer["runs"]] == costs
    assert answer["settings"][0]["gap"] == pytest.approx(
        100 * (np.reshape(costs, (-1, 2)).mean(axis=1).min() / min(costs) - 1)
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("late", [0, 7])
def test_a_best_cost_of_zero_gives_costs_in_place_of_gaps(late):
    design = comparison_design(SETTINGS, [Case(LATE, BUDGET)], range(8))
    study = made_up_study(design, lambda key: late * key.setting * (key.seed + 1))
    findings = Findings(study)
    assert findings.comparison.means["b"].mean == late * 4.5
    assert study.table()["gap"].isna().sum() == (8 if late else 0)
    tables = findings.tables(findings.default_target)
    assert tables[0].header[1] == "Mean weighted tardiness"
    assert tables[1].notes == (f"The best found weighted tardiness: {LATE.name} 0.",)
    assert "no gap" in tables[0].notes[0] and "percentage" not in findings.comparison.verdict
    for chart in comparison_charts(findings, findings.default_target, "chromosomes").values():
        titles = [chart["layout"][axis].get("title") for axis in ("xaxis", "yaxis")]
        assert "%" not in str(titles) and "Infinity" not in style.to_json(chart)


def test_a_sweeps_band_ends_at_zero_unless_a_run_is_below_it():
    def lowest(first_seed):
        design = sweep_design([Axis("block_size", (2, 3))], [case()], range(3), Params())
        sweep = Sweep(made_up_study(design, lambda key: (first_seed, 1582, 1700)[key.seed]))
        return sweep_curve(sweep, None)["data"][0]["y"].min()

    assert lowest(1582) == 0 and lowest(1580) < 0
