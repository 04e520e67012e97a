"""Split a file's rows into instances, each with its titles, size line, times and footnotes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, islice, pairwise

from bbeda_core.reading import words
from bbeda_core.reading.cells.headers import is_header, is_numbered_header
from bbeda_core.reading.cells.rows import Row, commonest
from bbeda_core.reading.cells.size import (
    Size,
    is_written_size,
    size_line,
    stated_size,
    states_a_count,
)
from bbeda_core.reading.choices import RULE
from bbeda_core.reading.limits import MAX_INSTANCES, check_count
from bbeda_core.reading.numbers import is_number
from bbeda_core.reading.table import PAGE_BREAK, Context, Titled

_HEADING = re.compile(r"(?i)(?:instance|problem|name)(?: name)?[ :=#]+([\w.-]{1,60})(?: ?[(:,].*)?")


@dataclass
class Block(Context):
    """`body` is those of the `rows` that may be times. `notes` says why a row is not."""

    rows: list[Row]
    body: list[Row]
    notes: dict[int, str] = field(default_factory=dict)
    joined: set[int] = field(default_factory=set)  # Rows that were joined into others.

    @property
    def name(self) -> str:
        """The name in a heading such as "instance car1"."""
        above = [row for row in self.rows if self.body and row.number < self.body[0].number]
        headings = [row for row in above if row.comment or len(row.filled) == 1 or row.loose]
        names = [match[1] for row in headings if (match := _HEADING.fullmatch(row.text))]
        return names[-1] if names and not names[-1].isdecimal() else ""

    def is_heading(self, row: Row) -> bool:
        """Whether the row is part of the layout, as the prose around a benchmark's size line."""
        if not self.size:
            return bool(self.name and _HEADING.fullmatch(row.text))
        above = bool(self.body) and row.number < self.body[0].number
        return not row.numbers or (row.words > 1 and (above or row.comment)) or states_a_count(row)


def blocks(rows: list[Row]) -> list[Block]:
    rows, setups = _without_setups(rows)
    found: list[Block] = []
    tabular, start = [is_tabular(row) for row in rows], 0
    while True in islice(tabular, start, None):
        after_one = bool(found and found[-1].size)
        if not (block := _next_sized(rows, tabular, start, after_one)):
            if after_one and not stated_size(rows[start : tabular.index(True, start)]):
                break
            block = _next_table(rows, tabular, start)
        start += len(block.rows)
        if after_one and block.size and block.body:  # Such as the due dates of the one before.
            above = [r for r in block.rows if r.number < min(block.size.rows)]
            end = max((k for k, r in enumerate(above, 1) if r.numbers and not r.words), default=0)
            found[-1].rows, block.rows = found[-1].rows + above[:end], block.rows[end:]
        if found and _is_preamble(found[-1], block):
            block.rows = found.pop().rows + block.rows
        found.append(block)
        check_count(len(found), MAX_INSTANCES, "instances")
    found = found or [Block([], [])] * bool(rows)
    for block in found[-1:]:
        block.rows += rows[start:]
    for title, own in setups:
        owners = [block for block in found if block.rows[0].number < own[0].number]
        (owners or found)[-1].setups.append((title, own))
    return found


def _is_preamble(block: Block, following: Block) -> bool:
    """A few facts such as "Week, 12" above the first real table."""
    facts = len(block.body) < 4 and all(row.numbers == 1 == row.words for row in block.body)
    return facts and not block.size and len(following.body) > len(block.body)


def is_tabular(row: Row) -> bool:
    """Whether the row holds numbers as a table does, and not as a sentence does."""
    if row.comment or not row.numbers or not row.words:
        return not row.comment and (bool(row.numbers) or is_written_size(row))
    if states_a_count(row) or (len(row.filled) == 2 and RULE.fullmatch(row.text)):
        return False
    if (row.numbers == 1 or row.loose or ":" in row.first) and words.is_about_the_file(row.first):
        return False
    if not row.loose or row.numbers >= row.words:
        return True
    return row.words <= 4 and all(map(is_number, row.cells[row.words :]))


def is_setup_title(title: str) -> bool:
    said = words.words(title)
    return bool(words.SETUP & {*said[:3]}) and not (said[-1].isdecimal() and RULE.fullmatch(title))


