import threading

import pytest

from pages.serving import fair_shares as module
from pages.serving.fair_shares import Turn, Turns
from tests.servers import eventually

NEVER = threading.Event()


@pytest.fixture(autouse=True)
def no_lapse(monkeypatch):
    monkeypatch.setattr(module, "LAPSE_SECONDS", float("inf"))


def held(turns, owner):
    turn = Turn(owner)
    turns.take(turn, NEVER)
    return turn


def waiting(turns, owner, stopping=NEVER):
    turn, before = Turn(owner), turns.waiting
    threading.Thread(target=turns.take, args=[turn, stopping], daemon=True).start()
    eventually(lambda: turns.waiting > before or turn.granted.is_set())
    return turn


def test_no_more_turns_than_cores():
    turns = Turns(2)
    first, _ = held(turns, "ann"), held(turns, "bob")
    third = waiting(turns, "cy")
    assert not third.granted.is_set()
    turns.give_back(first)
    assert third.granted.is_set()


def test_turns_go_round_the_owners_however_many_threads_one_has():
    turns = Turns(1)
    current = held(turns, "ann")
    line = [waiting(turns, owner) for owner in ["ann", "ann", "ann", "bob", "bob", "cy"]]
    served = []
    while line:
        turns.give_back(current)
        (current,) = [turn for turn in line if turn.granted.is_set()]
        line.remove(current)
        served.append(current.owner)
    assert served == ["bob", "cy", "ann", "bob", "ann", "ann"]


def test_a_very_long_turn_holds_up_only_its_own_owner(monkeypatch):
    turns = Turns(1)
    held(turns, "ann")
    own, other = waiting(turns, "ann"), waiting(turns, "bob")
    monkeypatch.setattr(module, "LAPSE_SECONDS", 0.001)
    eventually(other.granted.is_set)
    turns.give_back(other)
    assert not own.granted.is_set()
    turns.give_back(own)


def test_a_wait_that_is_called_off_costs_no_core():
    turns, stopping = Turns(1), threading.Event()
    first, abandoned = held(turns, "ann"), Turn("bob")
    stopping.set()
    turns.take(abandoned, stopping)
    turns.give_back(abandoned)
    later = waiting(turns, "cy")
    assert not later.granted.is_set()
    turns.give_back(first)
    assert later.granted.is_set() and not abandoned.granted.is_set()
