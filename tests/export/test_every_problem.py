import io
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from openpyxl import load_workbook
from plotly.graph_objects import Figure

from bbeda_core import (
    BBEDAError,
    Params,
    Problem,
    evaluate,
    load_instance,
    plot,
    schedule_table,
    solve,
)
from bbeda_core.engine import ALGORITHMS
from bbeda_core.export import downloads, repeat, tables
from bbeda_core.export.plots import run_charts
from bbeda_core.export.report import report
from bbeda_core.figures import style
from tests import oracles
from tests.strategies import one_of_each


def cost(sequence):
    return float(sequence @ np.arange(7) ** 1.5)


PROBLEMS = one_of_each(7) | {"function": Problem.from_function(cost, 7)}
PROBLEMS["quartets"] = load_instance("quartets")
SHOPS = [kind for kind in PROBLEMS if PROBLEMS[kind].machine_names]


@cache
def solved(kind):
    return solve(PROBLEMS[kind], chromosomes=900)


@pytest.mark.parametrize("kind", SHOPS)
def test_a_schedule_has_the_oracles_times_set_ups_and_lateness(kind):
    shop, order = PROBLEMS[kind], [3, 0, 6, 5, 1, 4, 2]
    rows, ends = [], oracles.operation_ends(shop, order)
    for position, (left, job) in enumerate(pairwise([None, *order])):
        for machine, end in enumerate(ends[position]):
            ticks = {"start": end - shop.ticks[job, machine], "end": end}
            if shop.setups is not None:
                ticks["setup"] = oracles.setup(shop, machine, left, job)
            if shop.due is not None:
                due = shop.due_ticks[job]
                ticks |= {"due": due, "tardiness": max(0, ends[position][-1] - due)}
            if shop.release is not None:
                ticks["release"] = shop.release_ticks[job]
            rows.append({name: shop.in_units(value) for name, value in ticks.items()})
    table = schedule_table(evaluate(shop, order))
    assert table[list(rows[0])].to_dict("records") == rows
    assert set(table) - {"position", "job", "machine", "family", "weight"} == set(rows[0])


def test_a_tours_legs_lead_back_to_the_start():
    table, tour = schedule_table(solved("tour")), PROBLEMS["tour"]
    assert table["next_city"].tolist() == [*table["city"][1:], table["city"][0]]
    length = oracles.cost(tour, solved("tour").sequence)
    assert table["distance"].sum() == table["travelled"].iloc[-1] == length


def test_a_puzzles_tables_say_what_is_right_and_hold_the_answer():
    for kind, column, most in (("places", "in_place", 7), ("links", "linked_to_next", 6)):
        for sequence in (np.roll(PROBLEMS[kind].order, 2), range(7)):
            table = schedule_table(evaluate(PROBLEMS[kind], sequence))
            assert most - table[column].sum() == oracles.cost(PROBLEMS[kind], sequence)
    _, *cards = load_workbook(io.BytesIO(tables.workbook(solved("quartets"))))["Cards"].values
    assert [position for _, position in sorted(cards)] == list(range(1, 49))


@pytest.mark.parametrize("kind", PROBLEMS)
def test_every_download_is_made_and_names_the_real_cost(kind):
    result, name = solved(kind), PROBLEMS[kind].cost_name.capitalize()
    assert all(download.build() for download in downloads.single_tables(result))
    book = load_workbook(io.BytesIO(tables.workbook(result)))
    assert dict(book["Summary"].values)[name] == pytest.approx(result.cost)
    page = report(result).decode().partition("<script>")[0]
    shown = page.partition(f"<dt>{name}</dt><dd>")[2].partition("<")[0]
    assert float(shown) == pytest.approx(result.cost)
    assert ("Late jobs</h3>" in page) == (kind in SHOPS and PROBLEMS[kind].due is not None)
    if kind in ("flowtime", "tardiness"):
        titles, *jobs = book["Jobs"].values
        assert sum(job[titles.index("cost")] for job in jobs) == pytest.approx(result.cost)


def test_a_built_in_instance_is_repeated_by_its_name_and_flags():
    shop = load_instance("ta001", objective="flowtime", no_wait=True).replaced(name="mine")
    command = repeat.command_line(solve(shop, chromosomes=50))
    assert command.startswith("bbeda solve ta001 --objective flowtime --no-wait --preset")


def test_the_lines_repeat_a_run_on_a_cost_function():
    names, result = {"cost": cost}, solved("function")
    exec(repeat.python_lines(result), names)
    assert names["result"].history.curves()["mean"].equals(result.history.curves()["mean"])
    assert "define `cost`" in repeat.caveats(result)[0]


@pytest.mark.parametrize("kind", ["tardiness", "families", "tour", "function", "quartets"])
def test_every_plot_is_a_valid_plotly_figure_with_the_apps_traces(kind):
    for name, draw in run_charts(solved(kind)).items():
        figure = plot(solved(kind), name, theme="dark")
        assert isinstance(figure, Figure)
        assert [trace.name for trace in figure.data] == [t.get("name") for t in draw()["data"]]
        assert figure.layout.template.layout.paper_bgcolor == style.THEMES["dark"]["paper"]


@pytest.mark.parametrize("algorithm", ["graft", *ALGORITHMS])
def test_every_algorithms_charts_can_be_plotted_and_reported(algorithm, monkeypatch):
    monkeypatch.setattr(style, "PLOTLY_JS", Path(__file__))  # Much smaller.
    how = {"params": Params.preset("graft")} if algorithm == "graft" else {"algorithm": algorithm}
    result = solve(PROBLEMS["makespan"], chromosomes=400, **how)
    names = {*ALGORITHMS[result.algorithm].views, *(["blocks"] if algorithm == "graft" else [])}
    page = report(result).decode()
    for name in names:
        assert plot(result, name).data and f'id="{name}"' in page


def test_a_plot_holds_the_runs_numbers_and_can_be_rewound():
    result = solved("makespan")
    best = next(trace for trace in plot(result, "convergence").data if "Best" in trace.name)
    assert list(best.y) == result.history.curves()["best"].tolist()
    first = evaluate(result.instance, result.history.at(0).sequence)
    assert list(plot(result, generation=0).data[0].text) == list(plot(first, "gantt").data[0].text)
    assert plot(result, "dominance", generation=1) != plot(result, "dominance")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plot(solved("tour"), "gantt"), "It has: map, convergence, dominance"),
        (lambda: plot(solved("tour"), generation=10**6), "generation must be from 0"),
        (lambda: plot(solved("tour"), theme="blue"), "light or dark"),
        (lambda: plot(evaluate(PROBLEMS["tour"], range(7)), "blocks"), "It has: map."),
        (lambda: plot(PROBLEMS["tour"]), "needs a result"),
        (lambda: schedule_table(PROBLEMS["tour"]), "needs a result"),
    ],
)
def test_what_cannot_be_shown_is_refused_with_what_can(call, cause):
    with pytest.raises(BBEDAError, match=cause):
        call()
