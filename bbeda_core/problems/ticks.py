"""Numbers held exactly, as whole ticks of 10**-decimals of the user's unit."""

import hashlib
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError

MAX_DECIMALS = 9
MAX_TOTAL_TICKS = 2**62  # No cost exceeds this, so sums of two still fit in int64.
MAX_PAIRS = 1_000_000  # values in matrices of set-ups or distances

Ticks = NDArray[np.int64]
Where = Callable[..., str]  # Names a value for a message, from its indices counted from 1.


class TooLargeError(BBEDAError):
    """Raised for ticks that could overflow a cost. With fewer decimals they may fit."""


class Exact(NamedTuple):
    """An array of numbers as whole ticks, and the decimals that a tick stands for."""

    ticks: NDArray[Any]
    decimals: int

    @classmethod
    def of(cls, values: Any, where: Where) -> "Exact":
        """Convert an array, or nested lists, of whole or decimal numbers."""
        if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
            return cls(values, 0)
        cells = np.array(values, object)
        numbers = [_number(cell, where, index) for index, cell in np.ndenumerate(cells)]
        decimals = max(map(_decimals, numbers), default=0)
        ticks = np.array([int(number.scaleb(decimals)) for number in numbers], object)
        return cls(ticks.reshape(cells.shape), decimals)

    def reduced(self) -> "Exact":
        """Return the same numbers with as few decimals as they need."""
        ticks, decimals = self
        while decimals and not np.any(ticks % 10):
            ticks, decimals = ticks // 10, decimals - 1
        return Exact(np.asarray(ticks), decimals)

    def with_decimals(self, decimals: int) -> NDArray[Any]:
        """Return the numbers in finer ticks, of 10**-decimals."""
        if decimals == self.decimals:
            return self.ticks
        return np.asarray(self.ticks.astype(object) * 10 ** (decimals - self.decimals))


def blank_diagonal(matrices: Any) -> NDArray[Any]:
    """Return a copy with zeros on the diagonal, where people write a dash, infinity or nothing."""
    whole = isinstance(matrices, np.ndarray) and matrices.dtype.kind in "iu"
    cells = np.array(matrices, None if whole else object)
    items = np.arange(cells.shape[-1])
    cells[..., items, items] = 0
    return cells


def in_units(ticks: Any, decimals: int) -> Any:
    """Return a number or array of ticks in the user's unit; whole numbers stay integers."""
    return ticks / 10**decimals if decimals else ticks


def as_text(ticks: int, decimals: int) -> str:
    """Return ticks as exact text in the user's unit, with all their decimals."""
    return f"{Decimal(int(ticks)).scaleb(-decimals):f}"


def frozen(ticks: Any, where: Where, noun: str = "a time") -> Ticks:
    """Return a read-only int64 copy, after checking that all are whole and not negative."""
    table = np.asarray(ticks)
    if table.dtype.kind not in "iuO":
        raise BBEDAError(f"{noun.capitalize()} must be given in whole ticks.")
    for wrong, cause in ((table < 0, "negative"), (table >= MAX_TOTAL_TICKS, "that large")):
        if np.any(wrong):
            error = BBEDAError if cause == "negative" else TooLargeError
            raise error(f"{where(*np.argwhere(wrong)[0] + 1)}: {noun} cannot be {cause}.")
    checked = np.array(table, dtype=np.int64, order="C")
    checked.flags.writeable = False
    return checked


def check_total(total: int, what: str) -> None:
    """Refuse numbers whose sum could overflow a cost."""
    if total >= MAX_TOTAL_TICKS:
        raise TooLargeError(
            f"{what}, without their decimal points, add up to over {MAX_TOTAL_TICKS:.1e}. "
            "Use a larger unit or fewer decimals."
        )


def check_decimals(decimals: int, what: str) -> None:
    if not 0 <= decimals <= MAX_DECIMALS:
        raise BBEDAError(f"{what} may have 0 to {MAX_DECIMALS} decimals, not {decimals}.")


def _number(cell: Any, where: Where, index: tuple[int, ...]) -> Decimal:
    try:
        number = Decimal(str(cell))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        cause = f"{str(cell)[:40]!r} is not a number"
    elif number.copy_abs() >= MAX_TOTAL_TICKS:
        cause = f"a number must be under {MAX_TOTAL_TICKS:.1e}"
    elif (number and number.adjusted() < -MAX_DECIMALS) or _decimals(number) > MAX_DECIMALS:
        cause = f"{str(cell)[:40]} has more than {MAX_DECIMALS} decimals"
    else:
        return number
    raise BBEDAError(f"{where(*(at + 1 for at in index))}: {cause}.")


def _decimals(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))


def digest_of(text: str, *tables: NDArray[Any]) -> str:
    """Return a short hash of a text and integer arrays, the same on every system."""
    data = b"".join(table.astype("<i8").tobytes() for table in tables)
    return hashlib.sha256(text.encode() + data).hexdigest()[:20]
