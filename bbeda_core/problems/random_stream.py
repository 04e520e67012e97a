"""Random numbers and argument checks for the generators of instances."""

import random
from math import prod
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.ticks import Ticks

MAX_SEED = 2**32 - 1


class RandomStream:
    """Draws arrays with Python's `random()`, which unlike NumPy is the same in every version."""

    def __init__(self, seed: int | str) -> None:
        self._stream = random.Random(seed)

    def uniform(self, *shape: int) -> NDArray[np.float64]:
        """Draw floats from 0 to 1."""
        return np.array([self._stream.random() for _ in range(prod(shape))]).reshape(shape)

    def integers(self, low: int, high: int, *shape: int) -> Ticks:
        """Draw integers from `low` to `high`, both included."""
        return low + ((high - low + 1) * self.uniform(*shape)).astype(np.int64)

    def groups(self, count: int, items: int) -> Ticks:
        """Draw a group for each item, so that the groups are equally large."""
        return np.argsort(self.uniform(items), kind="stable") % count


def check_request(kind: str, kinds: dict[str, str], seed: int) -> None:
    """Refuse an unknown kind of instance, or a seed out of range."""
    if kind not in kinds:
        raise BBEDAError(f"There is no kind {kind!r}. Use one of: {', '.join(kinds)}.")
    if not 0 <= seed <= MAX_SEED:
        raise BBEDAError(f"A seed is a whole number from 0 to {MAX_SEED:,}, not {seed}.")


def check_within(most: int, kind: type, **values: Any) -> None:
    """Refuse any value that is not of type `kind`, or not from 0 to `most`."""
    for name, value in values.items():
        if not (isinstance(value, kind) and 0 <= value <= most):  # type: ignore[operator]
            noun = "a whole number" if kind is Integral else "a number"
            raise BBEDAError(f"{name} must be {noun} from 0 to {most:,}, not {value!r}.")
