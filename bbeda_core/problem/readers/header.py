"""Finds a section's header, and lines its rows up under it."""

from dataclasses import replace
from itertools import takewhile, zip_longest

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.readers import words
from bbeda_core.problem.readers.numbers import is_number, quoted, whole
from bbeda_core.problem.readers.rows import WORKBOOK, Row, commonest
from bbeda_core.problem.readers.sections import Section
from bbeda_core.problem.readers.table import Table


def tabulate(section: Section) -> Table:
    body = _whole_names([row for row in section.body if not row.comment])
    above, notices = list(section.above), []
    if len(above) > 1 and _is_row_gone_wrong(above[-1], above[-2], body):
        body.insert(0, above.pop())
        titles = _named_header(above, body[1:])
    elif len(body) > 1 and _is_numbered_header(body, above):
        above.append(body.pop(0))
        titles = _titles(above[-1], above[:-1], body)
        notices.append(f"Row {above[-1].number} was read as a header of numbers, not as times.")
    else:
        titles = _named_header(above, body)
        if not titles and above and _is_one_title_short(above[-1], body):
            notices.append(
                f"Row {above[-1].number} was not read as a header, as it is one title short. If "
                "column 1 holds the jobs' numbers, give it the title Job."
            )
    _check_lengths(body, titles)
    cells, numbers = [row.cells for row in body], [row.number for row in body]
    return replace(Table.of(cells, numbers, titles, body[0].delimiter), notices=notices)


def counts_up(cells: list[str], starts: tuple[int, ...] = (0, 1)) -> bool:
    """Whether the cells are 1, 2, 3... or 0, 1, 2..."""
    first = whole(cells[0]) if cells else None
    if first is None or (starts and first not in starts):
        return False
    return all(whole(cell) == number for number, cell in enumerate(cells, first))


def _whole_names(body: list[Row]) -> list[Row]:
    """Between spaces, a name of several words is whatever comes before the row's numbers."""
    if not (body[0].loose and any(row.words > 1 for row in body)):
        return body
    joined = []
    for row in body:
        count = len(list(takewhile(lambda cell: not is_number(cell), row.cells)))
        failed = any(map(words.is_failed_time, row.cells[1:count]))
        name = [" ".join(row.cells[:count])] if count > 1 and not failed else row.cells[:count]
        joined.append(replace(row, cells=name + row.cells[count:]))
    return joined if len({len(row.cells) for row in joined}) == 1 else body


def _width(body: list[Row]) -> int:
    return commonest(len(row.cells) for row in body)


def _is_row_gone_wrong(row: Row, header: Row, body: list[Row]) -> bool:
    """A first job without any valid time, which would pass for a second row of titles."""
    first = body[0]
    apart = row.comment or row.after_gap or first.after_gap
    if apart or header.words < max(2, len(first.filled) - 1):
        return False
    if words.is_unit(row.first) or words.is_time(row.first) or words.names_things(row.first):
        return False
    times = [cell for cell, below in zip(row.cells, first.cells, strict=False) if is_number(below)]
    if all(map(words.is_failed_time, times)) and (times or not row.loose):
        return True
    return bool(first.words) and row.first == first.first  # The same job, on another machine.


def _is_numbered_header(body: list[Row], above: list[Row]) -> bool:
    """A first row such as "Job, 1, 2, 3", whose corner shows that it holds no times."""
    row, below = body[0], body[1]
    numbers = [cell for cell in row.cells if is_number(cell)]
    if None in map(whole, numbers) or len(set(numbers)) < len(numbers):
        return False
    start = below.cells.index(below.first)
    corner = row.cells[start] if start < len(row.cells) else ""
    if above and not above[-1].loose and above[-1].words >= max(2, below.numbers):
        under_a_merged_title = above[-1].cells[start + 2 : start + 3] == [""]
        return not corner and counts_up(numbers) and under_a_merged_title
    if words.names_things(corner) and (len(corner) > 1 or counts_up(numbers)):
        return words.stem(corner) != words.stem(below.first)
    names = [other.first for other in body[1:]]
    labelled = not is_number(below.first) or (len(names) > 1 and counts_up(names))
    by_pandas = len(numbers) > 1 and counts_up(numbers, (0,))
    if row.loose and not row.words and len(row.cells) == len(below.cells) - 1:
        return by_pandas or (labelled and counts_up(numbers))
    if not corner:
        return by_pandas or (labelled and (counts_up(numbers) or not is_number(below.first)))
    if is_number(corner):
        return labelled and len(row.cells) == len(below.cells) - 1 and counts_up(numbers)
    if words.member_role(corner) or len(numbers) < 2 or not counts_up(numbers):
        return False
    stems = {words.stem(name) for name in names}
    return labelled and len(stems) == 1 < len(names) and words.stem(corner) not in stems


def _named_header(above: list[Row], body: list[Row]) -> list[str]:
    while len(above) > 1 and _is_aside(above[-1], above[-2], body):
        above.pop()
    if not above or (above[-1].numbers and above[-1].loose):
        return []
    row, width = above[-1], _width(body)
    known = sum(bool(words.member_role(cell)) for cell in row.cells[:50])
    sure = known > 1 or (known and any(map(words.is_detail, row.cells[:50])))
    if row.loose or row.comment:
        if row.comment and not (sure or (row.cells[1:] and words.names_things(row.first))):
            return []
        if _fits(row, body) and (sure or not _is_sentence(row)):
            return _titles(row, [], body)
        if not sure and not (words.names_things(row.first) and words.is_detail(row.cells[-1])):
            return []
        if row.comment and not any(map(words.is_detail, row.cells)):
            return []
        raise BBEDAError(
            f"Row {row.number} has {len(row.cells)} titles for {width} columns. Give each column "
            "one title without spaces, or separate the cells with commas or tabs."
        )
    if len(row.filled) == 1 and len(body[0].filled) > 1:
        return []
    if not sure and (2 * len(row.filled) < len(body[0].filled) or row.numbers or _is_sentence(row)):
        return []
    return _titles(row, above[:-1], body)


