import json
from dataclasses import replace

import numpy as np
import pytest

from bbeda_core import Instance
from bbeda_core.engine import Budget
from bbeda_core.experiments.competitors import label_in, parse_setting
from bbeda_core.experiments.design import Case, Design, Setting
from bbeda_core.experiments.findings import Findings
from bbeda_core.figures import style
from bbeda_core.figures.comparison import comparison_charts
from tests.made_up import made_up_study

SMALL = Instance("small", np.ones((3, 2), int), best_known=100)
LARGE = replace(SMALL, name="large", best_known=1000)
MAKESPANS = [[[102, 104, 100], [1010, 1030, 1020]], [[101, 101, 100], [1000, 1040, None]]]


def design(instances=(SMALL, LARGE), seeds=(0, 1, 2), kind="chromosomes"):
    cases = [Case(instance, Budget(kind, 100)) for instance in instances]
    return Design("compare", "t", [Setting("<a href=x>"), Setting("B")], cases, seeds)


def looked_up(key):
    return MAKESPANS[key.setting][key.case][key.seed]


def test_tables_count_only_what_every_setting_has_run():
    findings = Findings(made_up_study(design(), looked_up))
    summary, by_instance, pairs, anova = (table.frame for table in findings.tables(target=1))
    # Gaps: 2, 4, 0, 1, 3 against 1, 1, 0, 0, 4.
    assert summary.iloc[0].tolist()[:7] == ["B", 1.2, 1, 0, 4, 1.3, 80]
    assert summary.iloc[1].tolist()[:7] == ["<a href=x>", 2, 2, 0, 4, 1.7, 40]
    assert by_instance["B"].tolist() == pytest.approx([2 / 3, 2])
    assert pairs.loc[0, ["Better", "Gain", "Wins", "Ties", "Losses"]].tolist() == [
        "B",
        0.8,
        3,
        1,
        1,
    ]
    assert anova["DF"].tolist() == [1, 1, 1, 3]
    assert findings.curves("chromosomes")["B"][4][1].tolist() == [14, 4, 4]


def test_one_instance_is_analysed_by_seed():
    findings = Findings(made_up_study(design(), looked_up), case=0)
    assert findings.gaps["B"].tolist() == [1, 1, 0]
    assert findings.anova().cells()[1][:2] == ["Seeds", "2"]


@pytest.mark.parametrize(
    ("kind", "evaluations", "words"),
    [("chromosomes", 25_000, "B made 25 times"), ("chromosomes", 1010, ""), ("seconds", 9000, "")],
)
def test_unequal_effort_on_equal_chromosomes_is_said(kind, evaluations, words):
    study = made_up_study(design(kind=kind), looked_up, lambda k: (1000, evaluations)[k.setting])
    caveat = Findings(study).caveat
    assert words in caveat if words else not caveat


def three_settings(instances):
    """A is 2% of the best known worse than B and spends more; C equals A on average."""
    cases = [Case(instance, Budget("seconds", 1)) for instance in instances]
    plan = Design("compare", "t", list(map(Setting, "ABC")), cases, range(8))

    def makespan_of(key):
        return (
            instances[key.case].best_known * (103, 101, 102 + key.seed % 2 * 2)[key.setting] / 100
        )

    return made_up_study(plan, makespan_of, lambda key: (3000, 1000, 3000)[key.setting])


def test_answers_are_about_ones_own_setting_or_else_the_first():
    findings = Findings(three_settings([SMALL]))
    assert findings.answers() == {
        "B": "A ends 2.0 points worse than B, in 8 of 8 seeds. A spent 3.0 times as many "
        "evaluations.",
        "C": "No clear difference from C: A was better in 4 of 8 seeds.",
    }
    assert findings.answers("B")["C"] == (
        "Your setting ends 2.0 points better than C, in 8 of 8 seeds. C spent 3.0 times as many "
        "evaluations."
    )


def test_answers_count_runs_over_several_instances():
    study = three_settings([SMALL, LARGE])
    assert "in 16 of 16 runs." in Findings(study).answers()["B"]
    assert "in 8 of 8 seeds." in Findings(study, case=1).answers()["B"]


def test_ones_own_setting_is_found_by_what_it_runs_and_not_by_its_label():
    settings = [parse_setting(text) for text in ("ga", "ac1", "paper,block_size=4")]
    assert label_in(settings, parse_setting("paper,local_search=none")) == "BBEDA ac1"
    assert label_in(settings, parse_setting("paper")) is None


@pytest.mark.filterwarnings("error")
def test_one_seed_of_zero_times_without_a_best_known_still_gives_everything():
    study = made_up_study(design([replace(SMALL, best_known=None)], [5]), lambda key: 0)
    findings = Findings(study)
    assert "same results" in findings.comparison.verdict
    json.dumps([table.to_object() for table in findings.tables(0)], allow_nan=False)
    for chart in comparison_charts(findings, findings.default_target, "seconds").values():
        assert "&lt;a href" in style.to_json(chart, None)
        assert "<a href" not in style.to_json(chart, None)
