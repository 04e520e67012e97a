"""TODO."""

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
    """Python promises the same `random()` for a seed in every version; NumPy does not."""

    def __init__(self, seed: int | str) -> None:
        self._stream = random.Random(seed)

    def shares(self, *shape: int) -> NDArray[np.float64]:
        return np.array([self._stream.random() for _ in range(prod(shape))]).reshape(shape)

    def whole(self, low: int, high: int, *shape: int) -> Ticks:
        return low + ((high - low + 1) * self.shares(*shape)).astype(np.int64)

    def groups(self, count: int, items: int) -> Ticks:
        """For each item its group. Groups are equally large, and not in the items' order."""
        return np.argsort(self.shares(items), kind="stable") % count


def check_request(kind: str, kinds: dict[str, str], seed: int) -> None:
    if kind not in kinds:
        raise BBEDAError(f"There is no kind {kind!r}. Use one of: {', '.join(kinds)}.")
    if not 0 <= seed <= MAX_SEED:
        raise BBEDAError(f"A seed is a whole number from 0 to {MAX_SEED:,}, not {seed}.")


def check_within(most: int, kind: type, **values: Any) -> None:
    for name, value in values.items():
        if not (isinstance(value, kind) and 0 <= value <= most):  # type: ignore[operator]
            noun = "a whole number" if kind is Integral else "a number"
            raise BBEDAError(f"{name} must be {noun} from 0 to {most:,}, not {value!r}.")
