from dataclasses import replace

import pytest

from bbeda_core import BBEDAError, load_instance
from bbeda_core.experiments.paper import experiments
from bbeda_core.experiments.paper.experiments import ITEMS, item_named
from bbeda_core.experiments.paper.published import opt, published_table
from bbeda_core.experiments.paper.reproduction import Reproduction, equal_effort
from bbeda_core.figures import style
from bbeda_core.figures.reproduction import reproduction_chart
from tests.made_up import made_up_study


def reproduction(number, excess=lambda key: 10 * key.seed + key.setting, **options):
    design = ITEMS[number].experiment.design([1, 3], **options)

    def makespan(key):
        return None if excess(key) is None else opt(design.cases[key.case].name) + excess(key)

    return Reproduction(ITEMS[number], made_up_study(design, makespan))


def test_budgets_are_the_documented_ones():
    def amounts(experiment):
        return [case.budget.amount for case in experiment.design([1]).cases]

    lian = [3_600, 3_600, 10_000, 22_500, 30_000, 45_000, 60_000, 80_000]
    assert all(amounts(ITEMS[number].experiment) == lian for number in (1, 6, 8))
    jobs = [20] * 12 + [50] * 6 + [100] * 6
    assert amounts(experiments.HISTOGRAMS) == [1000 * n**k for k in (1, 1, 2) for n in jobs]


def test_table_4_shows_each_column_on_its_own_budget_and_all_on_equal_ones():
    shown = reproduction(4, lambda key: 100 * (key.case // 24))
    row = shown.table().frame.iloc[0]
    columns = [f"{name}, measured" for name in ("BBEDA", "JEDA", "NHBSA/WO")]
    assert row[columns].tolist() == pytest.approx([0, 100 * 100 / 1278, 100 * 200 / 1278])
    notes = " ".join(shown.table().notes)
    assert "The budgets are unequal" in notes
    assert "NHBSA/WO: 2 runs per 20-job instance, no runs per 50-job instance" in notes
    equal = equal_effort(shown).frame.set_index("Algorithm")
    short = sum(100 * 100 / opt(name) for name in shown.instances[:12]) / 12
    assert equal["20 jobs, 1000 n"].tolist() == pytest.approx([short] * 10)
    assert equal["20 jobs, 1000 n²"].tolist() == pytest.approx([2 * short] * 10)
    assert equal["50 jobs, 1000 n²"].isna().all()
    assert shown.averages()["EHBSA/WO"] == pytest.approx((1.72, 2 * short), abs=0.005)


@pytest.mark.parametrize(("seeds", "long_runs"), [(1, 12), (3, 36 + 6), (30, 360 + 60 + 6)])
def test_the_costliest_runs_get_fewer_seeds(seeds, long_runs):
    design = experiments.HISTOGRAMS.design(range(seeds))
    assert design.total == len(set(design.keys())) == 24 * seeds * 11 + 10 * long_runs
    assert set(design.keys()) <= set(design.with_more_seeds(2).keys())
    with pytest.raises(BBEDAError, match="which runs to make"):
        replace(design, details={"thinning": [[1]]})


@pytest.mark.parametrize(("number", "excess", "published"), [(6, 21, 10.02), (7, 11, 6.85)])
def test_mean_or_best_is_measured_against_the_papers_opt(number, excess, published):
    frame = reproduction(number).table().frame.set_index("Instance")
    assert frame.loc["ta060", "BBEDA-AC2, measured"] == pytest.approx(100 * excess / 3696)
    assert frame.loc["ta060", "BBEDA-AC2, published"] == published
    *errors, average = frame["BBEDA-AC2, measured"]
    assert average == pytest.approx(sum(errors) / 8)


def test_only_hgia_is_quoted_and_the_table_says_why():
    for number in (1, 4):
        table = reproduction(number).table()
        quoted = {a for a in published_table(number).errors if f"{a}, measured" not in table.header}
        assert quoted == ({"HGIA"} if number == 1 else set())
        assert ("no description" in " ".join(table.notes)) == bool(quoted)


def test_fewer_instances_get_their_own_published_average():
    assert reproduction(1, max_jobs=20).averages()["BBEDA"][0] == pytest.approx(0.3 / 4)
    assert reproduction(1).averages()["BBEDA"][0] == 0.62


def test_the_papers_own_makespans_give_its_anova():
    names = published_table(1).instances
    excess = [published_table(1).costs[name] - opt(name) for name in names]
    frame = reproduction(2, lambda key: excess[key.case] + key.seed - 1).table().frame
    f = frame.set_index(["Source", "Figures"]).sort_index().loc["Algorithms", "F"]
    assert f.to_dict() == pytest.approx(dict.fromkeys(f.index, 6.87), abs=0.03)
    assert len(f) == 3


def test_a_figure_lists_the_mean_error_along_the_way():
    row = reproduction(12).table().frame.iloc[0].tolist()
    early, late = 100 * 120 / 3696, 100 * 20 / 3696
    assert row[1:] == pytest.approx([early, early, late, late, 9.22])


@pytest.mark.parametrize("number", [n for n in ITEMS if n != 3])
@pytest.mark.filterwarnings("error")
def test_every_item_shows_before_its_runs_and_after_the_first(number):
    assert not any("measured" in name for name in Reproduction(ITEMS[number]).table().header)
    begun = reproduction(number, lambda key: 5 if key == (0, 0, 1) else None)
    assert not begun.averages()
    assert "nan" not in str(begun.table().cells() + begun.effort().cells())
    assert "Published" in style.to_json(reproduction_chart(begun))


def test_other_runs_are_not_put_beside_the_papers():
    design = experiments.BEST.design([1])
    with pytest.raises(BBEDAError, match="none of the paper's"):
        experiments.experiment_of(replace(design, details={"experiment": ["best"]}))
    with pytest.raises(BBEDAError, match="not the paper's instance"):
        experiments.BEST.design([1], find=lambda name: replace(load_instance("ta001"), name=name))
    with pytest.raises(BBEDAError, match="does not hold"):
        Reproduction(ITEMS[6], made_up_study(design, lambda key: None))


def test_items_by_name():
    assert [item_named(t).number for t in ("6", "Table 6", "fig11", "figure-14")] == [6, 6, 11, 14]
    for text in ("10", "table11", "fig6", "", "6.5"):
        with pytest.raises(BBEDAError, match="1 to 9"):
            item_named(text)
