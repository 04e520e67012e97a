import numpy as np
import pytest

from bbeda_core.figures import style
from bbeda_core.figures.sweep import sweep_curve, sweep_heatmap, sweep_seeds
from tests.made_up import made_up_sweep

NOISE = np.array([np.roll([9, 11, 10, 8, 12, 10, 9, 11], k) + k / 10 for k in range(6)])
GRID = {"block_size": (2, 3, 4), "mode": ("ac1", "ac2")}


def seeds_in(figure):
    """Return the height of each seed's dot, by the setting that a click on it selects."""
    found = {}
    for trace in figure["data"]:
        if trace.get("name") == "Seed":
            for setting, y in zip(trace["customdata"], trace["y"], strict=True):
                found.setdefault(setting, []).append(y)
    return np.array([found[setting] for setting in sorted(found)])


@pytest.mark.parametrize(
    ("draw", "values"), [(sweep_curve, {"block_size": range(2, 8)}), (sweep_seeds, GRID)]
)
def test_every_seed_has_a_dot(draw, values):
    gaps = NOISE + np.array([[0], [0], [20], [0], [0], [0]])
    assert seeds_in(draw(made_up_sweep(gaps, **values), None)) == pytest.approx(gaps)


def test_a_chart_says_so_if_it_has_no_room_for_every_seed():
    figure = sweep_curve(made_up_sweep(np.ones((2, 2_501)), block_size=(2, 3)), None)
    assert seeds_in(figure).shape == (2, 2_500)
    assert figure["layout"]["title"]["text"].startswith("The first 2,500 seeds")


def test_the_heatmap_stars_a_clear_winner_only():
    def labels(gaps):
        return np.array(
            sweep_heatmap(made_up_sweep(gaps, **GRID), None)["data"][0]["text"]
        ).T.ravel()

    assert not any("★" in label or "(" in label for label in labels(NOISE))
    marks = [label[0] for label in labels(NOISE - np.array([[0], [6], [0], [0], [0], [0]]))]
    assert marks == list("(★((((")


@pytest.mark.parametrize(("count", "ticks"), [(5, 5), (40, 10)])
def test_values_too_many_to_read_share_ticks(count, ticks):
    sweep = made_up_sweep(np.full((count, 1), np.nan), population=range(10, 10 + count))
    figure = sweep_curve(sweep, None)
    texts = figure["layout"]["xaxis"]["ticktext"]
    assert len(texts) == ticks and str(9 + count) in texts and style.to_json(figure)
