import gzip
import json
import pickle
import random
import threading
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from bbeda_core import BBEDAError, Instance, Params, Problem, block_table, load_instance, solve
from bbeda_core.algorithms.bbeda.archive import archive_of
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.algorithms.bbeda.model import counts_of
from bbeda_core.engine import ALGORITHMS, PRESETS, Budget, Frame, History, algorithm_of
from bbeda_core.engine.history import CURVES
from bbeda_core.export.downloads import single_tables
from bbeda_core.figures import archive_trends, style
from bbeda_core.figures.block_details import block_life
from bbeda_core.figures.block_map import block_map
from bbeda_core.figures.models import model_figures
from bbeda_core.inspection.block_history import BlockHistory
from bbeda_core.storage import run_file
from bbeda_core.storage.problem_record import from_record, to_record
from bbeda_core.storage.run_file import load_run, run_from_bytes, run_to_bytes, save_run
from bbeda_core.storage.run_tables import layout
from tests.oracles import cost, makespan
from tests.strategies import one_of_each
from tests.traced import AWKWARD_NAMES, awkward_instance, traced_run

FIXTURES = Path(__file__).parent / "fixtures"
VERSION_1 = FIXTURES / "version-1.bbeda"
GRAFT_TOUR, BASELINE_SHOP, FUNCTION = (
    FIXTURES / f"version-2-{name}.bbeda" for name in ("graft-tour", "rival-shop", "function")
)
GOMEA_SHOP, BBEDA_SHOP = (FIXTURES / f"version-3-{name}.bbeda" for name in ("gomea", "bbeda"))


def content(result):
    """All that a run holds, as plain values."""
    instance, history = result.instance, result.history
    frames = [
        (
            frame[: len(CURVES)],
            frame.sequence.tolist(),
            {name: array.tolist() for name, array in frame.arrays().items()},
            [np.asarray(part).tolist() for part in counts_of(frame).matrices()],
            [elite.tolist() for elite in counts_of(frame).elites],
            [
                column.tolist()
                for column in archive_of(frame).blocks._replace(jobs=archive_of(frame).usage)
            ],
            style.placed(archive_of(frame).blocks),
        )
        for frame in history.frames
    ]
    setting = (
        result.algorithm,
        result.params,
        result.budget,
        result.seed,
        history.changes,
        result.start,
    )
    return to_record(instance), setting, history.proven, history.stride, history.removals, frames


def taken_apart(path=VERSION_1):
    signature, packed = path.read_bytes().split(b"\n", 1)
    line, _, body = gzip.decompress(packed).partition(b"\n")
    header, tables, offset = json.loads(line), {}, 0
    problem, version = from_record(header["instance"]), int(signature[-1:])
    described = run_file._with_arrays_of_version_2(header, problem.jobs) if version == 2 else header
    arrays = run_file._array_types(described) if version > 1 else {}
    for name, row in layout(problem, header["block_width"], arrays, version).items():
        tables[name] = np.frombuffer(body, row, described["rows"][name], offset).copy()
        offset += tables[name].nbytes
    return header, tables


def put_together(header, tables):
    body = b"".join(table.tobytes() for table in tables.values())
    signature = b"BBEDA run %d\n" % (
        3 if "arrays" in header else 2 if "frame_models" in tables else 1
    )
    return signature + gzip.compress(json.dumps(header).encode() + b"\n" + body, 1)


def test_the_format_knows_every_field_of_a_frame():
    stored = layout(awkward_instance(), 1, {})["frames"].names
    assert set(Frame._fields) - set(stored) == {"state"}


@pytest.mark.parametrize(
    ("algorithm", "preset"),
    [*((name, "paper") for name in ALGORITHMS), *(("bbeda", name) for name in list(PRESETS)[1:])],
)
def test_every_kind_of_run_comes_back_whole(tmp_path, algorithm, preset):
    params = Params.preset(preset, population=10)
    changes = {3: params.changed({"block_size": 2, "refresh_threshold": None})}
    result = solve(
        awkward_instance(), params, algorithm=algorithm, chromosomes=420, changes=changes
    )
    save_run(result, tmp_path / "run")
    assert content(load_run(tmp_path / "run")) == content(result)


