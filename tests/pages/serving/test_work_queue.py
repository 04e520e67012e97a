import threading
import time

import pytest

from bbeda_core import BBEDAError, load_instance, solve
from bbeda_core.engine import ALGORITHMS, Budget, Params
from bbeda_core.hosting import Limits
from pages.serving import work_queue
from pages.serving.work_queue import WorkQueue
from tests.servers import PATIENCE_SECONDS, eventually


def until_cancelled(task):
    task.stopping.wait()


def endless(task):
    with task.cpu_slot():
        task.report(0, "computing")
        while True:
            time.sleep(0.001)
            task.checkpoint()


def ended(task):
    assert task.wait(PATIENCE_SECONDS)
    return task


@pytest.fixture
def make_queue():
    made = []

    def make(**limits):
        made.append(WorkQueue(Limits(**limits)))
        return made[-1]

    yield make
    for queue in made:
        for task in reversed(queue.tasks()):
            task.cancel()


def test_work_past_the_total_waits_in_a_numbered_queue(make_queue):
    queue = make_queue(studies=1)
    first, second, third = (queue.submit(who, "study", "S", until_cancelled) for who in "abc")
    assert [task.queue_position for task in (first, second, third)] == [0, 1, 2]
    second.cancel()
    assert (second.state, third.state, third.queue_position) == ("cancelled", "waiting", 1)
    first.cancel()
    eventually(lambda: third.state == "running")


def test_a_visitor_past_their_share_holds_up_nobody(make_queue):
    queue = make_queue(studies=3, studies_per_visitor=1)
    own = [queue.submit("ann", "study", "S", until_cancelled) for _ in range(3)]
    other = queue.submit("bob", "study", "S", until_cancelled)
    run = queue.submit("ann", "run", "R", until_cancelled)
    assert [task.state for task in own] == ["running", "waiting", "waiting"]
    assert other.state == run.state == "running"


def test_a_visitor_with_nothing_running_goes_first(make_queue):
    queue = make_queue(studies=2, studies_per_visitor=2)
    first, _, third = (queue.submit("ann", "study", "S", until_cancelled) for _ in range(3))
    newcomer = queue.submit("bob", "study", "S", until_cancelled)
    assert (newcomer.queue_position, third.queue_position) == (1, 2)
    first.cancel()
    eventually(lambda: newcomer.state == "running")
    assert third.state == "waiting"


def test_a_full_queue_refuses_more_but_lets_a_task_be_replaced(make_queue):
    queue = make_queue(queued_per_visitor=2, studies_per_visitor=1)
    _, last = (queue.submit("ann", "study", "S", until_cancelled) for _ in range(2))
    with pytest.raises(BBEDAError, match="already have 2 tasks"):
        queue.submit("ann", "study", "S", until_cancelled)
    assert queue.submit("ann", "study", "S", until_cancelled, replacing=last).active
    assert last.state == "cancelled"


def test_a_long_study_is_preempted_only_when_a_visitor_with_none_waits(make_queue):
    queue = make_queue(studies=2, study_minutes=5)
    oldest, younger, own = (queue.submit("ann", "study", "Sweep", until_cancelled) for _ in "123")
    queue.preempt_oldest_study(oldest.began + 3600)
    newcomer = queue.submit("bob", "study", "S", until_cancelled)
    queue.preempt_oldest_study(oldest.began + 299)
    assert not oldest.stopping.is_set()
    for _ in range(3):
        queue.preempt_oldest_study(oldest.began + 3600)
    assert "Sweep ran for over 5 minutes" in ended(oldest).error
    eventually(lambda: newcomer.state == "running")
    assert not younger.stopping.is_set() and own.state == "waiting"


def test_endless_work_on_every_core_does_not_starve_another_visitor(make_queue):
    queue = make_queue(cores=1)
    endless_tasks = [queue.submit("ann", "study", "S", endless) for _ in range(2)]
    eventually(lambda: all(task.note for task in endless_tasks))

    def brief(task):
        with task.cpu_slot():
            return 42

    assert ended(queue.submit("bob", "run", "R", brief)).result == 42
    for task in endless_tasks:
        assert task.active
        task.cancel()
        assert ended(task).state == "cancelled"


def test_a_failure_becomes_a_message_without_details_and_frees_its_core(make_queue, caplog):
    queue = make_queue(cores=1, runs=1)

    def failing(error):
        def fail(task):
            with task.cpu_slot():
                raise error

        return ended(queue.submit("ann", "run", "The run", fail))

    crashed = failing(OSError("/home/teacher/marks.csv"))
    assert crashed.state == "failed"
    assert crashed.error == "The run failed unexpectedly (OSError). Try again."
    assert "marks.csv" in caplog.text
    assert failing(BBEDAError("Too few jobs.")).error == "Too few jobs."


def test_cancel_interrupts_work_without_checkpoints(make_queue):
    def long_step(task):
        stop = threading.Event()
        task.on_cancel(stop.set)
        task.report(0, "computing")
        stop.wait()

    task = make_queue().submit("ann", "run", "R", long_step)
    eventually(lambda: task.note)
    task.cancel()
    assert ended(task).state == "cancelled"


def test_runs_that_share_a_core_give_what_their_seeds_give_alone(make_queue, monkeypatch):
    monkeypatch.setattr(work_queue, "SLICE_SECONDS", 0)
    queue, instance = make_queue(cores=1), load_instance("ta001")

    def run(seed):
        def search(task):
            search = ALGORITHMS["bbeda"](instance, Params(), Budget("chromosomes", 2000), seed)
            with task.cpu_slot():
                return search.run(after_step=task.checkpoint)

        return queue.submit(f"visitor {seed}", "run", "R", search)

    for seed, task in enumerate([run(seed) for seed in range(4)]):
        alone = solve(instance, seed=seed, chromosomes=2000)
        assert list(ended(task).result.sequence) == list(alone.sequence)
