"""Find totals, means and outliers among the rows and columns, from their numbers."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import WHITESPACE
from bbeda_core.reading.numbers import is_number, read_numbers
from bbeda_core.reading.roles.names import in_series
from bbeda_core.reading.table import TIMES, Line, Table

Values = NDArray[np.float64]
_EDGE = 5  # Means and their like are among so many last lines.
_BY_CHANCE = 1e-4


class Numbers:
    """The table's times as floats, with NaN for any other cell."""

    def __init__(self, table: Table) -> None:
        self.table, columns = table, table.lines("column")
        self.all = np.full((len(table.rows), len(table.columns)), np.nan)
        spots = [(r, c) for r in table.lines("row") for c in columns if is_number(table.cell(r, c))]
        with suppress(BBEDAError):
            cells = [table.cell(*spot) for spot in spots]
            values = np.array(read_numbers(cells, str, table.delimiter, []), float)
            self.all[[r.index for r, _ in spots], [c.index for _, c in spots]] = values
        self.all[np.abs(self.all) > 1e19] = np.nan

    def of(self, kind: str) -> Values:
        """A row for each line of times of that kind."""
        rows, columns = ([line.index for line in self.table.lines(k)] for k in ("row", "column"))
        values = self.all[np.ix_(rows, columns)]
        return values if kind == "row" else values.T


def find_summaries(numbers: Numbers, kind: str) -> None:
    """A name such as Total only lowers the number of cells that must agree."""
    lines, values = numbers.table.lines(kind), numbers.of(kind)
    if len(lines) < 2 or not values.size:
        return
    kept: list[int] = []
    total, since = np.zeros((2, values.shape[1]))
    for place, (line, own) in enumerate(zip(lines, values, strict=True)):
        named, last = words.is_summary(line.name), place == len(lines) - 1
        known, what = ~np.isnan(own), ""
        neighbour = lines[kept[-1] if kept else 1]
        if named or ((line.name or last) and not in_series(line, neighbour)):
            sums = [total, since] if place else [np.nansum(values[1:], axis=0)]
            least = 3 if not last else 1 if neighbour.name and not line.name else 2
            telling = known.sum() >= (least if place > 2 or neighbour.name else 3)
            telling = telling and 2 * known.sum() >= len(own)
            if named or (telling and len(lines) > 2 and place != 1):
                equal = any(np.allclose(own[known], s[known], 1e-12) for s in sums)
                twice = (values[kept] > 0).sum(axis=0).max() > 1 if equal and place else equal
                if equal and own[known].any() and (named or twice):
                    what = "the sum of the others"
            if not what and place >= len(lines) - _EDGE and kept and known.any():
                what = _statistic(own[known], values[kept][:, known], named)
            slipped = numbers.table.delimiter == WHITESPACE and not known.all()
            if not what and named and (slipped or 2 * known.sum() <= len(own)):
                what = "a summary with too few numbers to be times"
        if what:
            line.take("ignore", f"it is {what}")
            line.offer, since = TIMES, since * 0
        elif named:
            line.doubt("the name suggests a summary")
        if line.role == TIMES:
            kept.append(place)
            total, since = total + np.nan_to_num(own), since + np.nan_to_num(own)


def _statistic(own: Values, others: Values, named: bool) -> str:
    decimals = next((d for d in range(6) if np.allclose(own, own.round(d), 0, 1e-9)), 6)
    margin = 0.5 / 10**decimals + 1e-9
    found = {"mean": others.mean(0)}
    if named and len(others) > 1:
        found |= {"minimum": others.min(0), "maximum": others.max(0)}
        found |= {"median": np.median(others, 0), "standard deviation": others.std(0)}
        found |= {"sample standard deviation": others.std(0, ddof=1)}
    elif not named and not np.prod(margin / (np.ptp(others, axis=0) / 2 + margin)) < _BY_CHANCE:
        return ""
    fits = (name for name, value in found.items() if np.all(np.abs(own - value) <= margin))
    return next((f"the {name} of the others" for name in fits), "")


def question(numbers: Numbers, kind: str, machines: bool) -> None:
    """Doubt the lines that do not look like their neighbours: any named machine, else the edges."""
    lines, values = numbers.table.lines(kind), numbers.of(kind)
    if len(lines) < 3 or values.shape[1] < 3 or np.isnan(values).any():
        return
    usual = np.median(np.median(values, axis=1))
    every = machines and len(lines) <= 30 and all(line.name for line in lines)
    for place in range(len(lines)) if every else (0, len(lines) - 1):
        line, own, others = lines[place], values[place], np.delete(values, place, axis=0)
        if line.unit or in_series(line, lines[place - 1 if place else 1]):
            continue
        low, high = (usual, usual) if every else (others.min(), others.max())
        if np.quantile(own, 0.25) > high and np.median(own) >= 3 * usual > 0:
            line.doubt("they are far larger than the others")
        elif own.max() < low and 4 * np.median(own) <= usual:
            line.doubt("they are far smaller than the others")
        elif machines and _round(own, 5) == 1 and len(own) > 3 and _round(others, 5) < 0.5:
            line.doubt("they are all round numbers, and the others are not")
        elif every and len(own) > 4 and not np.ptp(own) and np.ptp(others, axis=1).all():
            line.doubt("they are the same for every job")
        elif every and len(own) > 4 and sorted(own) == list(range(1, len(own) + 1)):
            line.doubt("they look like the jobs' ranks")
    if machines and _round(values, 50) == 1 > _round(values, 60) and np.median(values) >= 500:
        for line in lines:
            line.doubt("such large round numbers look like quantities or codes")


def _round(values: Values, step: int) -> float:
    """The share of multiples among the values that are not 0."""
    return float(np.mean(values[values > 0] % step == 0)) if values.max() > 0 else 0


def doubt_first_row(table: Table, first: Line) -> None:
    """A size line that does not fit passes for times."""
    (rows, columns), cells = table.shape, table.cells(first)
    counts = sorted(map(str, (rows - 1, columns)))
    if (columns == 2 and "2" in cells) or sorted(cells[:2]) == counts:
        first.doubt("they may be a size line that does not fit the table")
