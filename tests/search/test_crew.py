"""Runs in worker processes are the same runs, whatever happens to the workers."""

import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from bbeda_core import Params, load_instance, solve
from bbeda_core.search import batch, crew
from bbeda_core.search.bbeda import BBEDA
from bbeda_core.search.stop import Budget
from bbeda_core.search.worker import Worker, WorkerLost
from bbeda_core.study.runner import Alone, Runner
from bbeda_core.study.study import Study
from tests.studies import outcomes, small_design

TA011 = load_instance("ta011")


def job(chromosomes, seed=5):
    new_search = partial(BBEDA, TA011, Params(), Budget("chromosomes", chromosomes))
    return partial(batch._perform, new_search, seed, {})


@pytest.fixture
def hired(monkeypatch):
    """A worker that has started, and waits for the next batch."""
    monkeypatch.setattr(crew, "usable_cores", lambda: 2)
    monkeypatch.setattr(crew, "HIRE_AFTER_SECONDS", 0)
    crew.dismiss_workers()
    first = crew.Crew(partial(BBEDA, TA011, Params()))
    with first.place(0, lambda: True) as make:
        make(job(200), lambda _: None)
    with first.place(1, lambda: True):
        (hand,) = crew._hands
    yield hand.worker
    crew.dismiss_workers()


def counting(monkeypatch, worker, before=lambda count: None):
    jobs, perform = [], worker.perform

    def counted(job, watch):
        jobs.append(job)
        before(len(jobs))
        return perform(job, watch)

    monkeypatch.setattr(worker, "perform", counted)
    return jobs


class SlowHere(Alone):
    """Leaves the worker time to take runs."""

    def checkpoint(self):
        time.sleep(0.005)


def test_a_worker_makes_the_same_run_can_be_stopped_and_serves_again(hired):
    reports = []

    def stop_once_under_way(search):
        reports.append(search)
        if search.progress:
            search.stop()

    assert 0 < hired.perform(job(10**11), stop_once_under_way).chromosomes < 10**11
    stale_stop = reports[-1].stop
    there = hired.perform(job(3_000), lambda _: stale_stop())
    here = solve(TA011, seed=5, chromosomes=3_000)
    assert there.sequence.tolist() == here.sequence.tolist()
    assert there.history.curves()["mean"].equals(here.history.curves()["mean"])

    with pytest.raises(ZeroDivisionError):
        hired.perform(job(10**11), lambda _: 1 / 0)
    assert not hired.alive
    with pytest.raises(WorkerLost):
        hired.perform(job(200), lambda _: None)


def test_a_study_is_the_same_with_a_worker_that_is_killed_midway(hired, monkeypatch):
    expected = outcomes(Runner(1).run(Study(small_design())))
    jobs = counting(monkeypatch, hired, lambda count: count == 3 and hired._process.kill())
    assert outcomes(Runner(2, task=SlowHere()).run(Study(small_design()))) == expected
    assert len(jobs) >= 3


def test_ctrl_c_keeps_the_best_so_far_of_a_run_in_a_worker(hired, monkeypatch):
    monkeypatch.setattr(batch, "usable_cores", lambda: 2)
    jobs = counting(monkeypatch, hired)
    runs = batch.Batch(partial(BBEDA, TA011, Params(), Budget("seconds", 600)), 1, 5, {})

    def interrupt(_):
        if len(runs._running) == 2:
            raise KeyboardInterrupt

    runs.run(interrupt)
    assert [outcome.seed for outcome in runs.outcomes] == [1, 2] and len(jobs) == 1


def test_an_idle_worker_is_dismissed(hired, monkeypatch):
    monkeypatch.setattr(crew, "IDLE_SECONDS", 0)
    with crew.Crew(partial(BBEDA, TA011, Params())).place(1, lambda: True):
        assert hired.alive
    assert hired._process.wait(60)


def test_a_job_that_fails_in_a_worker_is_reported_as_lost():
    with pytest.raises(WorkerLost):
        Worker().perform(partial(divmod, 1), lambda _: None)


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_worker_does_not_outlive_a_parent_that_is_killed():
    program = (
        "from bbeda_core.search.worker import Worker; "
        "worker = Worker(); print(worker._process.pid, flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.send_signal(signal.SIGKILL)
    for _ in range(1_200):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.05)
    pytest.fail("The worker is still there.")
