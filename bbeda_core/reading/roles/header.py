"""Arrange a block's rows as a table, and find its header."""

from dataclasses import fields, replace
from functools import reduce
from itertools import filterfalse, zip_longest

from bbeda_core.errors import BBEDAError
from bbeda_core.reading import words
from bbeda_core.reading.cells.blocks import Block
from bbeda_core.reading.cells.headers import is_numbered_header
from bbeda_core.reading.cells.rows import WORKBOOK, Row, commonest
from bbeda_core.reading.choices import Choices, chosen_for
from bbeda_core.reading.numbers import counts_up, is_number
from bbeda_core.reading.roles.sized import fitted
from bbeda_core.reading.roles.surroundings import read_surroundings
from bbeda_core.reading.table import TIMES, Context, Table
from bbeda_core.reading.units import unit_of


def tabulate(block: Block, choices: Choices) -> Table:
    block = replace(block, notes=dict(block.notes))
    names = {r.number: [r.first, *filterfalse(is_number, r.cells[:3])] for r in block.rows}
    chosen = chosen_for(choices.row_roles, "row", names)
    if block.size and chosen.keys() & block.size.rows:
        block.size = None
    own = {row.number for row in block.body if not row.comment} - block.notes.keys()
    own = (own | chosen.keys()) - {n for n, role in chosen.items() if role in ("ignore", "name")}
    block.body = [row for row in block.rows if row.number in own]
    fitted(block, choices)
    header, units = [row for row in block.rows if chosen.get(row.number) == "name"], None
    if block.body and not header:
        header, units = _header(block, set(chosen))
    table = _table(block, header[-2:], units)
    if block.body:
        read_surroundings(table, block, choices, set(chosen))
    for line in table.rows:
        if line.number in chosen:
            line.choose(chosen[line.number])
    return table


def _table(block: Block, header: list[Row], units: Row | None) -> Table:
    body, sized = block.body, block.size.rows if block.size else ()
    short = header and body and len(header[-1].cells) == _width(body) - 1
    if short and _no_corner(header[-1], body):
        header[-1] = replace(header[-1], cells=["", *header[-1].cells])
    rest = {row.number for row in (*body, *header)} | block.joined
    rows = [*header, *body, *(row for row in block.rows if row.number not in rest)]
    rows.sort(key=lambda row: row.number)
    width = max(len(row.cells) for row in (*header, *body) or rows)
    widths = [width if row.delimiter == WORKBOOK else min(width, row.width) for row in rows]
    grid = [row.cells + [""] * (n - len(row.cells)) for row, n in zip(rows, widths, strict=True)]
    context = {field.name: getattr(block, field.name) for field in fields(Context)}
    table = replace(Table.of(grid, [row.number for row in rows], width), **context)
    table.delimiter = (body or rows)[0].delimiter
    roles = {id(row): TIMES for row in body} | {id(row): "name" for row in header}
    for line, row in zip(table.rows, rows, strict=True):
        why = block.notes.get(row.number, "")
        if id(row) in roles:
            numbered = roles[id(row)] == "name" and row.numbers > 1
            line.take(roles[id(row)], "Read {} as a header of numbers, not as times." * numbered)
        elif row is units or row.number in sized or (not why and block.is_heading(row)):
            line.take("layout")
        else:
            above = not body or row.number < body[0].number
            line.name, line.offer = row.text, TIMES if row.numbers >= max(2, width - 1) else ""
            kind = "a comment" if row.comment else "a title" if above else "a note under the times"
            line.take("ignore", why or f"as {kind}")
    titles = reduce(_stacked, [row.cells for row in header] or [[]])
    marks = units.cells[:width] if units else []
    for column, title, unit in zip_longest(table.columns, titles, marks):
        column.name, column.unit = title or "", _unit(unit or "")
    return table


