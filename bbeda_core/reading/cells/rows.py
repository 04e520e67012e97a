"""A line of text or a row of a sheet, split into cells."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from bbeda_core.reading import words
from bbeda_core.reading.numbers import is_number, is_route

WHITESPACE = " "
WORKBOOK = ""
T = TypeVar("T", bound=Hashable)


@dataclass(slots=True)
class Row:
    """`cells` ends at the last filled cell; `width` also counts the empty ones after it."""

    number: int
    cells: list[str]
    delimiter: str = WORKBOOK
    comment: bool = False
    after_gap: bool = False
    width: int = field(init=False)
    numbers: int = field(init=False)
    words: int = field(init=False)

    def __post_init__(self) -> None:
        self.width = len(self.cells)
        while self.cells and not self.cells[-1]:
            self.cells.pop()
        filled = self.filled
        self.numbers = len(filled) if "".join(filled).isdecimal() else sum(map(is_number, filled))
        self.words = len(filled) - self.numbers
        self.comment |= len(filled) == 1 and filled[0].startswith(("# ", "// "))

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def figures(self) -> list[str]:
        return [cell for cell in self.cells if is_number(cell)]

    @property
    def first(self) -> str:
        return next(filter(None, self.cells), "")

    @property
    def text(self) -> str:
        return " ".join(self.filled[:200])

    @property
    def loose(self) -> bool:
        """Split at spaces, so that a cell's place says nothing and a name may be in pieces."""
        return self.delimiter == WHITESPACE

    @property
    def is_sentence(self) -> bool:
        if self.cells[-1].endswith((":", ".")) and not words.detail_of(self.cells[-1]):
            return len(self.cells[-1]) > 5
        about = words.is_about_the_file(self.first)
        if not self.loose:
            return self.first.endswith(":") or (len(self.filled) == 2 and about)
        prose = any(cell.islower() for cell in self.cells[1:]) and self.first[0].isupper()
        return not words.names_things(self.first) and (words.is_time(self.text) or about or prose)

    def is_named_like(self, other: "Row") -> bool:
        return words.stem(self.first) == words.stem(other.first)


def without_empty(rows: Iterable[Row]) -> list[Row]:
    """The filled rows, each knowing whether an empty one came before it."""
    kept: list[Row] = []
    for row in rows:
        if row.cells:
            row.after_gap = bool(kept) and row.number > kept[-1].number + 1
            kept.append(row)
    return kept


def routes_in(rows: Iterable[Row]) -> list[Row]:
    """The rows with numbers, if each holds the machines' numbers and at most a name."""
    rows = [row for row in rows if row.numbers]
    alike = len(rows) > 1 and len({len(row.cells) for row in rows}) == 1 < rows[0].numbers
    return rows if alike and all(is_route(row.figures) for row in rows) else []


def commonest(values: Iterable[T]) -> T:
    """Of equally common values, the first."""
    return Counter(values).most_common(1)[0][0]