def _is_aside(row: Row, before: Row, body: list[Row]) -> bool:
    """A row between the header and the times: a comment, a row of units or a subtitle."""
    if before.words < 2:
        return False
    if row.comment:
        return not before.comment or not words.members_role(row.filled)
    units = [cell for cell in row.filled[1:] or row.filled if cell != "-"]
    # Units in any language repeat, under titles that do not.
    repeats = len(set(units)) < len(units) and len(set(before.cells[1:]) - {""}) >= len(units)
    subtitle = row.words == 1 and not before.loose and _fits(before, body)
    return all(map(words.is_unit, units)) or (repeats and _fits(before, body)) or subtitle


def _is_sentence(row: Row) -> bool:
    first = row.first.casefold()
    if row.cells[-1].endswith((":", ".")) and not words.is_detail(row.cells[-1]):
        return len(row.cells[-1]) > 5
    if row.loose:
        return not words.names_things(first) and (
            words.is_time(row.text)
            or words.is_about_the_file(first)
            or (any(cell.islower() for cell in row.cells[1:]) and row.first[0].isupper())
        )
    return first.endswith(":") or (len(row.filled) == 2 and words.is_about_the_file(first))


def _fits(row: Row, body: list[Row]) -> bool:
    short_by = _width(body) - len(row.cells)
    return short_by == 0 or (short_by == 1 and _lacks_corner(row, body))


def _is_one_title_short(row: Row, body: list[Row]) -> bool:
    adjoins = not (row.numbers or row.comment or body[0].after_gap)
    return adjoins and 1 < row.words == _width(body) - 1 and not _is_sentence(row)


def _lacks_corner(row: Row, body: list[Row]) -> bool:
    """R, pandas and people leave out the title over the rows' names."""
    names = [other.cells[0] for other in body]
    if not row.cells[0] or (words.names_things(row.first) and len(row.first) > 1):
        return False
    if counts_up(names) or (row.loose and counts_up(row.cells, (0,))):
        return True
    last = body[0].cells[-1]
    named = not any(map(is_number, names)) and is_number(last)
    may_be_trimmed = row.loose or row.delimiter == "\t"
    return named and (may_be_trimmed or is_number(row.first) or bool(words.member_role(row.first)))


def _titles(row: Row, above: list[Row], body: list[Row]) -> list[str]:
    titles = list(row.cells)
    if len(titles) == _width(body) - 1 and _lacks_corner(row, body):
        return ["", *titles]
    if above and not (row.after_gap or above[-1].comment or above[-1].loose or above[-1].numbers):
        upper = above[-1]
        if upper.words > 1 or not upper.cells[0]:
            return _stacked(upper.cells, titles)
    return titles


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """A header of two rows, in which a merged cell such as "Machine" spans 1, 2, 3."""
    titles, spanning = [], ""
    for top, title in zip_longest(upper, lower, fillvalue=""):
        spanning = top or spanning
        only_together_a_detail = words.is_detail(f"{top} {title}") and not words.is_detail(title)
        if is_number(title) and (role := words.axis_role(spanning)):
            titles.append(f"{role[:-1].capitalize()} {title}")
        elif top and title and words.is_time(title) and not words.is_time(top):
            titles.append(top)
        elif only_together_a_detail and all(upper[1:]):
            titles.append(f"{top} {title}".strip())
        else:
            titles.append(title or top)
    return titles


def _check_lengths(body: list[Row], titles: list[str]) -> None:
    """Refuse ragged rows. Words beyond the table's edge are only notes."""
    rows = [row for row in body if not (row.words and words.is_summary(row.first))] or body
    for row in rows:
        if not row.numbers and (row.loose or (len(row.filled) == 1 and not rows[0].words)):
            raise BBEDAError(f"Row {row.number}, column 1: {quoted(row.text)} is not a number.")
    ends = [_last_number(row) for row in rows]
    width = commonest(ends)
    if titles and (len(titles) in ends or width > len(titles)):
        beside = all(
            row.cells[len(titles) : len(titles) + 1] == [""]
            for row in rows
            if len(row.cells) > len(titles)
        )
        if width <= len(titles) or beside or len(set(ends)) > 1 or not _is_row_sum(rows[0]):
            width = len(titles)
    for row, end in zip(rows, ends, strict=True):
        expected = f"the header has {width}" if width == len(titles) else f"other rows have {width}"
        if end > max(width, len(titles)) and row.cells[max(width, len(titles))]:
            raise BBEDAError(
                f"Row {row.number}, column {width + 1}: the row is too long. It has {end} cells, "
                f"and {expected}."
            )
        if row.width < width and row.delimiter != WORKBOOK:
            raise BBEDAError(
                f"Row {row.number}, column {row.width + 1}: a time is missing. The row has "
                f"{row.width} cells, and {expected}."
            )


def _last_number(row: Row) -> int:
    place = len(row.cells)
    while place and not is_number(row.cells[place - 1]):
        place -= 1
    return place or len(row.cells)


def _is_row_sum(row: Row) -> bool:
    """An untitled last column is let through only to be left out as a total."""
    *parts, total = [whole(cell) or 0 for cell in row.cells if is_number(cell)] or [0]
    return total > 0 and total in (sum(parts), sum(parts[1:]))
