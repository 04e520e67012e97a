from bbeda_core import Params, load_instance
from bbeda_core.experiments.axis import SWEEP_POINTS, Axis
from bbeda_core.experiments.design import Case
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import Sweep, sweep_design
from bbeda_core.figures.sweep import sweep_curve


def test_values_too_close_to_read_share_one_tick():
    axis = Axis.read("elite_share", "0.02, 0.05, 0.1, 0.2, 0.6", SWEEP_POINTS, Params())
    design = sweep_design([axis], [Case.of(load_instance("ta001"), None)], (1,), Params(), "bbeda")
    ticks = sweep_curve(Sweep(Study(design)), None)["layout"]["xaxis"]["ticktext"]
    assert sorted(ticks) == ["0.05", "0.1", "0.2", "0.6"]
