import numpy as np
import pytest

from bbeda_core import BBEDAError, Instance


def test_decimal_times_stay_exact():
    instance = Instance.from_times([[0.1, "0.2"], [1, 2.25]])
    assert instance.ticks.tolist() == [[10, 20], [100, 225]]
    assert instance.times.tolist() == [[0.1, 0.2], [1, 2.25]]
    assert instance.format_time(30) == "0.30"


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        ([[1, -2]], "Job 1, machine 2: a time cannot be negative"),
        ([[1], ["x"]], "Job 2, machine 1: 'x' is not a number"),
        ([[float("nan")]], "is not a number"),
        ([[1, 2], [3]], "Job 2 has 1 times"),
        ([1, 2], "a row of numbers for each job"),
        ([], "table"),
        ([[]], "1 to 200 machines"),
        ([["1e-30"]], "more than 9 decimals"),
        ([["1e999999"]], "must be under"),
        ([[2**61, 2**61]], "add up to over"),
        ([[1]] * 2001, "1 to 2,000 jobs"),
    ],
)
def test_bad_times_are_refused_with_their_cause(times, cause):
    with pytest.raises(BBEDAError, match=cause):
        Instance.from_times(times)


def test_times_cannot_be_changed_from_outside():
    ticks = np.array([[1, 2]])
    instance = Instance("mine", ticks)
    ticks[0, 0] = 9
    assert instance.ticks[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.ticks[0, 0] = 9


def test_the_fingerprint_follows_the_matrix_alone():
    def fingerprint(*arguments):
        return Instance.from_times(*arguments).fingerprint

    assert fingerprint([[1, 2]], "a") == fingerprint([[1.0, 2]], "b", ["job"])
    assert len({fingerprint(t) for t in ([[1, 2]], [[1], [2]], [[0.1, 0.2]], [[2, 1]])}) == 4
