"""Cuts a file's rows into instances: each with its titles, size line, times and footnotes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from bbeda_core.problem.readers import words
from bbeda_core.problem.readers.limits import MAX_INSTANCES, check_count
from bbeda_core.problem.readers.numbers import is_number
from bbeda_core.problem.readers.rows import Row, commonest
from bbeda_core.problem.readers.size_line import (
    Size,
    is_written_size,
    size_line,
    stated_size,
    states_a_count,
)

_HEADING = re.compile(r"(?i)(?:instance|problem|name)(?: name)?[ :=#]+([\w.-]{1,60})(?: ?[(:,].*)?")
_SAMPLE_ROWS = 30


@dataclass
class Section:
    above: list[Row]
    size: Size | None
    body: list[Row]
    below: list[Row] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The name in a heading such as "instance car1"."""
        headings = [row for row in self.above if row.comment or len(row.filled) == 1 or row.loose]
        names = [match[1] for row in headings if (match := _HEADING.fullmatch(row.text))]
        return names[-1] if names and not names[-1].isdecimal() else ""


def sections(rows: list[Row]) -> list[Section]:
    found: list[Section] = []
    tabular = [is_tabular(row) for row in rows]
    start = 0
    while True in islice(tabular, start, None):
        if cut := _next_sized(rows, tabular, start, after_one=bool(found and found[-1].size)):
            section, end = cut
        elif found and found[-1].size and not stated_size(rows[start : tabular.index(True, start)]):
            break
        else:
            section, end = _next_table(rows, tabular, start)
        if found and found[-1].size and section.size:
            found[-1].below += _appendix(section.above)
        found.append(section)
        check_count(len(found), MAX_INSTANCES, "instances")
        start = end
    if found:
        found[-1].below += rows[start:]
    return found


def is_tabular(row: Row) -> bool:
    """Whether the row holds numbers as a table does, and not as a sentence does."""
    if is_written_size(row):
        return not row.comment
    if row.comment or not row.numbers or states_a_count(row):
        return False
    if not row.words:
        return True
    if (row.numbers == 1 or row.loose or ":" in row.first) and words.is_about_the_file(row.first):
        return False
    if not row.loose or row.numbers >= row.words:
        return True
    return row.words <= 4 and all(map(is_number, row.cells[row.words :]))


def _appendix(between: list[Row]) -> list[Row]:
    """What follows one instance's times before the next one's heading, such as due dates."""
    bare = [place for place, row in enumerate(between) if row.numbers and not row.words]
    return between[: bare[-1] + 1] if bare else []


def _next_sized(
    rows: list[Row], tabular: list[bool], start: int, after_one: bool
) -> tuple[Section, int] | None:
    for place in range(start, len(rows)):
        row = rows[place]
        if not tabular[place] or (row.words >= row.numbers and not is_written_size(row)):
            continue
        amid_numbers = after_one and place > start and tabular[place - 1]
        if amid_numbers or not (line := size_line(rows, place)):
            if after_one:
                continue
            return None
        size, after = line
        first = next((p for p in range(after, len(rows)) if tabular[p]), after)
        end = _sized_end(rows, tabular, size, first, len(row.filled))
        return Section(rows[start:place] + rows[after:first], size, rows[first:end]), end
    return None


