"""Shares the cores fairly among visitors."""

import threading
import time
from dataclasses import dataclass, field
from itertools import count

# One generation of a huge run can take minutes. Its core then counts as free again, and the
# operating system shares it, so that the others do not stand still.
LAPSE_SECONDS = 1.0
_LOOK_SECONDS = 0.2


@dataclass(eq=False)
class Turn:
    """One thread's claim on a core."""

    owner: str
    began: float = 0.0
    granted: threading.Event = field(default_factory=threading.Event)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began


class Turns:
    """A semaphore that goes round the owners, however many threads each has waiting."""

    def __init__(self, cores: int) -> None:
        self._cores = cores
        self._lock = threading.Lock()
        self._held: set[Turn] = set()
        self._waiting: list[Turn] = []
        self._last_served: dict[str, int] = {}
        self._clock = count(1)

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def take(self, turn: Turn, stopping: threading.Event) -> None:
        """Wait for a core, or until `stopping`. A turn that is held goes back to compete anew."""
        with self._lock:
            self._held.discard(turn)
            turn.granted.clear()
            self._waiting.append(turn)
            self._grant()
        while not turn.granted.wait(_LOOK_SECONDS) and not stopping.is_set():
            with self._lock:
                self._grant()

    def give_back(self, turn: Turn) -> None:
        """End a turn, or the wait for it."""
        with self._lock:
            self._held.discard(turn)
            if turn in self._waiting:
                self._waiting.remove(turn)
            self._grant()

    def forget(self, owner: str) -> None:
        with self._lock:
            self._last_served.pop(owner, None)

    def _grant(self) -> None:
        while sum(turn.seconds < LAPSE_SECONDS for turn in self._held) < self._cores:
            holders = [turn.owner for turn in self._held]
            due = [turn for turn in self._waiting if holders.count(turn.owner) < self._cores]
            if not due:
                return
            turn = min(due, key=lambda turn: self._last_served.get(turn.owner, 0))
            self._waiting.remove(turn)
            self._held.add(turn)
            self._last_served[turn.owner] = next(self._clock)
            turn.began = time.monotonic()
            turn.granted.set()
