import json
from dataclasses import dataclass, fields

import numpy as np
import pytest
from hypothesis import given

from bbeda_core import BBEDAError, Instance, Problem
from bbeda_core.problems import kinds
from bbeda_core.problems.tour.tour import Tour
from bbeda_core.storage.problem_record import from_record, same_problem, to_record
from tests.strategies import one_of_each, problems

PLAIN = Instance.from_times([[1, 2], [3, "4.5"]])
FULL = PLAIN.changed(due=[3, "0.25"], weights=["1.5", 2], families=["a", "b"], changeover=2)
MAP = Tour("map", [[0.1, 1 / 3], [5, 1e-9]], "globe", None, 2, ("a", "b"), ("x", "y"), 1.25, True)


def comes_back_whole(problem):
    back = from_record(json.loads(json.dumps(to_record(problem))))
    return type(back) is type(problem) and all(
        np.array_equal(getattr(back, field.name), getattr(problem, field.name))
        for field in fields(problem)
    )


@given(problems())
def test_every_field_of_any_problem_comes_back(problem):
    assert comes_back_whole(problem)


@pytest.mark.parametrize("problem", [PLAIN, FULL, MAP, PLAIN.replaced(best_known=8.5)])
def test_decimals_labels_and_data_that_the_cost_does_not_use_come_back(problem):
    assert comes_back_whole(problem)


def test_a_new_kind_is_stored_once_it_is_registered(monkeypatch):
    @dataclass(frozen=True, eq=False)
    class Sorting(Problem):
        name: str
        job_names: tuple[str, ...]
        length: int
        best_known: float | None = None
        proven_optimal: bool = False

        jobs = property(lambda self: self.length)
        fingerprint = property(lambda self: f"sorting {self.length}")

        def costs_of(self, sequences):
            return (sequences != np.arange(self.length)).sum(axis=1)

    readers = kinds.COMMON_READERS | {"length": kinds.COUNT}
    monkeypatch.setitem(kinds.KINDS, "sorting", kinds.ProblemKind("sorting", Sorting, readers))
    problem = Sorting("three", ("a", "b", "c"), 3)
    assert to_record(problem)["kind"] == "sorting" and comes_back_whole(problem)
    assert problem.storable


def test_only_what_version_1_can_hold_is_written_for_it():
    """Its reader takes any object with the key `ticks` for a plain shop."""
    assert to_record(PLAIN)["ticks"] == [[10, 20], [30, 45]]
    others = [*one_of_each().values(), PLAIN.changed(no_wait=True), PLAIN.changed(due=[0, 0])]
    for record in map(to_record, [*others, Problem.from_function(sum, 3)]):
        assert "ticks" not in record
        assert (record["format"], record["version"]) == ("bbeda-instance", 2)


def test_a_rule_from_a_later_release_is_refused():
    with pytest.raises(BBEDAError, match="does not know: 'blocking'"):
        from_record(to_record(FULL) | {"blocking": True})


def test_a_kind_from_a_later_release_is_not_called_damaged():
    with pytest.raises(BBEDAError, match="does not know the kind of problem 'maze'"):
        from_record(to_record(MAP) | {"kind": "maze"})


ODD = [None, True, -1, 3, 10**400, 1.5, np.nan, "x", "\ud800", [], [[]], [1], [[1]], [[[1]]], {}]
ODD += [[True, 1], [1.5, 1], [[1, 2], [3]], [[1, 2], 3], [[1, 2], [3, np.inf]], [[0, 10**400]] * 2]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "problem", [PLAIN, FULL, MAP, one_of_each(2)["tardiness"], one_of_each(4)["quartets"]]
)
def test_an_odd_value_anywhere_is_refused_or_gives_a_sound_problem(problem):
    record, refused = to_record(problem), 0
    for key in record:
        for spoilt in [
            {k: record[k] for k in record if k != key},
            *(record | {key: v} for v in ODD),
        ]:
            try:
                read = from_record(spoilt)
            except BBEDAError as error:
                refused += len(str(error).encode()) < 300
            else:
                assert read.cost_of(range(read.jobs)) >= 0 and comes_back_whole(read)
    assert refused > 0.8 * len(record) * len(ODD)


def test_problems_are_the_same_only_with_the_same_data():
    assert same_problem(FULL, FULL.replaced(name="other"))
    assert not same_problem(FULL, FULL.changed(due=[3, 1]))
    assert not same_problem(MAP, MAP.replaced(families=()))
