from collections import namedtuple
from itertools import repeat

import numpy as np
import pandas as pd
import pytest

from bbeda_core import BBEDAError, Instance

TIMES = [[5, 9, 8], [9, 3, 10], [4, 7, 1], [6, 6, 2]]
JOBS, MACHINES = ("Bolt", "Nut", "Pin", "Cog"), ("cut", "drill", "paint")
FRAME = pd.DataFrame(TIMES, JOBS, MACHINES)
NUMBERS, PLAIN = ("1", "2", "3", "4"), ("M1", "M2", "M3")


@pytest.mark.parametrize(
    ("table", "jobs", "machines"),
    [
        (FRAME, JOBS, MACHINES),
        (FRAME.convert_dtypes(), JOBS, MACHINES),
        (FRAME.astype(str), JOBS, MACHINES),
        (FRAME.reset_index(names="Teil"), JOBS, MACHINES),
        (pd.DataFrame(TIMES, columns=["1", "2", "3"]), NUMBERS, ("1", "2", "3")),
        (pd.DataFrame(TIMES), NUMBERS, PLAIN),
        (FRAME.reset_index(drop=True).assign(Job=[7, 8, 9, 3]), ("7", "8", "9", "3"), MACHINES),
        (FRAME.assign(Job=[7, 8, 9, 3]), JOBS, MACHINES),
        (FRAME.to_dict("records"), NUMBERS, MACHINES),
        (FRAME.itertuples(), JOBS, MACHINES),
        (FRAME.to_records(), JOBS, MACHINES),
        ([namedtuple("Row", MACHINES)(*row) for row in TIMES], NUMBERS, MACHINES),
        (np.array(TIMES, np.float32), NUMBERS, PLAIN),
        (map(iter, TIMES), NUMBERS, PLAIN),
    ],
)
def test_every_kind_of_table_gives_the_same_times(table, jobs, machines):
    shop = Instance.from_times(table)
    assert (shop.times.tolist(), shop.job_names, shop.machine_names) == (TIMES, jobs, machines)


def test_records_are_read_by_key_and_an_arrow_table_by_row():
    assert Instance.from_times([{"a": 1, "b": 2}, {"b": 4, "a": 3}]).times.tolist() == [
        [1, 2],
        [3, 4],
    ]
    arrow = pytest.importorskip("pyarrow").table({"a": [1, 3], "b": [2, 4]})
    assert Instance.from_times(arrow).times.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (["123", "456"], "Job 1 is '123'"),
        ([b"12"], "a row of numbers"),
        ("ta001", "use load_instance"),
        ([{1, 2}], "a row of numbers"),
        ({"12": [1, 2], "34": [3, 4]}, "jobs or machines"),
        ([{"a": 1}, {"b": 1}], "Job 2 has other keys"),
        (FRAME["cut"], "a row of numbers"),
        (FRAME.assign(note="rush"), "Job 1, column 'note': 'rush' is not a number"),
        (FRAME.where(FRAME > 1), "Job 3, column 'paint': 'nan' is not a number"),
        (FRAME.astype("timedelta64[ns]"), "not a number"),
        (FRAME.rename_axis(columns="machine").stack().reset_index(), "pivot"),
        (FRAME > 3, "not a number"),
        (np.ones((2, 2, 2)), "not a number"),
        (np.ones((10**6, 1)), "not 1,000,000"),
        (repeat([1]), "1 to 2,000 jobs"),
        ([[1e-12]], "more than 9 decimals"),
    ],
)
def test_anything_else_is_refused_with_its_cause(table, cause):
    with pytest.raises(BBEDAError, match=cause):
        Instance.from_times(table)


def test_float_noise_is_rounded_with_a_notice():
    shop = Instance.from_times(FRAME / 60, due=[0.1 + 0.2, 0.3 - 0.1 - 0.2, 1, 1])
    assert shop.times == pytest.approx(np.array(TIMES) / 60, abs=5e-10, rel=0)
    assert shop.due.tolist() == [0.3, 0, 1, 1]
    (notice,) = shop.notices
    assert "rounded to 9 decimals, and so were 8 more" in notice
    assert Instance.from_times([[0.93807065084]]).times.tolist() == [[0.938070651]]
    exact = Instance.from_times(np.array([[0.1, 2.5]], np.float32))
    assert exact.decimals == 1 and not exact.notices


DUE = pd.Series([10, 20, 30, 40], JOBS, name="Termin")


@pytest.mark.parametrize(
    ("table", "due"),
    [
        (FRAME, DUE[::-1]),
        (FRAME, DUE[::-1].to_dict()),
        (FRAME, pd.Series(DUE.to_numpy())),
        (FRAME.reset_index(), pd.Series(DUE.to_numpy())[::-1]),
        (FRAME.join(DUE), "Termin"),
        (FRAME.join(DUE), DUE),
        (FRAME.assign(Due_date=DUE), None),
    ],
)
def test_due_dates_find_their_jobs_and_are_no_machine(table, due):
    shop = Instance.from_times(table, due=due, objective="tardiness")
    assert (shop.due.tolist(), shop.machine_names) == ([10, 20, 30, 40], MACHINES)


def test_a_labelled_matrix_of_set_ups_finds_its_jobs():
    setups = pd.DataFrame(np.arange(16).reshape(4, 4) * (1 - np.eye(4, dtype=int)), JOBS, JOBS)
    shop = Instance.from_times(FRAME, setups=setups.iloc[::-1, [2, 0, 3, 1]])
    assert shop.setups.tolist() == setups.to_numpy().tolist()


def test_a_column_that_counts_the_rows_is_questioned():
    table = FRAME.assign(Nr=[1, 2, 3, 4])
    assert "job_names='Nr'" in Instance.from_times(table).notices[0]
    assert Instance.from_times(table, job_names="Nr").machine_names == MACHINES


def test_releases_apply_only_once_chosen():
    table = FRAME.assign(Release=DUE)
    unasked = Instance.from_times(table)
    assert unasked.plain and unasked.machines == 3 and "release='Release'" in unasked.notices[0]
    assert Instance.from_times(table, release="Release").release.tolist() == DUE.tolist()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"name": ["Bolt", "Nut"]}, "name must be text"),
        ({"job_names": set(JOBS)}, "must have an order"),
        ({"machine_names": 3}, "must be a list"),
        ({"due": np.ones(4, "datetime64[ns]")}, "not a number"),
        ({"due": "Termin"}, "names no column"),
        ({"due": DUE.rename({"Pin": "Peg"})}, "not the jobs'"),
        ({"best_known": "43"}, "must be a number"),
        ({"best_known": float("nan")}, "must be a number"),
        ({"best_known": -1}, "cannot be negative"),
    ],
)
def test_bad_keywords_are_refused_with_their_cause(keywords, cause):
    with pytest.raises(BBEDAError, match=cause):
        Instance.from_times(FRAME, **keywords)
