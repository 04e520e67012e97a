"""Recognise the size line, which says how many jobs and machines follow."""

import re
from dataclasses import dataclass
from itertools import dropwhile, islice, takewhile

from bbeda_core.problems.problem import MAX_JOBS
from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import Row
from bbeda_core.reading.choices import Axis
from bbeda_core.reading.numbers import counts_up, whole

_SMALLEST_SEED = 100_000
_MOST_NUMBERS = 6
_COUNT = r"(?:number of |no\.? of |nb[ _]?|num[ _]?|n[ _]?|#)?"
_KEYED = {
    role: re.compile(
        rf"(?i)(?:^|[,;(] ?|\d ){_COUNT}(?:{role}|{letter})(?: ?\({letter}\))? ?[:= ] ?(\d{{1,9}})"
        r"(?=$|[,;)]| [a-z#])"
    )
    for role, letter in (("jobs", "n"), ("machines", "m"))
}
_COUNTED = {role: re.compile(rf"(?i)(?<![\w.])(\d{{1,9}})[ -]{role}?\b") for role in _KEYED}


@dataclass(frozen=True)
class Size:
    """Two counts. Custom puts the jobs first, but only `stated` makes that sure."""

    rows: tuple[int, ...]
    first: int
    second: int
    stated: bool = False
    taillard: bool = False
    notice: str = ""
    hint: str = ""

    @property
    def cells(self) -> int:
        return self.first * self.second

    def fits(self, rows: int, columns: int) -> bool:
        return sorted((rows, columns)) == sorted((self.first, self.second))

    def misfit(self, found: str) -> str:
        size = f"{self.first:,} by {self.second:,}"
        where = f"Row {self.rows[0]}" if self.rows else "The file"
        return f"{where} gives the size as {size}, but {found}.{self.hint}"


def size_line(rows: list[Row], place: int) -> Size | None:
    """The size that the row at `place` gives, if it is a size line."""
    row, after = rows[place], place + 1
    counts = _counts(row)
    if len(counts) == 1 and after < len(rows) and len(second := _counts(rows[after])) == 1:
        counts, after = counts + second, after + 1
    if len(counts) == 1:
        return _lone_count(rows, place, counts[0])
    if len(counts) < 2 or 0 in counts[:2] or not (run := _run_of_times(rows, after, counts)):
        return None
    caption = rows[place - 1] if place else None
    order = _named_order(caption) if caption else None
    seeded = len(counts) > 2 and counts[2] >= _SMALLEST_SEED
    if caption and not order and _is_header(caption, row):
        return None
    if _are_times(row, counts, run, seeded) and not _opens_a_series(rows, place):
        return None
    where, notice, hint = f"Row {row.number}", "", ""
    if len(counts) > 2 and not (order or seeded):
        notice = f"{where} was read as a size line, and its numbers after the second were left out."
    elif len(row.cells) == run[0].numbers == 2 and not order:
        notice = f"{where} was read as the size line. If it holds times, add a header."
    elif run[0].numbers == len(row.filled) + 1 and not order:
        hint = f" If {where.lower()} holds times, its column {len(row.cells) + 1} is missing."
    first, last = counts[1::-1] if order == "machines" else counts[:2]
    own = tuple(line.number for line in rows[place:after])
    return Size(own, first, last, bool(order or seeded), seeded, notice, hint)


def _lone_count(rows: list[Row], place: int, jobs: int) -> Size | None:
    """Only the number of jobs, over a table that has as many rows or columns."""
    row, run = rows[place], _run_of_times(rows, place + 1, [MAX_JOBS])
    if not run or run[0].numbers < 2 or rows[place + 1].words or row.width > 1:
        return None
    fewer, more = sorted((len(run), run[0].numbers))
    notice = f"Row {row.number} was read as the number of jobs."
    return Size((row.number,), jobs, fewer, notice=notice) if jobs == more else None