def _without_setups(rows: list[Row]) -> tuple[list[Row], list[Titled]]:
    """A title such as "Set-ups" under a table opens matrices, up to the next instance."""
    kept: list[Row] = []
    setups: list[Titled] = []
    seen = inside = False
    for row, following in pairwise([*rows, *rows[-1:]]):
        alone = not row.comment and (len(row.filled) == 1 or (row.loose and not is_tabular(row)))
        sized = row.numbers and not row.words and row.numbers + 1 < following.numbers
        if seen and alone and is_setup_title(row.text) and len(following.filled) > 1 - row.loose:
            setups.append((row.text.rstrip(":"), []))
            inside = True
        elif inside := inside and not (
            _HEADING.fullmatch(row.text) or states_a_count(row) or sized
        ):
            setups[-1][1].append(row)
        else:
            kept.append(row)
            seen = seen or is_tabular(row)
    return kept, [titled for titled in setups if titled[1]]


def _next_sized(rows: list[Row], tabular: list[bool], start: int, after_one: bool) -> Block | None:
    for place in _places(tabular, start):
        row = rows[place]
        if row.words >= row.numbers and not is_written_size(row):
            continue
        amid_numbers = after_one and place > start and tabular[place - 1]
        if not amid_numbers and (size := size_line(rows, place)):
            first = next(_places(tabular, place + len(size.rows)), place + len(size.rows))
            headed = is_numbered_header(rows[first : first + 4], [])
            end = _sized_end(rows, tabular, size, first + headed, len(row.filled))
            return Block(rows[start:end], rows[first:end], size=size)
        if not after_one:
            break
    return None


