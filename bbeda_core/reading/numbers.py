"""Parse cells as exact numbers, with decimal commas, thousands separators and clock times."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from bbeda_core.errors import BBEDAError
from bbeda_core.problems.ticks import MAX_DECIMALS, MAX_TOTAL_TICKS

Time = int | Decimal
Place = Callable[[int], str]  # Says where in the file the cell of an index is.

_UNIT = r"ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?"
FORMULA = "=(formula)"
_NUMBER = re.compile(
    r"(?P<sign>[-+−–]?) ?(?:"
    r"(?P<clock>\d{1,6}:[0-5]\d(?::[0-5]\d(?:\.\d{1,6})?)?)|"
    r"(?P<plain>\d+(?:[.,]\d*)?|[.,]\d+)(?P<exponent>e[-+]?\d{1,3})?|"
    r"(?P<grouped>\d{1,3}(?P<mark>[ ,.'’])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d+)?)"
    rf")(?: ?(?P<unit>{_UNIT})\.?)?",
    re.IGNORECASE,
)
_ACCOUNTANTS_MINUS = re.compile(r"\([\d.,]+\)|[\d.,]+-")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_OTHER_MARKS = str.maketrans("\uff0e\u066b\uff0d\uff0b\uff1a", "..-+:")
_LONGEST = 60
_MACHINE_DIGITS = 13  # Only a computer writes this many.


class Typed(str):
    """A number that its file stores as a number, so that its point can only be a decimal point."""


def is_number(cell: str) -> bool:
    """Whether the cell is meant as a number, valid as a time or not."""
    return cell.isdecimal() or bool(_match(cell) or _ACCOUNTANTS_MINUS.fullmatch(cell))


def whole(cell: str) -> int | None:
    """The value of a cell such as 7 or 7.0."""
    digits = cell if cell.isdecimal() else re.sub(r"[.,]0{0,2}$", "", cell[:_LONGEST])
    if digits.isdecimal() and len(digits) < _LONGEST:
        return int(digits)
    if re.fullmatch(r"\d\.\d{1,30}[eE]\+?\d\d?", cell) and (value := Decimal(cell)) == int(value):
        return int(value)
    return None


def quoted(cell: str) -> str:
    return repr(cell if len(cell) <= 40 else cell[:39] + "…")


def counts_up(cells: Sequence[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    """Whether the cells are 1, 2, 3... or 0, 1, 2..."""
    first = whole(cells[0]) if cells else None
    if first is None or (starts and first not in starts):
        return False
    return all(whole(cell) == number for number, cell in enumerate(cells, first))


def is_route(cells: Sequence[str]) -> bool:
    """Whether the cells are each machine's number once, from 0 or from 1."""
    numbers = {whole(cell) for cell in cells}
    return any(numbers == set(range(start, start + len(cells))) for start in (0, 1))


def read_numbers(cells: Sequence[str], place: Place, delimiter: str, said: list[str]) -> list[Time]:
    """Cells under one convention, with a notice for each guess. 1:30 is 5,400 seconds."""
    values: list[Time] = [0] * len(cells)
    marked: dict[int, re.Match[str]] = {}
    for index, cell in enumerate(cells):
        if cell.isdecimal() and len(cell) < 19:
            values[index] = int(cell)
        elif match := _match(cell):
            marked[index] = match
        else:
            raise BBEDAError(f"{place(index)}: {_fault(cell)}")
    written = {i: m for i, m in marked.items() if not (isinstance(cells[i], Typed) or m["clock"])}
    thousands = _thousands_marks(written, max(values, default=0), delimiter, place, said)
    for index, match in marked.items():
        value = _value(match, thousands if index in written else "")
        values[index] = value if match["sign"] in ("", "+") else value.copy_negate()
    return values


