import numpy as np
import pytest

from bbeda_core import (
    Algorithm,
    BBEDAError,
    Parameter,
    Params,
    Problem,
    evaluate,
    load_instance,
    load_run,
    save_run,
    solve,
)

TA001 = load_instance("ta001")


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        *(({"changes": {key: Params()}}, "from 1") for key in ("3", 0, -1, 2.5, True, np.nan)),
        ({"changes": {3: {"block_size": 4}}}, "map a generation to a Params"),
        ({"changes": [Params()]}, "map a generation to a Params"),
        ({"callback": 3}, "must be a function"),
        ({"start": 3}, "a list of sequences"),
        ({"start": [range(1, 21)]}, "0 to 19"),
    ],
)
def test_bad_keywords_are_refused(keywords, cause):
    with pytest.raises(BBEDAError, match=cause):
        solve(TA001, **keywords)


def test_a_callback_sees_each_generation_changes_nothing_and_can_stop_the_run():
    seen = []
    whole = solve(TA001, chromosomes=900, callback=seen.append)
    assert [so_far.cost for so_far in seen] == whole.history.curves()["best"].tolist()
    assert whole.sequence.tolist() == solve(TA001, chromosomes=900).sequence.tolist()
    stopped = solve(TA001, chromosomes=900, callback=lambda so_far: so_far.cost <= seen[3].cost)
    assert stopped.cost == seen[3].cost and stopped.history.latest.generation <= 3


def test_a_run_is_no_worse_than_its_start_however_that_is_given():
    good = solve(TA001)
    names = [TA001.job_names[job] for job in good.sequence]
    for start in ([good.sequence], good.sequence, [names], np.array([good.sequence])):
        result = solve(TA001, chromosomes=5, start=start)
        assert result.cost == good.cost and result.start == (tuple(good.sequence),)


def test_an_interrupt_carries_the_best_so_far(tmp_path):
    def interrupt(so_far):
        if so_far.history.latest.generation == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(TA001, callback=interrupt)
    result = caught.value.result
    assert result.cost == evaluate(TA001, result.sequence).cost
    assert str(result.cost) in caught.value.__notes__[0]
    save_run(result, tmp_path / "run")
    assert load_run(tmp_path / "run").history.latest.generation == 5


def test_a_very_long_run_warns_at_the_start():
    with pytest.warns(UserWarning, match="may take about"):
        solve(TA001, chromosomes=10**12, callback=lambda _: True)


@pytest.mark.parametrize(
    ("each", "limits", "expected"),
    [
        (0.01, {}, ["hours"]),
        (0.01, {"evaluations": 60_000}, ["about 10 min"]),
        (0.01, {"evaluations": 1_000}, []),
        (0.01, {"chromosomes": 10**6, "seconds": 600}, []),
        (1e-6, {}, []),
    ],
)
def test_a_slow_cost_warns_after_its_first_calls(each, limits, expected, monkeypatch, recwarn):
    warned_by = []

    def cost(order):
        warned_by.append(len(recwarn))
        return order[0]

    def clock():  # The first call is slow, as if it loaded something.
        return each * len(warned_by) + 5 * bool(warned_by)

    monkeypatch.setattr("bbeda_core.engine.search.perf_counter", clock)
    result = solve(Problem.from_function(cost, 30), callback=lambda _: True, **limits)
    assert result.evaluations == len(warned_by) and warned_by[5] == len(recwarn) == len(expected)
    for warning, duration in zip(recwarn, expected, strict=True):
        assert duration in str(warning.message) and warning.filename == __file__


def rows_told_to(algorithm, **keywords):
    algorithm.told.clear()
    solve(TA001, algorithm=algorithm, **keywords)
    return algorithm.told


class Listener(Algorithm):
    rows = Parameter(3, low=1, high=9)
    told = []  # noqa: RUF012

    def ask(self):
        return [self.rng.permutation(self.size) for _ in range(self.rows)]

    def tell(self, sequences, costs):
        self.told.append(sequences.tolist())


def test_changes_take_objects_of_the_algorithm():
    told = rows_told_to(Listener, chromosomes=16, changes={2: Listener(rows=5)})
    assert list(map(len, told)) == [3, 3, 5, 5]
    with pytest.raises(BBEDAError, match=r"only the parameters of bbeda.*object of listener"):
        solve(TA001, changes={2: Listener()})


def test_an_algorithm_is_told_the_best_of_too_many_starts():
    starts = [np.roll(np.arange(20), shift).tolist() for shift in range(9)]
    best = sorted(starts, key=lambda start: evaluate(TA001, start).cost)[:3]
    assert rows_told_to(Listener, chromosomes=9, start=starts) == [sorted(best, key=starts.index)]