def _sized_end(rows: list[Row], tabular: list[bool], size: Size, first: int, width: int) -> int:
    model = rows[first]
    each = 1 + (model.cells[:3:2] in (["0", "1"], ["1", "2"]) and model.numbers > size.second)
    count, lines, end = 0, 0, first + 1
    for place in range(first, len(rows)):
        row, complete = rows[place], count >= size.cells * each
        if row.comment:
            continue
        if not tabular[place]:
            if count >= size.cells or _HEADING.fullmatch(row.text) or "seed" in row.text:
                break
            continue
        line = size_line(rows, place) if complete and len(row.filled) == width else None
        if line and (line.taillard or row.numbers != model.numbers or count == size.cells):
            break
        whole_table = complete and size.fits(lines, model.numbers // each)
        if whole_table and (row.numbers != model.numbers or words.detail_of(row.first) == "due"):
            break  # Such as a makespan or a row of due dates.
        count, lines, end = count + row.numbers, lines + 1, place + 1
    return end


def _next_table(rows: list[Row], tabular: list[bool], start: int) -> Block:
    sample = [rows[place] for place in islice(_places(tabular, start), 30)]
    heavy = commonest(row.numbers for row in sample for _ in range(min(row.numbers or 1, 3)))
    width = commonest(len(row.cells) for row in sample if row.numbers == heavy)
    model = next(row for row in sample if (row.numbers, len(row.cells)) == (heavy, width))
    first = next(p for p in _places(tabular, start) if not _is_title(rows, start, p, model))
    model = rows[first] if rows[first].numbers > heavy else model
    titled = any(is_header(row, model) for row in rows[start:first][-5:])
    while (
        titled and first > start and _is_job(rows[first - 1], model) and not rows[first].after_gap
    ):
        first -= 1
    above, last, notes = rows[start:first], first, {}
    headers = [row for row in above[-3:] if is_header(row, model)]
    if is_numbered_header(rows[first : first + 4], above):
        headers.append(rows[first])
    for place in _places(tabular, first + 1):
        between = rows[last + 1 : place]
        again = [r for r in (*between, rows[place]) if any(r.cells == h.cells for h in headers)]
        after = rows[place + (rows[place] in again) :][:3] if again else []
        if again and _restarts(rows[first + (rows[first] in headers) : last + 1], after):
            break
        if between and _starts_another(between, above, rows[last], rows[place], bool(again)):
            break
        for row in [*again, *(r for r in between if not _is_job(r, model))] if again else ():
            notes[row.number] = PAGE_BREAK
        last = place
    stop = last + 1
    while last > first and (not tabular[last] or _is_footnote(rows[last], model)):
        last -= 1
    while last + 1 == stop < len(rows) and True not in tabular[stop + 1 : stop + 3]:
        if not (_lacks_its_times(rows[stop], model) or (titled and _is_job(rows[stop], model))):
            break
        last, stop = last + 1, stop + 1
    return Block(rows[start:stop], rows[first : last + 1], notes, size=stated_size(above))


def _places(tabular: list[bool], start: int) -> Iterator[int]:
    return (place for place in range(start, len(tabular)) if tabular[place])


def _is_job(row: Row, model: Row) -> bool:
    """Under a header, a row with the others' shape is a job, whatever its name."""
    alike = row.numbers >= model.numbers and (row.loose or len(row.cells) == len(model.cells))
    return alike and bool(model.words) and not (row.comment or row.after_gap or ":" in row.first)


def _restarts(before: list[Row], after: list[Row]) -> bool:
    """Whether the jobs' names or numbers begin again, as in another instance."""
    old, new = (
        [name for name, _ in groupby(r.first for r in rows[:3])] for rows in (before, after)
    )
    telling = before[0].words or old[0] in ("0", "1") or len(old[0]) > 3
    return old[:2] == new[:2] if telling else old == new and len(old) > 2


def _is_slight(row: Row, model: Row) -> bool:
    """A few words with a number, unlike the rows of the table."""
    if not row.words or row.numbers > model.numbers or is_number(row.first):
        return False
    if row.numbers == model.numbers:
        return row.numbers == 1 and len(row.cells) != len(model.cells) > 2
    if model.words:
        short = len(row.cells) < len(model.cells) or _is_prose(row, model)
        return short and not row.is_named_like(model)
    return len(row.cells) != len(model.cells) or (row.loose and row.words > row.numbers)


def _is_title(rows: list[Row], start: int, place: int, model: Row) -> bool:
    if not _is_slight(rows[place], model):
        return False
    before_the_model = [row for row in rows[place + 1 : place + 30] if row.number <= model.number]
    if any(is_header(row, model) or states_a_count(row) for row in before_the_model):
        return True
    if place > start and is_header(rows[place - 1], model) and not model.loose:
        return False
    apart = any(row.after_gap for row in before_the_model)
    return apart or not model.words or _is_prose(rows[place], model)


def _is_prose(row: Row, model: Row) -> bool:
    return row.loose and row.words > max(model.words + 1, row.numbers)


def _is_footnote(row: Row, model: Row) -> bool:
    apart = row.after_gap and not model.after_gap
    return _is_slight(row, model) and (apart or ":" in row.first or (row.loose and not model.words))


def _lacks_its_times(row: Row, model: Row) -> bool:
    """A last row with too few numbers is still a row of the table if it looks like one."""
    if row.comment or row.numbers:
        alike = len(row.cells) == len(model.cells) and row.is_named_like(model)
        return alike and not (row.comment or row.after_gap)
    if len(row.cells) > 1 and all(map(words.is_failed_time, row.cells[bool(model.words) :])):
        return True
    if model.words and row.is_named_like(model):
        return True
    if row.after_gap or row.loose or words.is_about_the_file(row.first):
        return False
    if row.words > 1:
        return len(row.cells) == len(model.cells)
    return bool(model.words) and row.width > 1 and bool(re.fullmatch(r"\w+( \w+)?", row.first))


def _starts_another(
    between: list[Row], above: list[Row], before: Row, after: Row, page: bool
) -> bool:
    titles = {words.stem(row.text): row.text for row in above[-10:]}
    for row in between:
        if _HEADING.fullmatch(row.text) or states_a_count(row):
            return True
        title = "" if row.comment else titles.get(words.stem(row.text))
        if title and not (page and (title == row.text or "page" in words.words(title))):
            return True
    text = [row for row in between if not row.comment]
    if page or not text or not text[0].after_gap or before.after_gap:
        return False
    header = text[-1].words > 1 and not any(map(words.is_failed_time, text[-1].filled[1:]))
    return after.numbers != before.numbers or (header and not text[-1].loose)
