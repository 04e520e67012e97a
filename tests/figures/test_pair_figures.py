import json

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbeda_core import Params, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.experiments.competitors import parse_setting
from bbeda_core.experiments.preview import Band, Preview
from bbeda_core.figures import style
from bbeda_core.figures.archive_strip import archive_strip, count_right
from bbeda_core.figures.compact import compact
from bbeda_core.figures.convergence import convergence
from bbeda_core.figures.curves import curves_of
from bbeda_core.figures.labels import capital
from bbeda_core.figures.models import model_figures
from bbeda_core.figures.pair_names import pair_names
from bbeda_core.figures.picture import best_picture
from bbeda_core.figures.setting_curves import SettingCurves, name_labels, range_of_ends

SHOP = load_instance("ta030")


def setting(text, amount=1_000):
    parsed = parse_setting(text)
    return Preview(SHOP, parsed.algorithm, parsed.params, Budget("chromosomes", amount))


def with_band(start, low, high):
    x, ends = np.array([0.0, 9]), (low, (low + high) / 2, high)
    return SettingCurves(band=Band(x, *(np.array([start, end], float) for end in ends)), seeds=16)


@pytest.mark.parametrize(
    ("a", "b", "names"),
    [
        ("ac1", "ac1,mode=ac2", ("AC1", "AC2")),
        ("paper", "ac1", ("mEHBSA", "no local search")),
        ("paper", "paper,block_size=5,mode=ac2", ("AC1, block size 3", "AC2, block size 5")),
        ("paper", "paper,w_dep_start=1,w_dep_end=1", ("W_dep 0.3 to 0.7", "W_dep 1")),
        ("paper", "tuned", ("preset paper", "preset tuned")),
        ("paper", "graft,floor=0.1", ("preset paper", "preset graft, roulette floor 0.1")),
        (
            "ac1",
            "ac1,mode=ac2,block_size=5,mining_threshold=3",
            ("AC1, block size 3 etc.", "AC2, block size 5 etc."),
        ),
        ("ac1", "ac1,mining_start=0.6", ("mining from 0", "mining from 0.6")),
        ("ga", "gomea", ("Genetic algorithm", "GOMEA")),
        ("ga,population=7", "paper", ("Genetic algorithm, population 7", "BBEDA")),
        ("graft", "gomea", ("BBEDA graft", "GOMEA")),
        ("ac1", "paper,local_search=none", ("", "")),
    ],
)
def test_two_settings_are_named_by_how_they_differ(a, b, names):
    assert pair_names(SHOP, setting(a), setting(b)) == names


def test_a_name_keeps_its_spelling_at_the_start_of_a_sentence():
    assert [capital(name) for name in ("mEHBSA", "no archive")] == ["mEHBSA", "No archive"]


def test_any_one_change_gives_two_different_names():
    for name, kind in ALGORITHMS.items():
        base = setting(name)
        values = kind.resolved(base.params, SHOP)
        for key, parameter in kind.parameters.items():
            options = parameter.choices or (parameter.high, parameter.low)
            value = next(option for option in options if option != getattr(values, key))
            if key in ("segment_min", "segment_max"):
                value = 0.5
            other = Preview(SHOP, name, base.params.changed({key: value}), base.budget)
            assert len(set(pair_names(SHOP, base, other))) == 2, (name, key)
    assert pair_names(SHOP, setting("ga"), setting("ga", 2_000))[1] == "2,000 chromosomes"


@given(
    st.lists(st.integers(0, 300), min_size=4, max_size=4), st.integers(301, 5_000), st.booleans()
)
def test_the_ends_of_the_bands_are_on_the_axis_and_not_squeezed(ends, start, has_known):
    settings = [with_band(start, *sorted(pair)) for pair in (ends[:2], ends[2:])]
    bottom, top = range_of_ends(settings, 0 if has_known else None)
    assert bottom < min(ends) <= max(ends) < top
    if max(ends) - min(ends) > start / 30:
        assert (max(ends) - min(ends)) / (top - bottom) > 0.1


def test_the_axis_cuts_off_the_random_start_but_never_the_head_of_a_run():
    seeds = with_band(2_500, 2_179, 2_186)
    assert range_of_ends([seeds], 2_178)[1] < 2_210
    early = seeds._replace(run={"best": np.array([2_480.0, 2_400])})
    assert range_of_ends([early], 2_178)[1] > 2_400
    assert range_of_ends([seeds], 2_178, rewound_cost=2_322)[1] > 2_322


@pytest.mark.parametrize("ends", [(0, 1, 8, 11), (18, 30, 36, 46), (0, 3, 1, 4), (0, 0, 14, 18)])
def test_the_names_stand_clear_of_the_bands_and_of_each_other(ends):
    start = max(20, 1.5 * max(ends))
    pair = [with_band(start, *ends[:2])._replace(letter="A"), with_band(start, *ends[2:])]
    flat = [each._replace(band=each.band._replace(x=np.array([-1e6, 9]))) for each in pair]
    axis = range_of_ends(pair, 0)
    upper, lower = (
        label["y"] * (axis[1] - axis[0]) + axis[0] for label in name_labels(flat, axis, 150)
    )
    tall = 24 / 150 * (axis[1] - axis[0]) - 1e-3
    assert upper - lower >= tall
    for bottom in (upper, lower):
        assert all(bottom >= high or bottom + tall <= low for low, high in (ends[:2], ends[2:]))


@pytest.mark.parametrize("log_gap", [False, True])
def test_a_pair_is_valid_plotly_and_keeps_its_colours(log_gap):
    run = solve(SHOP, chromosomes=1_000)
    b = with_band(2_500, 2_179, 2_186)._replace(name="<b>", run=curves_of(run.history))
    b = b._replace(event="mined", event_times=[1, 9])
    figure = convergence(run, log_gap=log_gap, ends=True, settings=[b._replace(letter="A"), b])
    assert go.Figure(json.loads(style.to_json(figure))).data
    colours = {t["name"]: t["line"]["color"] for t in figure["data"] if "Best" in t["name"]}
    assert colours == {"Best, A": style.PINNED, "Best": style.PRIMARY}
    assert all(note["text"].endswith("&lt;b&gt;") for note in figure["layout"]["annotations"])


@pytest.mark.parametrize("name", ["ta030", "joinery", "valleys", "quartets"])
def test_compact_charts_are_valid_plotly_and_label_no_more_rows_than_fit(name):
    run = solve(load_instance(name), chromosomes=300)
    problem, frame = run.instance, run.history.latest
    models = model_figures(problem, ALGORITHMS["bbeda"], frame).values()
    for chart in (
        best_picture(problem, frame),
        archive_strip(problem, frame),
        *(m() for m in models),
    ):
        layout = go.Figure(json.loads(style.to_json(compact(chart, 140)))).layout
        assert layout.height == 140 and len(layout.yaxis.ticktext or ()) <= 8


def test_a_puzzles_right_blocks_are_counted_and_green():
    run = solve(load_instance("links"), Params.preset("ac1", archive_cover=1), chromosomes=3_000)
    frame, names = run.history.latest, run.instance.job_names
    words = ["".join(names[job] for job in b.jobs) for b in style.placed(archive_of(frame).blocks)]
    alphabet = "ABCDEFGHIJKLMNOPQRSTUVWX"
    right = sum(word in alphabet for word in words)
    assert 0 < right < len(words)
    assert count_right(run.instance, frame) == f"{right} of {len(words)} blocks right"
    fills = archive_strip(run.instance, frame)["data"][0]["marker"]["color"]
    assert [fill == style.GOOD for fill in fills[::3]] == [word in alphabet for word in words]