def _opens_a_series(rows: list[Row], place: int) -> bool:
    """With two machines, size lines look like jobs. But each leads to the next, or to the end."""
    while place < len(rows) and (counts := _counts(rows[place]))[1:] == [2] and counts[0] > 1:
        place += counts[0] + 1
    return place == len(rows)


def stated_size(above: list[Row]) -> Size | None:
    """A size in words, such as "jobs: 20" and "machines: 5", or "20 jobs, 5 machines"."""
    for patterns in (_KEYED, _COUNTED):
        found = {
            role: (row, int(match[1]))
            for row in above[-12:]
            for role, pattern in patterns.items()
            if (match := pattern.search(row.text))
        }
        if len(found) == 2:
            (row, jobs), (other, machines) = found["jobs"], found["machines"]
            return Size((row.number, other.number), jobs, machines, stated=True)
    return None


def states_a_count(row: Row) -> bool:
    if row.numbers > 2 or not row.words:
        return False
    text = row.text
    if row.numbers == 2:
        return any(all(p.search(text) for p in kind.values()) for kind in (_KEYED, _COUNTED))
    return any(pattern.fullmatch(text) for pattern in _KEYED.values())


def is_written_size(row: Row) -> bool:
    return len(row.cells) <= 3 and bool(re.fullmatch(r"\d+ ?[x×] ?\d+", row.text))


def _counts(row: Row) -> list[int]:
    if row.comment or len(row.filled) > _MOST_NUMBERS:
        return []
    split = is_written_size(row) or (row.loose and re.fullmatch(r"\d+[,;]\d+", row.text))
    counts = [whole(cell) for cell in (re.findall(r"\d+", row.text) if split else row.filled)]
    return [] if None in counts else [count or 0 for count in counts]


def _named_order(caption: Row) -> Axis | None:
    """Which comes first in a caption such as "number of jobs, number of machines"."""
    said = words.words(caption.text)
    if caption.numbers or any(word.isdecimal() for word in said) or len(said) > 20:
        return None
    roles = ["jobs" if word == "n" else words.word_axis(word) for word in said]
    if "jobs" not in roles or "machines" not in roles:
        return None
    return "jobs" if roles.index("jobs") < roles.index("machines") else "machines"


def _is_header(caption: Row, row: Row) -> bool:
    if caption.numbers or caption.comment or ":" in caption.first:
        return False
    known = not row.loose or bool(words.members_of(caption.filled))
    return known and caption.words >= max(2, len(row.filled))


def _run_of_times(rows: list[Row], after: int, counts: list[int]) -> list[Row]:
    """The rows of numbers that follow, past any header, as far as the counts could reach."""
    following = (rows[p] for p in range(after, len(rows)) if not rows[p].comment)
    run = takewhile(lambda row: row.numbers > 0, dropwhile(lambda row: not row.numbers, following))
    return list(islice(run, min(max(counts[:2]), MAX_JOBS) + 1))


def _are_times(row: Row, counts: list[int], run: list[Row], seeded: bool) -> bool:
    """Whether the counts are rather the first row of a table."""
    body = run[0]
    fits = sorted((len(run), body.numbers)) == sorted(counts[:2])
    if seeded:
        rows_due = counts[0] + counts[1] - body.numbers
        return body.numbers == len(counts) and not (
            body.numbers in counts[:2] and len(run) >= rows_due
        )
    if "" in row.cells[body.cells.index(body.first) :]:
        return True
    if row.text.isdecimal():
        return body.numbers == 1 and not any(1 < other.numbers in counts for other in run)
    if len(row.filled) == body.numbers == 2 and body.words and not counts_up(row.filled):
        return False
    if len(row.filled) == body.numbers:
        one_pair_each = counts == [len(run), 1] and len({other.first for other in run}) == 1
        return len(counts) > 2 or not (fits or one_pair_each)
    if len(counts) > 2:
        return not fits
    return counts == [1, 2] and sum(other.numbers for other in run) not in (2, 4)
