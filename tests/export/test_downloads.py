import csv
import io
import json
from functools import partial
from html.parser import HTMLParser

import numpy as np
import pytest
from openpyxl import load_workbook

from bbeda_core import Instance, Params, block_table, load_instance, load_run, schedule_table, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.cli import main
from bbeda_core.export import downloads, repeat, tables
from bbeda_core.export.report import report
from bbeda_core.problems.flowshop.schedule import Schedule
from bbeda_core.spreadsheet import without_guard
from tests.oracles import makespan
from tests.strategies import one_of_each
from tests.traced import AWKWARD_NAMES, awkward_instance, traced_run


@pytest.fixture(scope="module")
def run():
    return traced_run(awkward_instance(), generations=11)


@pytest.fixture(scope="module")
def sheets(run):
    files = {download.label: download.build() for download in downloads.single_tables(run.result)}
    rows = {
        name: list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
        for name, data in files.items()
    }
    assert not [c for table in rows.values() for row in table for c in row if c[:1] in list("=+@")]
    return {name: [list(map(without_guard, row)) for row in table] for name, table in rows.items()}


def test_the_schedule_has_every_operation_in_the_users_unit(run, sheets):
    instance, sequence = run.result.instance, run.result.sequence.tolist()
    expected = [["position", "job", "machine", "start", "end"]]
    for position, job in enumerate(sequence, 1):
        for machine, name in enumerate(instance.machine_names):
            end = makespan(instance.ticks[:, : machine + 1], sequence[:position])
            times = (end - int(instance.ticks[job, machine])) / 100, end / 100
            expected.append([str(position), AWKWARD_NAMES[job], name, *map(str, times)])
    assert sheets["Schedule"] == expected


def test_times_with_more_digits_than_a_float_stay_exact():
    instance = Instance.from_times([["1234567890.123456789", "0.000000002"]])
    ends = schedule_table(Schedule.of(instance, [0]))["end"].tolist()
    assert ends == ["1234567890.123456789", "1234567890.123456791"]


def test_the_matrices_are_the_shares_of_the_counted_sequences(run, sheets):
    counted, jobs = run.counted[11], range(8)
    shares = {
        "Dominance": [[np.mean([s[p] == job for s in counted]) for p in jobs] for job in jobs],
        "Dependency": [
            [np.mean([s.index(b) == s.index(a) + 1 for s in counted]) for b in jobs] for a in jobs
        ],
    }
    assert sheets["Dependency"][0][1:] == list(AWKWARD_NAMES)
    for name, expected in shares.items():
        rows = sheets[name][1:]
        assert [row[0] for row in rows] == list(AWKWARD_NAMES)
        assert np.array([row[1:] for row in rows], float) == pytest.approx(np.array(expected))


def test_the_workbook_has_the_same_tables_and_no_formula(run, sheets):
    book = load_workbook(io.BytesIO(tables.workbook(run.result)))
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    assert dict(book["Summary"].values)["Makespan"] == run.result.makespan
    assert len(sheets["Convergence"]) == 13 and len(sheets["Blocks"]) == len(run.lives) + 1
    for name, rows in sheets.items():
        for cells, words in zip(book[name].values, rows, strict=True):
            for cell, word in zip(cells, words, strict=True):
                if isinstance(cell, str | bool | None):
                    assert ("" if cell is None else str(cell)) == word
                else:
                    assert cell == pytest.approx(float(word))


def test_a_large_matrix_goes_into_the_workbook_as_its_cells_above_zero(run, sheets, monkeypatch):
    monkeypatch.setattr(tables, "MAX_JOBS_IN_A_SQUARE_SHEET", 7)
    _, *cells = load_workbook(io.BytesIO(tables.workbook(run.result)))["Dominance"].values
    square = {(r[0], p): float(r[p]) for r in sheets["Dominance"][1:] for p in range(1, 9)}
    assert {(job, p): share for job, p, share in cells} == pytest.approx(
        {cell: share for cell, share in square.items() if share}
    )


class Outline(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(page.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= dict(attributes).keys()

    def handle_data(self, data):
        self.text += data if self.lasttag != "script" else ""


def test_the_report_refers_to_nothing_and_shows_names_as_text(run):
    page = Outline(report(run.result))
    assert page.tags.count("script") == 2 and not {"a", "b", "i", "img"} & set(page.tags)
    assert not {"src", "href"} & page.attributes
    assert all(name in page.text for name in (*AWKWARD_NAMES, "<b>=shop/1", "Blocks"))


def test_a_run_without_a_model_has_every_download_too():
    result = solve(load_instance("bakery"), algorithm="neh")
    assert all(
        download.build()
        for download in downloads.whole_run(result) + downloads.single_tables(result)
    )
    assert "Blocks" not in Outline(report(result)).text and not repeat.caveats(result)


def course(result):
    curves = result.history.curves().drop(columns="seconds")
    return curves.to_csv(), block_table(result).to_csv(), result.sequence.tolist()


def changed_by_hand(instance):
    """As on the Run page: parameters change between steps."""
    params = Params.preset("ac2", population=12, floor=1e-5, refresh_threshold=None)
    search = BBEDA(instance, params, None, seed=9)
    changes = {
        3: {"block_size": 2, "block_size_max": 2},
        7: {"block_size": 4, "block_size_max": 5, "fill_order": "left-to-right"},
        9: {"block_size_max": None, "elite_share": 1 / 3, "population": 500},
    }
    while not search.finished:
        search.update(search.params.changed(changes.get(search.generation, {})))
        search.step()
    return search.result()


@pytest.mark.parametrize(
    "make",
    [
        lambda: changed_by_hand(awkward_instance()),
        lambda: changed_by_hand(load_instance("TA001")),
        lambda: solve(Instance("ta002", load_instance("ta001").ticks), evaluations=9_000),
        lambda: solve(Instance("ta002", np.eye(4, dtype=int)), algorithm="eda", chromosomes=300),
        *(
            partial(solve, problem, chromosomes=300)
            for kind, problem in one_of_each().items()
            if kind != "tour"
        ),
        lambda: solve(load_instance("ta001", objective="flowtime", no_wait=True), chromosomes=300),
        lambda: solve(load_instance("ta001"), chromosomes=300, start=[range(19, -1, -1)]),
        lambda: solve(
            Instance.from_times(np.eye(3), job_names="312"), chromosomes=1, start=[0, 1, 2]
        ),
    ],
)
def test_the_lines_and_the_command_repeat_the_run(make, tmp_path, monkeypatch, capsys):
    result, names = make(), {}
    monkeypatch.chdir(tmp_path)
    if download := downloads.instance_download(result.instance):
        (tmp_path / download.filename).write_bytes(download.build())
        assert download.filename in repeat.caveats(result)[0]
    exec(repeat.python_lines(result), names)
    capsys.readouterr()
    assert main([*repeat.command_line(result).split()[1:], "--json", "--save", "again"]) == 0
    assert json.loads(capsys.readouterr().out)["runs"][0]["cost"] == result.cost
    assert course(names["result"]) == course(load_run("again")) == course(result)


def test_a_repeat_that_may_differ_says_so():
    instance = load_instance("bakery")
    assert "does not repeat exactly" in repeat.caveats(solve(instance, seconds=0.001))[0]
    search = BBEDA(instance, Params())
    search.step()
    assert "has not spent its budget" in repeat.caveats(search.result())[0]
    assert repeat.caveats(search.run()) == []