def as_times(values: list[Time], cells: Sequence[str], place: Place, said: list[str]) -> list[Time]:
    """Refuse what cannot be a time, and round off a computer's noise."""
    rounded = []
    for index, exact in enumerate(values):
        if not -MAX_TOTAL_TICKS < exact < MAX_TOTAL_TICKS:
            raise BBEDAError(f"{place(index)}: a time must be under {MAX_TOTAL_TICKS:.1e}.")
        if isinstance(exact, int):
            continue
        values[index] = value = round(exact, MAX_DECIMALS)
        if value != exact and len(exact.normalize().as_tuple().digits) < _MACHINE_DIGITS:
            raise BBEDAError(
                f"{place(index)}: {quoted(cells[index])} has more than {MAX_DECIMALS} decimals."
            )
        if value < 0:
            raise BBEDAError(f"{place(index)}: a time cannot be negative ({cells[index]}).")
        if value != exact:
            rounded.append(index)
    if rounded:
        said.append(
            f"{place(rounded[0])}: {cells[rounded[0]]} was rounded to {MAX_DECIMALS} decimals"
            + (f", and so were {len(rounded) - 1:,} more times." if len(rounded) > 1 else ".")
        )
    return values


def unit_in(cell: str) -> str:
    """The unit written after the number; for a clock time, its colons."""
    if cell.isdecimal() or not (match := _match(cell)):
        return ""
    return ":" * match["clock"].count(":") if match["clock"] else match["unit"] or ""


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > _LONGEST:
        return None
    return _NUMBER.fullmatch(cell if cell.isascii() else cell.translate(_OTHER_MARKS))


def _fault(cell: str) -> str:
    if not cell:
        return "the time is missing. Write 0 if the job takes no time there."
    if cell == FORMULA:
        return "the formula has no saved value. Open the file in a spreadsheet, and save it again."
    if _ACCOUNTANTS_MINUS.fullmatch(cell):
        return f"a time cannot be negative ({cell[:40]})."
    if cell.isdecimal():
        return f"a time must be under {MAX_TOTAL_TICKS:.1e}."
    if re.match(r"\d{4}-\d\d-\d\d", cell):
        return f"{quoted(cell)} is a date, not a number in the unit of the times."
    return f"{quoted(cell)} is not a number."


def _value(match: re.Match[str], thousands: str) -> Decimal:
    if match["clock"]:
        hours, minutes, seconds = map(Decimal, f"{match['clock']}:0".split(":")[:3])
        return 3600 * hours + 60 * minutes + seconds
    if match["grouped"]:
        digits = match["grouped"].replace(match["mark"], "")
    elif _EITHER_WAY.fullmatch(match["plain"]) and match["plain"][-4] in thousands:
        digits = match["plain"].replace(match["plain"][-4], "")
    else:
        digits = match["plain"]
    return Decimal(digits.replace(",", ".") + (match["exponent"] or ""))


def _thousands_marks(
    written: dict[int, re.Match[str]], largest: Time, delimiter: str, place: Place, said: list[str]
) -> str:
    """The marks that group thousands in a number like 1,250. The other cells usually tell."""
    decimal: set[str] = set()
    grouping: set[str] = set()
    open_cells: dict[str, int] = {}
    for index, match in written.items():
        if match["grouped"]:
            grouping.add(match["mark"])
            decimal.update(set(match["grouped"]) & set(".,") - {match["mark"]})
        elif _EITHER_WAY.fullmatch(match["plain"]) and not match["exponent"]:
            open_cells.setdefault(match["plain"][-4], index)
        else:
            decimal.update(set(match["plain"]) & set(".,"))
    thousands = ""
    for mark, index in open_cells.items():
        cell, other = written[index]["plain"], ",."[mark == ","]
        as_decimal = mark in decimal or other in grouping
        if as_decimal and mark not in grouping:
            continue
        if as_decimal or (other in open_cells and not decimal and not grouping):
            raise BBEDAError(
                f"{place(index)}: is {cell} a decimal or {cell.replace(mark, '')}? The file's "
                "separators are inconsistent. Save it without thousands separators."
            )
        if mark in grouping:
            thousands += mark
            continue
        among_hundreds = 100 <= largest < 1000 and (mark == "," or delimiter == ";")
        grouped = other in decimal or among_hundreds or mark == delimiter
        thousands += mark if grouped else ""
        readings = [f"{Decimal(cell.replace(',', '.')).normalize():f}", cell.replace(mark, "")]
        said.append(
            f"{place(index)}: {cell} was read as {readings[grouped]}, not as "
            f"{readings[not grouped]}, and similar numbers likewise. If that is wrong, save the "
            "file with decimal points and no thousands separators."
        )
    return thousands