def _header(block: Block, chosen: set[int]) -> tuple[list[Row], Row | None]:
    """The rows of titles, and that of units. Either may have passed for a row of times."""
    body, taken = block.body, {*chosen, *block.notes, *(block.size.rows if block.size else ())}
    above = [r for r in block.rows if r.number < body[0].number and r.number not in taken]
    units = None
    if len(above) > 1 and _is_row_gone_wrong(above[-1], above[-2], body[0]):
        body.insert(0, above.pop())
    elif body[0].number not in chosen and is_numbered_header(body, above):
        return _with_upper([*above, body.pop(0)]), None
    while len(above) > 1 and _is_aside(above[-1], above[-2], body):
        aside = above.pop()
        units = units if aside.comment or aside.words < 2 else aside
    if not above:
        return [], None
    row, width = above[-1], _width(body)
    known = sum(bool(words.member_of(cell)) for cell in row.cells[:50])
    detailed = any(map(words.detail_of, row.cells[:50]))
    sure = known > 1 or (known and detailed)
    named = len(row.cells) > 1 and words.names_things(row.first)
    if not (row.loose or row.comment):
        sure = sure or (named and len(row.cells) == width)
        unlike = 2 * len(row.filled) < len(body[0].filled) or row.numbers or row.is_sentence
        lone = len(row.filled) == 1 < len(body[0].filled)
        return ([], None) if lone or (unlike and not sure) else (_with_upper(above), units)
    if (row.numbers and row.loose) or (row.comment and not (sure or named)):
        return [], None
    if _fits(row, body) and (sure or not row.is_sentence):
        return [row], units
    if (sure or (named and words.detail_of(row.cells[-1]))) and (detailed or not row.comment):
        block.fault = BBEDAError(
            f"Row {row.number} has {len(row.cells)} titles for {width} columns. Give each column "
            "one title without spaces, or separate the cells with commas or tabs."
        )
    elif 1 < row.words == width - 1 and not (body[0].after_gap or row.is_sentence):
        block.notes[row.number] = "it looks like a header, but has one title too few"
    return [], None


def _with_upper(above: list[Row]) -> list[Row]:
    upper = above[-2] if above[1:] and not above[-1].after_gap else None
    if upper and not (upper.comment or upper.loose or upper.numbers):
        return above[-2:] if upper.words > 1 or not upper.cells[0] else above[-1:]
    return above[-1:]


def _width(body: list[Row]) -> int:
    return commonest(len(row.cells) for row in body)


def _is_row_gone_wrong(row: Row, header: Row, first: Row) -> bool:
    """A first job with so few valid times that it would pass for a second row of titles."""
    apart = row.comment or first.number > header.number + 2
    if apart or header.words < max(2, len(first.filled) - 1):
        return False
    if _is_unit(row.first) or words.is_time(row.first) or words.names_things(row.first):
        return False
    if first.words and first.cells[0] and not row.cells[0]:
        return False
    times = [cell for cell, below in zip(row.cells, first.cells, strict=False) if is_number(below)]
    failed = [words.is_failed_time(cell) for cell in times if not is_number(cell)]
    if all(failed) and (failed or not (times or row.loose)):
        return True
    return bool(first.words) and row.first == first.first  # The same job, on another machine.


def _unit(cell: str) -> str:
    return unit_of(f"({cell.strip('()[]')})") if "(" not in cell[1:] else ""


def _is_unit(cell: str) -> bool:
    return cell[:1] in "([" or cell.lower() in ("unit", "units") or bool(_unit(cell))


def _is_aside(row: Row, before: Row, body: list[Row]) -> bool:
    """A row between the header and the times: a comment, a row of units or a subtitle."""
    if before.words < 2 or row.comment:
        return before.words > 1 and not (before.comment and words.members_of(row.filled))
    units = [cell for cell in row.filled[1:] or row.filled if cell != "-"]
    # Units in any language repeat, under titles that do not.
    repeats = len(set(units)) < len(units) <= len(set(before.cells[1:]) - {""})
    subtitle = row.words == 1 and (not before.loose or words.names_things(row.first))
    return all(map(_is_unit, units)) or ((repeats or subtitle) and _fits(before, body))


def _fits(row: Row, body: list[Row]) -> bool:
    short_by = _width(body) - len(row.cells)
    return short_by == 0 or (short_by == 1 and _no_corner(row, body))


def _no_corner(row: Row, body: list[Row]) -> bool:
    """R, pandas and people leave out the title over the rows' names."""
    names = [other.cells[0] for other in body]
    if not row.cells[0] or (words.names_things(row.first) and len(row.first) > 1):
        return False
    if counts_up(names[:3]) or (row.loose and counts_up(row.cells, (0,))):
        return True
    named = not any(map(is_number, names)) and is_number(body[0].cells[-1])
    may_be_trimmed = row.loose or row.delimiter == "\t"
    return named and (may_be_trimmed or is_number(row.first) or bool(words.member_of(row.first)))


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """A header of two rows, in which a merged cell such as "Machine" spans 1, 2, 3."""
    titles, spanning, whole_row = [], "", len(upper) == len(lower) and all(upper[1:])
    for top, title in zip_longest(upper, lower, fillvalue=""):
        spanning = top or spanning
        if is_number(title) and (axis := words.axis_of(spanning)):
            titles.append(f"{axis[:-1].capitalize()} {title}")
        elif top and words.is_time(title) and not words.is_time(top):
            titles.append(top)
        elif whole_row and words.detail_of(f"{top} {title}") not in ("", words.detail_of(title)):
            titles.append(f"{top} {title}".strip())
        else:
            titles.append(title or top)
    return titles
