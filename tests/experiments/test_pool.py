"""Runs in worker processes are the same runs, whatever happens to the workers."""

import os
import signal
import subprocess
import sys
import threading
import time
from functools import partial

import psutil
import pytest

from bbeda_core import BBEDAError, Params, load_instance, solve
from bbeda_core.algorithms.bbeda.generation import BBEDA
from bbeda_core.engine import Budget
from bbeda_core.experiments.pool import local, pool, worker
from bbeda_core.experiments.pool.pool import Pool
from bbeda_core.experiments.pool.tasks import RunTask, Supervisor
from bbeda_core.experiments.runner import Batch

TA011 = load_instance("ta011")
ENDLESS = 10**11


def searches(chromosomes):
    return partial(BBEDA, TA011, Params(), Budget("chromosomes", chromosomes))


def task(chromosomes, keep=lambda result: result):
    return RunTask(
        partial(searches(chromosomes), 5), lambda s, after_step: keep(s.run(None, after_step))
    )


@pytest.fixture(scope="module", autouse=True)
def two_cores():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "usable_cores", lambda: 2)
        patch.setattr(worker, "usable_cores", lambda: 2)
        patch.setattr(local, "WORKER_DELAY_SECONDS", 0)
        worker.stop_workers()
        yield
    worker.stop_workers()


@pytest.fixture
def idle():
    """A worker that has started, and waits for the next batch."""
    searches(200)(1).warm_up()
    with worker.reserved_worker(task(200), threading.Event()) as reserved:
        reserved.pid = reserved.run(task(200, lambda _: os.getpid()), lambda _: None)
    assert reserved.pid != os.getpid()
    return reserved


class SlowHere(Supervisor):
    """Leaves the worker time to take runs."""

    def checkpoint(self):
        time.sleep(0.005)


def has_ended(pid):
    for _ in range(1_200):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


def test_a_worker_makes_the_same_run_can_be_stopped_and_serves_again(idle):
    reports = []

    def stop_once_under_way(search):
        reports.append(search)
        if search.progress:
            search.stop()

    assert 0 < idle.run(task(ENDLESS), stop_once_under_way).chromosomes < ENDLESS
    there = idle.run(task(3_000), lambda _: reports[-1].stop())
    here = solve(TA011, seed=5, chromosomes=3_000)
    assert there.sequence.tolist() == here.sequence.tolist()
    assert there.history.curves()["mean"].equals(here.history.curves()["mean"])


def test_a_worker_stands_still_while_its_thread_waits_for_a_core(idle):
    stood_still = []

    def wait_for_a_core(search):
        if search.progress and not stood_still:
            seen = [None]
            while seen[-1] != (now := idle._shared[worker._PROGRESS]) and len(seen) < 20:
                seen.append(now)
                time.sleep(0.2)
            stood_still.append(len(seen) < 20)
            search.stop()

    idle.run(task(ENDLESS), wait_for_a_core)
    assert stood_still == [True]


def test_no_thread_of_a_worker_waits_on_standard_input(idle):
    """On Windows, that hangs an import of SciPy in another thread (numpy#24290)."""

    def look(_):
        others = sys._current_frames().items()
        inside = [f.f_code.co_name for thread, f in others if thread != threading.get_ident()]
        return inside, os.path.samestat(os.fstat(sys.stdin.fileno()), os.stat(os.devnull))  # noqa: PTH116

    others, detached = idle.run(task(200, look), lambda _: None)
    assert len(others) == 1 and detached


def test_ctrl_c_keeps_the_best_so_far_of_a_run_in_a_worker(idle):
    runs = Batch(searches(ENDLESS), range(1, 6), {})

    def interrupt(_):
        if idle._shared[worker._PROGRESS] not in (0, 1):
            raise KeyboardInterrupt

    runs.run(interrupt)
    assert runs.interrupted and [outcome.seed for outcome in runs.outcomes] == [1, 2]


