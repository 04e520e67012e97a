import threading

import pytest

from pages.serving import work_queue
from pages.serving.work_queue import CpuSlot, RoundRobinScheduler
from tests.servers import eventually

NEVER = threading.Event()


@pytest.fixture(autouse=True)
def no_overrun(monkeypatch):
    monkeypatch.setattr(work_queue, "OVERRUN_SECONDS", float("inf"))
    monkeypatch.setattr(work_queue, "PREVIEW_PATIENCE_SECONDS", float("inf"))


def held(scheduler, owner):
    slot = CpuSlot(owner)
    scheduler.acquire(slot, NEVER)
    return slot


def waiting(scheduler, owner, stopping=NEVER, kind="study"):
    slot, before = CpuSlot(owner, kind), scheduler.waiting
    threading.Thread(target=scheduler.acquire, args=[slot, stopping], daemon=True).start()
    eventually(lambda: scheduler.waiting > before or slot.granted.is_set())
    return slot


def test_no_more_slots_than_cores():
    scheduler = RoundRobinScheduler(2)
    first, _ = held(scheduler, "ann"), held(scheduler, "bob")
    third = waiting(scheduler, "cy")
    assert not third.granted.is_set()
    scheduler.release(first)
    assert third.granted.is_set()


def test_slots_go_round_the_owners_however_many_threads_one_has():
    scheduler = RoundRobinScheduler(1)
    current = held(scheduler, "ann")
    line = [waiting(scheduler, owner) for owner in ["ann", "ann", "ann", "bob", "bob", "cy"]]
    served = []
    while line:
        scheduler.release(current)
        (current,) = [slot for slot in line if slot.granted.is_set()]
        line.remove(current)
        served.append(current.owner)
    assert served == ["bob", "cy", "ann", "bob", "ann", "ann"]


def test_a_very_long_slot_holds_up_only_its_own_owner(monkeypatch):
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
    first, abandoned = held(scheduler, "ann"), CpuSlot("bob")
    stopping.set()
    scheduler.acquire(abandoned, stopping)
    scheduler.release(abandoned)
    later = waiting(scheduler, "cy")
    assert not later.granted.is_set()
    scheduler.release(first)
    assert later.granted.is_set() and not abandoned.granted.is_set()


def test_a_live_run_takes_a_core_from_a_preview_which_gets_it_back_afterwards():
    scheduler, preview, live = (
        RoundRobinScheduler(1),
        CpuSlot("ann", "preview"),
        CpuSlot("ann", "run"),
    )
    scheduler.acquire(preview, NEVER)
    assert not scheduler.contended
    scheduler.acquire(live, NEVER)  # This returns at once, though the one core is held.
    assert scheduler.contended
    threading.Thread(target=scheduler.acquire, args=[preview, NEVER], daemon=True).start()
    eventually(lambda: scheduler.waiting)
    scheduler.release(live)
    assert preview.granted.is_set()


def test_a_preview_waits_for_live_runs_and_takes_turns_with_studies():
    scheduler = RoundRobinScheduler(1)
    current = held(scheduler, "ann")
    kinds = [("bob", "preview"), ("cy", "run"), ("ann", "study")]
    line, served = [waiting(scheduler, owner, kind=kind) for owner, kind in kinds], []
    while line:
        scheduler.release(current)
        (current,) = [slot for slot in line if slot.granted.is_set()]
        line.remove(current)
        served.append(current.kind)
    assert served == ["run", "preview", "study"]


def test_a_preview_waits_while_pages_are_drawn_but_a_study_does_not():
    scheduler = RoundRobinScheduler(1)
    with scheduler.drawing():
        preview = waiting(scheduler, "ann", kind="preview")
        scheduler.release(held(scheduler, "bob"))
        assert not preview.granted.is_set()
    assert preview.granted.is_set()


def test_a_live_run_at_full_speed_does_not_starve_a_preview(monkeypatch):
    scheduler, live = RoundRobinScheduler(1), CpuSlot("ann", "run")
    scheduler.acquire(live, NEVER)
    preview = waiting(scheduler, "bob", kind="preview")
    scheduler.acquire(live, NEVER)  # as at a checkpoint
    assert not preview.granted.is_set()
    monkeypatch.setattr(work_queue, "PREVIEW_PATIENCE_SECONDS", 0)
    scheduler.acquire(live, NEVER)
    assert preview.granted.is_set() and live.granted.is_set()
