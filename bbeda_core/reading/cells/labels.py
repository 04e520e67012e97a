"""Put each name into one cell: join names split at spaces, and split a name from its first time."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import Row, commonest
from bbeda_core.reading.numbers import counts_up, is_number

_LABEL_AND_TIME = re.compile(r"(.*[^\W\d].*[:=]|\d+: |[^\W\d]+\d+ ) *([\d.]+)")
_ORDINAL = re.compile(r"(?:\d+|[A-Z]):?")
_ENDS_A_TITLE = re.compile(r"(?i)dates?|times?|id|no\.?|name|\(\w+\)")


def parted(rows: list[Row]) -> list[Row]:
    """ "J1: 3, 4, 5" has no delimiter between the name and the first time."""
    times = [row for row in rows if row.numbers and row.words and not row.comment]
    parts = [_LABEL_AND_TIME.fullmatch(row.cells[0][:200]) for row in times]
    titled = any(not row.numbers and row.words == len(times[0].cells) for row in rows[:20] if times)
    if not all(parts) or titled:
        return rows
    made = {
        row.number: replace(row, cells=[part[1].rstrip(":= "), part[2], *row.cells[1:]])
        for row, part in zip(times, parts, strict=True)
        if part
    }
    return [made.get(row.number, row) for row in rows]


def joined(rows: list[Row]) -> list[Row]:
    """Puts "Job 1", "Due date" and "Oak bed" together again."""
    worded = [row for row in rows if row.words]
    ordinals: dict[str, set[str]] = {}
    for row in (row for row in worded[:2_000] if len(row.cells) > 2):
        for word, cell in pairwise(row.cells[:50]):
            if _ORDINAL.fullmatch(cell) and not is_number(word) and words.axis_of(word):
                ordinals.setdefault(word, set()).add(cell)
    series = {word for word, own in ordinals.items() if len(own) > 1}
    usual = commonest(row.numbers for row in worded) if worded else 0
    return _whole_names([_paired(row, series, usual) if row.words else row for row in rows])


def _paired(row: Row, series: set[str], usual: int) -> Row:
    """`series` are the words that come with one number after another; `usual` counts numbers."""
    # Such as "Job 1 2 3", over rows such as "Job 1 14 31 9".
    header = 1 < row.numbers < usual and counts_up(row.cells[1:4])
    cells = row.cells[:1]
    for place, (before, cell) in enumerate(pairwise(row.cells)):
        if _ORDINAL.fullmatch(cell):
            belongs = (before in series and not header) or (cell.endswith(":") and not place)
        else:
            own_column = words.axis_of(before) == "machines" and words.is_time(cell)
            belongs = bool(_ENDS_A_TITLE.fullmatch(cell)) and not own_column
        if belongs and cells[-1] == before and not is_number(before):
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return replace(row, cells=cells)


def _whole_names(rows: list[Row]) -> list[Row]:
    """A name is all the words before as many numbers as a neighbouring row has.

    But where a few last words take turns before a single number, they are operations' machines.
    """
    times = [row for row in rows if row.numbers and row.words and not row.comment]
    last_words = Counter(row.cells[-2] for row in times if row.numbers == 1)
    listed = 2 * last_words.total() > len([row for row in rows if row.numbers]) > 1
    machines = {word for word, count in last_words.items() if 1 < count < len(times)}
    made = {}
    for place, row in enumerate(times):
        name, around = row.cells[: row.words], times[max(0, place - 1) : place + 2]
        alike = sum(row.numbers == other.numbers for other in around) > 1 or not times[1:]
        if row.numbers == 1:
            alike = listed and (not machines or name.pop() in machines)
        sound = not any(map(is_number, name)) and not any(map(words.is_failed_time, name[1:]))
        if name[1:] and alike and sound:
            made[row.number] = replace(row, cells=[" ".join(name), *row.cells[len(name) :]])
    return [made.get(row.number, row) for row in rows]