@pytest.mark.parametrize("times", [[[0]], [[5, 1], [2, 2]], [[10**18, 1], [1, 10**18], [3, 3]]])
@pytest.mark.parametrize("chromosomes", [1, 700])
def test_the_smallest_runs_and_the_largest_times_come_back_whole(times, chromosomes):
    result = solve(Instance.from_times(times), Params.preset("ac1"), chromosomes=chromosomes)
    assert content(run_from_bytes(run_to_bytes(result))) == content(result)


@pytest.mark.parametrize("kind", one_of_each())
def test_a_run_of_any_problem_comes_back_whole_and_its_costs_are_checked(kind):
    params, start = Params.preset("ac1", population=10), [np.roll(range(12), 5)]
    result = solve(one_of_each()[kind], params, chromosomes=300, start=start)
    result.history.proven = kind == "tour"
    assert content(run_from_bytes(run_to_bytes(result))) == content(result)
    result.history._frames[-1] = result.history.latest._replace(best=result.history.latest.best - 1)
    with pytest.raises(BBEDAError, match=f"damaged.*{result.instance.cost_name}"):
        run_from_bytes(run_to_bytes(result))


@pytest.mark.parametrize("scale", [-0.37, 1e200])
def test_a_run_of_ones_own_function_comes_back_without_the_function(scale):
    own = Problem.from_function(lambda order: scale * (order @ np.arange(7)), 7, best_known=-0.5)
    result = solve(own, Params.preset("ac1", population=10), chromosomes=300)
    loaded = run_from_bytes(run_to_bytes(result))
    assert content(loaded) == content(result)
    assert loaded.cost == own.cost_of(result.sequence)
    with pytest.raises(BBEDAError, match="does not hold the cost function"):
        loaded.instance.cost_of(loaded.sequence)


def test_a_run_of_an_unregistered_kind_with_an_upper_bound_keeps_its_costs():
    @dataclass(frozen=True, eq=False)
    class Sorting(Problem):
        name: str = "sorting"
        job_names: tuple[str, ...] = tuple("abcdefg")
        best_known: float | None = None
        proven_optimal: bool = False

        jobs, fingerprint, upper_bound = 7, "sorting", 8

        def costs_of(self, sequences):
            return 1 + (sequences != np.arange(7)).sum(axis=1)

    result = solve(Sorting(), Params.preset("ac1", population=10), chromosomes=30)
    assert not result.instance.storable
    assert run_from_bytes(run_to_bytes(result)).cost == result.cost


def test_a_run_can_be_saved_while_it_steps_and_thins():
    instance = load_instance("ta001")
    params = Params.preset("ac1", population=6, mining_threshold=0)
    search = BBEDA(instance, params, Budget("chromosomes", 10**9))
    search.history = History(instance, memory_limit=60_000)
    search.step()
    runner = threading.Thread(target=search.run)
    runner.start()
    try:
        while search.history.stride < 16:
            assert len(run_from_bytes(run_to_bytes(search.result())).history)
    finally:
        search.stop()
        runner.join()
    assert content(run_from_bytes(run_to_bytes(search.result()))) == content(search.result())


def test_a_history_past_the_limit_is_thinned_and_not_lost(monkeypatch):
    result = traced_run(load_instance("ta001")).result
    monkeypatch.setattr(run_file, "MAX_BYTES", 15_000)
    loaded = run_from_bytes(run_to_bytes(result))
    assert loaded.history.stride > result.history.stride == 1
    assert content(loaded)[-1][-1] == content(result)[-1][-1]


