import pytest

from bbeda_core.experiments.design import RunKey
from bbeda_core.experiments.example_sweeps import ON_A_MAP
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.statistics import compare_settings
from bbeda_core.experiments.study import Study


@pytest.mark.slow
def test_on_the_map_two_corners_differ_beyond_noise():
    design = ON_A_MAP.design(range(1, 7))
    labels = [setting.label for setting in design.settings]
    corners = {
        name: labels.index(name) for name in ("w_dep=0.9 block_size=2", "w_dep=0 block_size=8")
    }
    keys = [RunKey(corner, 0, seed) for corner in corners.values() for seed in design.seeds]
    gaps = Runner(1).run(Study(design), keys).gaps()
    found = compare_settings({name: gaps[corner] for name, corner in corners.items()})
    assert found.winner == "w_dep=0.9 block_size=2"
