import numpy as np

from bbeda_core.figures.comparison import quartile_band, share_reaching

CURVES = [([1, 4], [9, 1]), ([2, 3, 6], [7, 5, 5]), ([1], [3])]


def test_the_band_starts_when_all_have_a_score_and_ended_runs_keep_theirs():
    band = quartile_band(CURVES)
    assert band.x.tolist() == [2, 3, 4, 6]
    assert band.median.tolist() == [7, 5, 3, 3]
    assert (band.low[0], band.high[0]) == (5, 8)


def test_a_long_curve_is_thinned_but_keeps_its_ends_and_early_steps():
    x = np.arange(100_000)
    band = quartile_band([(x, -x)])
    assert len(band.x) <= 300
    assert band.x[[0, 1, 2, -1]].tolist() == [0, 1, 2, 99_999]
    assert (band.median == -band.x).all()


def test_the_share_rises_as_runs_reach_the_target():
    efforts, shares = share_reaching(CURVES, 3)
    assert (efforts.tolist(), (3 * shares).tolist()) == ([1, 4, 6], [1, 2, 2])
    assert not share_reaching(CURVES, 0)[1].any()
    assert share_reaching([([1], [0.1 + 0.2])], 0.3)[1].tolist() == [1]
