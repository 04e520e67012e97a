"""Run files and studies that were made with a plug-in open without it."""

import gzip
import io
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bbeda_core import BBEDAError, Params, load_instance, load_run, plot, save_run, solve
from bbeda_core.engine import ALGORITHMS
from bbeda_core.experiments.runner import Runner
from bbeda_core.experiments.study import Study
from bbeda_core.experiments.sweep import Sweep
from bbeda_core.export.downloads import single_tables, whole_run
from bbeda_core.export.repeat import python_lines
from bbeda_core.plugin_files import load_files, reload_edited
from bbeda_core.storage.run_file import run_from_bytes, run_to_bytes
from tests.plugins.example import EDIT, least_cost, write

FIXTURES = Path(__file__).parents[1] / "storage" / "fixtures"
RUN, STUDY = FIXTURES / "version-4-plugin.bbeda", FIXTURES / "version-3-plugin.sqlite"


def test_a_run_file_opens_whole_and_gives_every_chart_and_download():
    result = load_run(RUN)
    assert "mine" not in ALGORITHMS and result.cost == least_cost(result.instance, 2, 60)
    values = result.params.temperature, result.params.step, result.params.block_size
    assert values == (900, "far", True) and result.history.changes[3].rate == 0.9
    assert result.budget.limits == {"evaluations": 60, "seconds": 100, "patience": 50}
    assert result.history.stop_reason == "evaluations"
    assert np.allclose(plot(result, "positions").data[0].z.sum(axis=1), 1)
    assert plot(result, "counts").data[0].z.max() < 0 and plot(result, "convergence").data
    assert all(download.build() for download in (*whole_run(result), *single_tables(result)))
    tables = {each.label: pd.read_csv(io.BytesIO(each.build())) for each in single_tables(result)}
    assert list(tables) == ["Schedule", "Convergence", "Positions", "Matrix-2"]
    assert np.allclose(tables["Positions"].iloc[:, 1:], plot(result, "positions").data[0].z)
    assert run_from_bytes(run_to_bytes(result)).params == result.params
    with pytest.raises(BBEDAError, match="There is no algorithm 'mine'"):
        solve(result.instance, result.params, algorithm=result.algorithm)


def test_a_study_opens_whole_but_makes_no_run_without_the_code(tmp_path):
    (path := tmp_path / "copy").write_bytes(STUDY.read_bytes())
    study = Study.open(path)
    assert [axis.name for axis in Sweep(study).axes] == ["population", "block_size"]
    for run in study.runs(case=0):
        population = study.settings[run.key.setting].params.population
        problem = study.design.cases[0].instance
        assert run.cost == least_cost(problem, run.key.seed, 30, population=population)
    assert study.complete and all(run.cost < 0 for run in study.runs(case=1))
    larger = Study.open_or_create(path, study.design.with_more_seeds(1))
    with pytest.raises(BBEDAError, match="Files hold no code"):
        Runner(1).run(larger)


def test_a_file_gets_the_code_back_only_in_the_version_that_made_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    load_files([write(tmp_path)])
    result = solve(load_instance("ends"), Params(temperature=900), algorithm="mine", chromosomes=20)
    save_run(result, path := tmp_path / "run")
    assert load_run(path).instance is load_instance("ends")
    assert load_run(path).params == ALGORITHMS["mine"].preset().changed({"temperature": 900})
    write(tmp_path, *EDIT)
    reload_edited()
    assert load_run(path).instance.function is None and load_run(path).cost == result.cost
    assert load_run(path).params != ALGORITHMS["mine"].preset().changed({"temperature": 900})


def test_the_lines_that_repeat_a_run_do_so(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    load_files([write(tmp_path)])
    result, names = load_run(RUN), {}
    exec(python_lines(result), names)
    again = names["result"]
    assert (again.cost, again.budget) == (result.cost, result.budget)
    assert np.allclose(*(plot(each, "positions").data[0].z for each in (again, result)))


def paths_in(record, path=()):
    yield path
    for key in record if isinstance(record, dict) else ():
        yield from paths_in(record[key], (*path, key))


@pytest.mark.parametrize("odd", [None, -1, 1e400, True, "", "\udcff", "a,b <i>", [], [2, 1], {}])
def test_an_odd_value_in_the_description_is_refused_or_can_be_drawn(odd):
    signature, packed = RUN.read_bytes().split(b"\n", 1)
    line, tables = gzip.decompress(packed).split(b"\n", 1)
    keys, refused = ("definition", "budget", "stop_reason", "params"), 0
    for *parents, key in (p for p in paths_in(json.loads(line)) if p and p[0] in keys):
        place = header = json.loads(line)
        for parent in parents:
            place = place[parent]
        place[key] = odd
        body = json.dumps(header).encode() + b"\n" + tables
        try:
            result = run_from_bytes(signature + b"\n" + gzip.compress(body))
        except BBEDAError:
            refused += 1
        else:
            assert python_lines(result) and run_from_bytes(run_to_bytes(result)).cost == result.cost
    assert refused > 10