def test_a_file_of_version_1_still_opens():
    result = load_run(VERSION_1)
    assert (result.instance.job_names, result.seed) == (AWKWARD_NAMES, 7)
    assert result.makespan == makespan(awkward_instance().ticks, result.sequence) / 100
    assert (len(result.history), result.budget) == (40, Budget("chromosomes", 400))
    assert (result.params.block_size, result.history.changes[12].block_size) == (3, 2)
    assert counts_of(result.history.latest).matrices().counted == 39 * 2
    assert set(block_table(result)["fate"]) == {"standing", "displaced", "outscored", "resized"}


def test_files_of_version_2_still_open():
    tour, shop, own = map(load_run, (GRAFT_TOUR, BASELINE_SHOP, FUNCTION))
    assert tour.cost == cost(tour.instance, tour.sequence) / 10 == 174.6
    assert (len(tour.history), tour.start) == (20, (tuple(range(10)),))
    assert set(archive_of(tour.history.latest).blocks.starts) == {-1}
    assert set(block_table(tour)["fate"]) == {"standing", "spent"}
    assert shop.cost == cost(shop.instance, shop.sequence) / 1000 == 18
    assert (shop.algorithm, set(shop.history.latest.arrays())) == ("gm-eda", {"centre", "theta"})
    assert (own.cost, own.optimal, own.instance.function) == (-7.5, True, None)


def test_files_of_version_3_still_open():
    gomea, bbeda = map(load_run, (GOMEA_SHOP, BBEDA_SHOP))
    assert gomea.cost == makespan(awkward_instance().ticks, gomea.sequence) / 100
    assert set(gomea.history.latest.arrays()) == {"leaves", "joins", "linkage"}
    assert (gomea.params.squeeze_rate, gomea.params.population) == (0.2, "auto")
    assert (len(bbeda.history), bbeda.history.changes[12].mode) == (20, "graft")
    assert {"displaced", "rule changed"} <= set(block_table(bbeda)["fate"])


def test_a_file_names_only_its_own_algorithms_parameters_and_arrays():
    header, _ = taken_apart(GOMEA_SHOP)
    assert set(header["params"]) == {"population", "interleaving", "squeeze_rate"}
    assert set(header["arrays"]) == {"leaves", "joins", "linkage"}


def test_an_array_that_a_later_release_added_does_not_stop_a_file_from_opening(monkeypatch):
    gomea = ALGORITHMS["gomea"]
    monkeypatch.setattr(gomea, "model_arrays", {"leaves": gomea.model_arrays["leaves"]})
    assert set(load_run(GOMEA_SHOP).history.latest.arrays()) == {"leaves"}


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (["O", [8]], "impossible name, type or shape"),
        (["<i2", [0]], "impossible name, type or shape"),
        (["<i2", [10**6, 10**6]], "impossible name, type or shape"),
        (["<u2", [8]], "impossible leaves"),
        (["<i2", [2, 4]], "impossible leaves"),
    ],
)
def test_an_array_of_another_type_or_shape_is_refused(kind, message):
    header, tables = taken_apart(GOMEA_SHOP)
    header["arrays"]["leaves"] = kind
    with pytest.raises(BBEDAError, match=message):
        run_from_bytes(put_together(header, tables))


def test_a_parameter_that_the_file_lacks_takes_its_default():
    header, tables = taken_apart()
    del header["params"]["population"]
    assert run_from_bytes(put_together(header, tables)).params.population == Params().population


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "not a run file"),
        (lambda data: pickle.dumps({"seed": 1}), "not a run file"),
        (lambda data: data.replace(b"run 1", b"run 5", 1), "newer.*format 5"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"x", "follows its end"),
        (lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:], "damaged"),
        (lambda data: data[:12] + gzip.compress(b"[" * 50_000 + b"\n"), "header cannot be read"),
        (lambda data: data[:12] + gzip.compress(b"[]," * 200_000 + b"\n"), "header is too large"),
        (lambda data: data[:12] + gzip.compress(bytes(2**20 + 1)), "at most 1 MB unpacked"),
    ],
)
def test_a_bad_file_gets_its_own_message(monkeypatch, spoil, message):
    monkeypatch.setattr(run_file, "MAX_BYTES", 2**20)
    with pytest.raises(BBEDAError, match=message):
        run_from_bytes(spoil(VERSION_1.read_bytes()))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(BBEDAError, match=r"Cannot read .*gone"):
        load_run(tmp_path / "gone")


