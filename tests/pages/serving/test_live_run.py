import time
from functools import partial
from math import inf

import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import ALGORITHMS, Budget
from bbeda_core.hosting import Limits
from pages.serving.live_run import LiveRun
from pages.serving.work_queue import WorkQueue

PATIENCE = 120


@pytest.fixture
def run():
    search = BBEDA(load_instance("ta001"), Params(), Budget("chromosomes", 3_000), seed=7)
    return LiveRun(search.result(), search)


def play(run, once=False, time_limit=inf):
    work = partial(run.advance, once=once, time_limit=time_limit)
    run.task = WorkQueue(Limits()).submit("visitor", "run", "The run", work)
    return run.task


def wait_until_ready(run):
    deadline = time.monotonic() + PATIENCE
    while not run.ready:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_steps_pauses_and_paces_give_the_run_that_the_seed_gives_alone(run):
    assert play(run, once=True).wait(PATIENCE)
    assert (run.state, len(run.result.history)) == ("paused", 1)
    for run.pace in (100, None, 100):  # Each task starts before the last one has ended.
        task = play(run)
        time.sleep(0.002)
        task.cancel()
    run.pace = None
    assert play(run).wait(PATIENCE)
    alone = solve(run.result.instance, seed=7, chromosomes=3_000)
    assert run.state == "finished"
    assert [f.mean for f in run.result.history.frames] == [f.mean for f in alone.history.frames]


def test_a_slow_pace_holds_the_run_back_until_it_is_lifted(run):
    run.pace = 1e-6
    task = play(run)
    wait_until_ready(run)
    assert not task.wait(0.2)
    assert (run.state, len(run.result.history)) == ("running", 1)
    run.pace = None
    assert task.wait(PATIENCE)
    assert run.progress == 1


def test_a_pause_ends_the_task_even_while_it_sleeps(run):
    run.pace = 1e-6
    task = play(run)
    wait_until_ready(run)
    task.cancel()
    assert task.wait(PATIENCE)
    assert run.state == "paused"


@pytest.mark.parametrize("pace", [None, 100])
def test_the_servers_time_limit_stops_a_run_and_keeps_what_it_found(run, pace):
    run.search.step()
    run.search.seconds, run.pace = 60 - 1e-9, pace
    task = play(run, time_limit=60)
    assert task.wait(PATIENCE)
    assert "1 min" in task.error
    assert (run.state, run.finished, len(run.result.history)) == ("stopped", True, 2)


def test_a_run_saved_midway_does_not_pass_for_finished(run):
    for _ in range(15):
        run.search.step()
    assert LiveRun(run.search.result()).status == "Saved, 50% of the budget"
    assert LiveRun(solve(load_instance("ta001"), chromosomes=250)).status == "Finished"


@pytest.mark.parametrize("population", [30, 100, 250])
def test_a_pinned_search_keeps_level_in_the_budget_and_ends_as_it_does_alone(run, population):
    problem, params = run.result.instance, Params(population=population, mode="ac2")
    pair = LiveRun(run.result, run.search, BBEDA(problem, params, run.result.budget, seed=7))
    for generation in range(5):
        assert play(pair, once=True).wait(PATIENCE)
        assert pair.ready and pair.shown_frame.generation == generation
        assert 0 <= pair.pinned_frame.chromosomes - pair.shown_frame.chromosomes < population
    level = pair.pinned_frame
    assert play(pair).wait(PATIENCE) and pair.state == "finished"
    alone = solve(problem, params, seed=7, chromosomes=3_000).history.frames
    assert [f.mean for f in pair.pinned_result.history.frames] == [f.mean for f in alone]
    pair.rewound_to = 4
    assert pair.pinned_frame is level


def test_a_pinned_search_goes_on_step_by_step_when_the_other_has_ended_early(run):
    search = ALGORITHMS["neh"](run.result.instance, Params(), run.result.budget, seed=7)
    pair = LiveRun(search.result(), search, run.search)
    for generation in range(3):
        assert play(pair, once=True).wait(PATIENCE)
        assert (pair.state, pair.pinned_frame.generation) == ("paused", generation)
    assert search.finished and play(pair).wait(PATIENCE) and pair.pinned_frame.generation == 29