def test_a_failure_in_a_worker_is_seen_here(idle):
    with pytest.raises(ZeroDivisionError):
        idle.run(task(200, lambda _: 1 / 0), lambda _: None)
    with pytest.raises(BBEDAError, match="past this server's limit"):
        idle.run(task(ENDLESS)._replace(time_limit=0), lambda _: None)
    lock = threading.Lock()  # It cannot be pickled.
    assert idle.run(task(200, lambda _: lock and os.getpid()), lambda _: None) == os.getpid()


def test_runs_are_the_same_with_a_worker_that_is_killed_midway(idle):
    doomed = idle.pid

    def keep(result):
        if os.getpid() == doomed and result.seed > 6:
            psutil.Process().kill()
        return result.sequence.tolist(), os.getpid()

    kept = Pool(2, supervisor=SlowHere()).map(searches(600), range(20), keep)
    expected = [solve(TA011, seed=seed, chromosomes=600).sequence.tolist() for seed in range(20)]
    assert [sequence for sequence, _ in kept] == expected and has_ended(idle.pid)
    assert idle.run(task(200, lambda _: os.getpid()), lambda _: None) != os.getpid()


def test_short_tasks_go_in_chunks_and_those_behind_a_long_one_are_requeued(idle, monkeypatch):
    trips, run = [], worker.Worker.run

    def noted(self, chunk, monitor):
        values = run(self, chunk._replace(seconds=0 if len(trips) % 2 else 10**9), monitor)
        trips.append((len(chunk.tasks), len(values)))
        return values

    monkeypatch.setattr(worker.Worker, "run", noted)
    monkeypatch.setattr(local, "_CHUNK_SECONDS", 10**9)
    seeds = Pool(2, supervisor=SlowHere()).map(searches(600), range(60), lambda result: result.seed)
    assert seeds == list(range(60))
    assert any(sent > done == 1 for sent, done in trips)
    assert any(sent == done > 1 for sent, done in trips)


def test_an_idle_worker_joins_at_once_and_cancelling_ends_its_run(idle, monkeypatch):
    monkeypatch.setattr(local, "WORKER_DELAY_SECONDS", 10**9)
    supervisor = Supervisor(
        lambda *_: idle._shared[worker._PROGRESS] in (0, 1) or supervisor.stopping.set()
    )
    assert (
        Pool(2, supervisor=supervisor).map(searches(ENDLESS), range(4), lambda result: result) == []
    )
    assert has_ended(idle.pid)


def test_a_batch_does_not_wait_for_a_worker_that_is_starting_or_cannot(monkeypatch):
    worker.stop_workers()
    monkeypatch.setattr(worker.Worker, "submit", lambda *_: worker.Future())
    seeds = partial(Pool(2, supervisor=SlowHere()).map, searches(600), range(6), lambda r: r.seed)
    assert seeds() == list(range(6))
    worker.stop_workers()
    monkeypatch.setattr(worker.loky, "ProcessPoolExecutor", lambda *_, **__: os.read(-1, 1))
    assert seeds() == list(range(6))


def test_an_idle_worker_ends(monkeypatch):
    worker.stop_workers()
    monkeypatch.setattr(worker, "IDLE_SECONDS", 1)
    with worker.reserved_worker(task(200), threading.Event()) as reserved:
        pid = reserved.run(task(200, lambda _: os.getpid()), lambda _: None)
    assert has_ended(pid)


PARENT = """
import os, sys, threading
from bbeda_core.experiments.pool import worker
from tests.experiments.test_pool import task

worker.usable_cores = lambda: 2
with worker.reserved_worker(task(200), threading.Event()) as reserved:
    print(reserved.run(task(200, lambda _: os.getpid()), lambda _: None), flush=True)
    reserved.submit(task(10**11))
    input()
"""


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
@pytest.mark.parametrize("how", ["killed", "ctrl-c"])
def test_a_busy_worker_neither_outlives_nor_holds_up_its_parent(how):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = sys.executable, "-c", PARENT
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as parent:
        pid = int(parent.stdout.readline())
        if how == "killed":
            parent.kill()
        else:
            os.killpg(parent.pid, signal.SIGINT)
        assert has_ended(pid) and pid != parent.pid
        complaints = parent.communicate(timeout=120)[1]
    assert how == "killed" or (complaints.count("Traceback") == 1 and "leaked" not in complaints)