@pytest.mark.parametrize(
    ("table", "column", "place", "value", "message"),
    [
        ("frames", "generation", 5, 4, "out of order"),
        ("frames", "best", -1, 1, "makespan"),
        ("frames", "sequence", (3, 0), 8, "each job once"),
        ("frames", "mean", 2, np.nan, "mean makespan"),
        ("frames", "base", 2, 5, "elites do not fit"),
        ("frames", "archive", 2, 99, "archives do not fit"),
        ("elite_members", "sequence", (0, 0), -1, "elite sequence"),
        ("bases", "dominance", (0, 0, 0), 999, "matrices do not add up"),
        ("blocks", "start", 0, 7, "out of place"),
        ("blocks", "jobs", (0, 0), 8, "job that the instance lacks"),
        ("blocks", "jobs", 0, 1, "a job twice"),
        ("blocks", "born", -1, 1, "life does not fit"),
        ("blocks", "fate", 0, 9, "impossible removal reason"),
        ("blocks", "usage", (0, 2), 10**6, "counts do not add up"),
        ("sightings", "parts", 0, np.inf, "impossible score"),
    ],
)
def test_tables_that_contradict_themselves_are_refused(table, column, place, value, message):
    header, tables = taken_apart()
    tables[table][column][place] = value
    with pytest.raises(BBEDAError, match=message):
        run_from_bytes(put_together(header, tables))


def test_other_times_do_not_pass_for_the_runs_own():
    header, tables = taken_apart()
    header["instance"]["ticks"] = [
        [time + 1 for time in row] for row in header["instance"]["ticks"]
    ]
    with pytest.raises(BBEDAError, match="does not match its sequence"):
        run_from_bytes(put_together(header, tables))


def mangled_files(path, count):
    odd = [None, True, -1, 0, 3, 10**30, 1.5, float("nan"), "x", "\ud800", [], {}, {"x": [1]}]
    chance = random.Random(1)
    for _ in range(count // 2):
        header, tables = taken_apart(path)
        parts = header, header["rows"], header["budget"], header["params"], header["changes"]
        part = chance.choice([*parts, header.get("arrays", header)])
        part[chance.choice([*part, "0", "99"])] = chance.choice(odd)
        yield put_together(header, tables)
        header, tables = taken_apart(path)
        table = chance.choice([table for table in tables.values() if len(table)])
        cells = table[chance.choice(table.dtype.names)]
        kind = cells.dtype
        ends = [np.nan, np.inf, np.finfo(kind).max] if kind.kind == "f" else []
        ends += [np.iinfo(kind).min, np.iinfo(kind).max] if kind.kind == "i" else []
        ends += [255] if kind.kind == "u" else [-1]
        cells.flat[chance.randrange(cells.size)] = chance.choice([*ends, 0, 1, 2, 7, 39, 40])
        yield put_together(header, tables)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("path", "count"),
    [(VERSION_1, 300), (GRAFT_TOUR, 100), (BASELINE_SHOP, 100), (GOMEA_SHOP, 100)],
)
def test_a_mangled_file_is_refused_or_works_everywhere(path, count):
    refused = opened = 0
    for data in mangled_files(path, count):
        try:
            result = run_from_bytes(data)
        except BBEDAError as error:
            refused += len(str(error).encode()) < 600
            continue
        opened += 1
        block_history = BlockHistory.of(result)
        models = model_figures(result.instance, algorithm_of(result), result.history.latest)
        figures = [draw() for draw in models.values()]
        if len(block_history):
            figures += [block_map(block_history, "Gain"), block_life(block_history, 0)]
        figures += [
            archive_trends.turnover_chart(block_history),
            archive_trends.coverage_chart(block_history),
        ]
        assert style.to_json({"data": figures}) and all(o.build() for o in single_tables(result))
    assert refused + opened == count and refused > opened > 0
