import numpy as np
import pytest

from bbeda_core import Instance, Params, load_instance, solve
from bbeda_core.figures import archive_trends, style
from bbeda_core.figures.block_details import block_life, recurring_blocks
from bbeda_core.figures.block_map import block_map, colourings, map_columns
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.inspection.block_statistics import SeedSummary, recurrence
from tests.traced import awkward_instance, traced_run


def trace_named(figure, name):
    return next(trace for trace in figure["data"] if trace["name"] == name)


def every_figure(history):
    instance, summary = history.problem, SeedSummary.of(history)
    return [
        *(
            block_map(history, colouring, selected=0, marked=[0])
            for colouring in colourings(history)
        ),
        block_life(history, len(history) - 1),
        archive_trends.turnover_chart(history),
        archive_trends.coverage_chart(history),
        archive_trends.agreement_chart(history, history.result.sequence),
        recurring_blocks(instance, recurrence([summary, summary]), [1, 2]),
    ]


@pytest.mark.parametrize("uneven", [False, True])
def test_the_map_shows_each_generations_archive_at_its_positions(uneven):
    params = Params.preset("ac1", population=20, mining_threshold=2)
    changes = {9: params.changed({"block_size": 5})} if uneven else None
    run = traced_run(load_instance("ta001"), params, changes=changes)
    history = BlockHistory.of(run.result)
    figure = block_map(history, selected=4)
    cells = trace_named(figure, "Archive")
    for generation, archive in run.archives.items():
        column = round((generation - cells["x0"]) / cells["dx"])
        shown = {
            position: tuple(cells["customdata"][position, column])
            for position in np.flatnonzero(~np.isnan(cells["z"][:, column]))
        }
        assert shown == {
            position: (block, job + 1)
            for block, life in archive.items()
            for position, job in life.places.items()
        }
    life, outline = run.lives[5], trace_named(figure, "Selected")
    assert set(outline["x"][:5]) == {life.born - 0.5, (life.retired or 41) - 0.5}
    assert set(outline["y"][:5]) == {life.start + 0.5, life.start + len(life.jobs) + 0.5}


def test_the_map_has_a_cursor_only_while_the_run_is_rewound():
    history = BlockHistory.of(traced_run(load_instance("ta001"), generations=10).result)
    layouts = [block_map(history, generation=g)["layout"] for g in (4, 10, None)]
    assert [[shape["x0"] for shape in layout["shapes"]] for layout in layouts] == [[4], [], []]


def test_a_map_of_500_jobs_stays_small_however_many_minings():
    params = Params.preset("ac1", population=2, mining_threshold=0, candidates_per_job=0.1)
    history = BlockHistory.of(solve(load_instance("ta111"), params, chromosomes=600))
    assert 100 < len(map_columns(history)[1]) < len(history.first_frames) - 1
    assert len(style.to_json(block_map(history))) < 1_500_000


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("times", [[[0]], [[1, 2], [3, 0]]])
def test_the_first_generation_of_a_tiny_instance_can_be_drawn(times):
    history = BlockHistory.of(
        solve(Instance.from_times(times), Params.preset("ac1"), chromosomes=200)
    )
    for figure in every_figure(history):
        assert figure["layout"]["xaxis"]["title"]["text"] in style.to_json(figure)


def test_names_stay_text():
    drawn = "".join(
        style.to_json(figure, theme=None)
        for figure in every_figure(BlockHistory.of(traced_run(awkward_instance()).result))
    )
    assert "&lt;a href=x&gt;" in drawn and "<a href" not in drawn and "</script>" not in drawn