def _sized_end(rows: list[Row], tabular: list[bool], size: Size, first: int, width: int) -> int:
    numbered = rows[first].cells[:3:2] in (["0", "1"], ["1", "2"])
    paired = numbered and rows[first].numbers > size.second
    count, lines, end = 0, 0, first + 1
    for place in range(first, len(rows)):
        row = rows[place]
        if row.comment:
            continue
        complete = count >= size.cells * (2 if paired else 1)
        if not tabular[place]:
            if count >= size.cells or _HEADING.fullmatch(row.text) or "seed" in row.text:
                break
            continue
        line = size_line(rows, place) if complete and len(row.filled) == width else None
        if line and (line[0].taillard or row.numbers != rows[first].numbers):
            break
        whole_table = complete and size.fits(lines, rows[first].numbers // (2 if paired else 1))
        if whole_table and not row.words and row.numbers != rows[first].numbers:
            break  # Such as a makespan or a row of due dates.
        count, lines, end = count + row.numbers, lines + 1, place + 1
    return end


def _next_table(rows: list[Row], tabular: list[bool], start: int) -> tuple[Section, int]:
    sample = [rows[place] for place in islice(_places(tabular, start), _SAMPLE_ROWS)]
    heavy = commonest(row.numbers for row in sample for _ in range(min(row.numbers or 1, 3)))
    model = next(row for row in sample if row.numbers == heavy)
    first = next(p for p in _places(tabular, start) if not _is_title(rows, start, p, model))
    above, model = rows[start:first], rows[first] if rows[first].numbers > heavy else model
    last = first
    for place in _places(tabular, first + 1):
        between = rows[last + 1 : place]
        if between and _starts_another(between, above, rows[last], rows[place]):
            break
        last = place
    stop = last + 1
    while last > first and (not tabular[last] or _is_footnote(rows[last], model)):
        last -= 1
    while last + 1 == stop < len(rows) and _lacks_its_times(rows[stop], model):
        if True in tabular[stop + 1 : stop + 3]:
            break
        last, stop = last + 1, stop + 1
    return Section(above, stated_size(above), rows[first : last + 1], rows[last + 1 : stop]), stop


def _places(tabular: list[bool], start: int) -> Iterator[int]:
    return (place for place in range(start, len(tabular)) if tabular[place])


def _is_slight(row: Row, model: Row) -> bool:
    """A few words with a number, unlike the rows of the table."""
    if not row.words or row.numbers >= model.numbers or is_number(row.first):
        return False
    if model.words:
        named_alike = words.stem(row.first) == words.stem(model.first)
        return not named_alike and len(row.cells) < len(model.cells)
    return len(row.cells) != len(model.cells) or (row.loose and row.words > row.numbers)


def _is_title(rows: list[Row], start: int, place: int, model: Row) -> bool:
    def is_header(row: Row) -> bool:
        return not row.numbers and not row.comment and row.words >= max(2, model.numbers)

    if not _is_slight(rows[place], model):
        return False
    before_the_model = [row for row in rows[place + 1 : place + 30] if row.number <= model.number]
    if any(map(is_header, before_the_model)):
        return True
    if place > start and is_header(rows[place - 1]) and not model.loose:
        return False
    return not model.words or any(row.after_gap for row in before_the_model)


def _is_footnote(row: Row, model: Row) -> bool:
    apart = row.after_gap and not model.after_gap
    return _is_slight(row, model) and (apart or ":" in row.first or (row.loose and not model.words))


def _lacks_its_times(row: Row, model: Row) -> bool:
    """A last row with no number in it is still a row of the table if it looks like one."""
    if row.comment or row.numbers:
        return False
    if len(row.cells) > 1 and all(map(words.is_failed_time, row.cells[bool(model.words) :])):
        return True
    if model.words and words.stem(row.first) == words.stem(model.first):
        return True
    if row.after_gap or words.is_about_the_file(row.first) or words.is_summary(row.first):
        return False
    if row.loose or row.words > 1:
        return not row.loose and len(row.cells) == len(model.cells)
    return bool(model.words) and row.width > 1 and bool(re.fullmatch(r"\w+( \w+)?", row.first))


def _starts_another(between: list[Row], above: list[Row], before: Row, after: Row) -> bool:
    titles = {words.stem(row.text) for row in above[-10:]}
    for row in between:
        if _HEADING.fullmatch(row.text) or states_a_count(row):
            return True
        if not row.comment and words.stem(row.text) in titles:
            return True
    text = [row for row in between if not row.comment]
    if not text or not text[0].after_gap or before.after_gap:
        return False
    header = text[-1].words > 1 and not any(map(words.is_failed_time, text[-1].filled[1:]))
    return after.numbers != before.numbers or (header and not text[-1].loose)
