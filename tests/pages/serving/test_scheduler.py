import threading

import pytest

from pages.serving import work_queue
from pages.serving.work_queue import RoundRobinScheduler, TimeSlice
from tests.servers import eventually

NEVER = threading.Event()


@pytest.fixture(autouse=True)
def no_overrun(monkeypatch):
    monkeypatch.setattr(work_queue, "OVERRUN_SECONDS", float("inf"))


def held(scheduler, owner):
    time_slice = TimeSlice(owner)
    scheduler.acquire(time_slice, NEVER)
    return time_slice


def waiting(scheduler, owner, stopping=NEVER):
    time_slice, before = TimeSlice(owner), scheduler.waiting
    threading.Thread(target=scheduler.acquire, args=[time_slice, stopping], daemon=True).start()
    eventually(lambda: scheduler.waiting > before or time_slice.granted.is_set())
    return time_slice


def test_no_more_time_slices_than_cores():
    scheduler = RoundRobinScheduler(2)
    first, _ = held(scheduler, "ann"), held(scheduler, "bob")
    third = waiting(scheduler, "cy")
    assert not third.granted.is_set()
    scheduler.release(first)
    assert third.granted.is_set()


def test_time_slices_go_round_the_owners_however_many_threads_one_has():
    scheduler = RoundRobinScheduler(1)
    current = held(scheduler, "ann")
    line = [waiting(scheduler, owner) for owner in ["ann", "ann", "ann", "bob", "bob", "cy"]]
    served = []
    while line:
        scheduler.release(current)
        (current,) = [time_slice for time_slice in line if time_slice.granted.is_set()]
        line.remove(current)
        served.append(current.owner)
    assert served == ["bob", "cy", "ann", "bob", "ann", "ann"]


def test_a_very_long_time_slice_holds_up_only_its_own_owner(monkeypatch):
    scheduler = RoundRobinScheduler(1)
    held(scheduler, "ann")
    own, other = waiting(scheduler, "ann"), waiting(scheduler, "bob")
    monkeypatch.setattr(work_queue, "OVERRUN_SECONDS", 0.001)
    eventually(other.granted.is_set)
    scheduler.release(other)
    assert not own.granted.is_set()
    scheduler.release(own)


def test_a_wait_that_is_cancelled_costs_no_core():
    scheduler, stopping = RoundRobinScheduler(1), threading.Event()
    first, abandoned = held(scheduler, "ann"), TimeSlice("bob")
    stopping.set()
    scheduler.acquire(abandoned, stopping)
    scheduler.release(abandoned)
    later = waiting(scheduler, "cy")
    assert not later.granted.is_set()
    scheduler.release(first)
    assert later.granted.is_set() and not abandoned.granted.is_set()
