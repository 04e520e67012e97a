"""Rounds numbers that cannot be held exactly, and says so in a notice."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bbeda_core.problems.problem import Problem
from bbeda_core.problems.ticks import MAX_DECIMALS, Exact, TooLargeError

P = TypeVar("P", bound=Problem)
Numbers = Mapping[str, Exact]  # Arrays in one unit, by field. The first sets the scale.

_COMPUTED_DIGITS = 6  # A float with fewer digits, such as 1e-12, was typed and is not rounded.
_MOST_ERROR = 0.01  # as a share of the median number
_KEPT_DECIMALS = 3  # No number from 0.001 up is rounded to 0.


def without_noise(values: Any, rounded: list[str], decimals: int = MAX_DECIMALS) -> Any:
    """Round the floats whose decimals run on because they were computed, such as 7 / 60.

    Each is added to `rounded`, for `noise_notices`.
    """
    if isinstance(values, float | np.floating) and abs(float(values)) < 1e15:
        exact = Decimal(text := str(values))
        short, digits = round(exact, decimals), len(exact.as_tuple().digits)
        if short != exact and digits >= _COMPUTED_DIGITS:
            rounded.append(text)
            return short + 0  # Not -0.
    elif isinstance(values, np.ndarray) and values.dtype.kind in "fOmM":
        cells = (without_noise(cell, rounded, decimals) for cell in values.flat)
        return np.fromiter(cells, object).reshape(values.shape)
    elif isinstance(values, list | tuple):
        return [without_noise(part, rounded, decimals) for part in values]
    elif hasattr(values, "to_numpy"):
        return without_noise(values.to_numpy(), rounded, decimals)
    return values


def noise_notices(rounded: list[str], decimals: int = MAX_DECIMALS) -> list[str]:
    """Return one notice for all the floats that `without_noise` rounded, if there are any."""
    more = f", and so were {len(rounded) - 1:,} more" * (len(rounded) > 1)
    return [f"{min(rounded)} was rounded to {decimals} decimals{more}."] if rounded else []


def built_to_fit(build: Callable[..., P], **groups: Numbers) -> P:
    """Return `build(**groups)`, with the groups rounded as little as keeps costs in range.

    A weighted cost has the decimals of the times and of the weights, so either may give way. If
    only rounding that distorts the numbers would help, they are too large, and the error stands.
    """
    try:
        return build(**groups)
    except TooLargeError:
        choices = product(*(_roundings(noun, numbers) for noun, numbers in groups.items()))
        for choice in sorted(choices, key=lambda each: sum(part.error for part in each))[1:]:
            with suppress(TooLargeError):
                problem = build(**{part.noun: part.numbers for part in choice})
                said = [part.notice for part in choice if part.error]
                return problem.replaced(notices=(*problem.notices, *said))
        raise


class _Rounding(NamedTuple):
    noun: str
    numbers: Numbers
    decimals: int
    error: float  # the largest change, as a share of the median number

    @property
    def notice(self) -> str:
        to = f"{self.decimals} decimal{'s' * (self.decimals != 1)}"
        return f"The {self.noun} were rounded to {to}, so that no cost can overflow."


def _roundings(noun: str, numbers: Numbers) -> Iterator[_Rounding]:
    """Yield the numbers as they are, and then with ever fewer decimals while that is harmless."""
    most = max((exact.decimals for exact in numbers.values()), default=0)
    yield _Rounding(noun, numbers, most, 0)
    if not most:
        return
    fine = {name: exact.with_decimals(most).astype(object) for name, exact in numbers.items()}
    every = np.concatenate([ticks.ravel() for ticks in fine.values()])
    first = next(iter(fine.values()))
    scale = first if first.any() else every
    median = np.median(scale[scale != 0].astype(float))
    least_kept = min(every[every * 10**_KEPT_DECIMALS >= 10**most], default=np.inf)
    for decimals in reversed(range(most)):
        step = 10 ** (most - decimals)
        error = np.abs((every + step // 2) % step - step // 2).max() / abs(median)
        if error > _MOST_ERROR or least_kept < step // 2 or every.min() < 0:
            return
        coarse = {name: np.asarray((ticks + step // 2) // step) for name, ticks in fine.items()}
        yield _Rounding(noun, {n: Exact(t, decimals) for n, t in coarse.items()}, decimals, error)
