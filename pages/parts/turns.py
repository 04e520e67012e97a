"""Shares the cores fairly among visitors."""

import threading
from dataclasses import dataclass, field
from itertools import count


@dataclass
class _Waiter:
    owner: str
    granted: threading.Event = field(default_factory=threading.Event)


class Turns:
    """A semaphore that goes round the owners, however many threads each has waiting."""

    def __init__(self, cores: int) -> None:
        self._free = cores
        self._lock = threading.Lock()
        self._waiting: list[_Waiter] = []
        self._last_served: dict[str, int] = {}
        self._clock = count(1)

    @property
    def contested(self) -> bool:
        return bool(self._waiting)

    def take(self, owner: str, *, giving_back: bool = False) -> None:
        """Wait for a turn. One that is given back competes at once, and may come straight back."""
        waiter = _Waiter(owner)
        with self._lock:
            self._free += giving_back
            self._waiting.append(waiter)
            self._grant()
        waiter.granted.wait()

    def give_back(self) -> None:
        with self._lock:
            self._free += 1
            self._grant()

    def _grant(self) -> None:
        while self._free and self._waiting:
            waiter = min(self._waiting, key=lambda w: self._last_served.get(w.owner, 0))
            self._waiting.remove(waiter)
            self._last_served[waiter.owner] = next(self._clock)
            self._free -= 1
            waiter.granted.set()

    def forget(self, owner: str) -> None:
        with self._lock:
            self._last_served.pop(owner, None)
