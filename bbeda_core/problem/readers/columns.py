"""Tells the times from the names, due dates and notes around them, by what they are called."""

import re
from dataclasses import replace

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.readers import words
from bbeda_core.problem.readers.header import counts_up
from bbeda_core.problem.readers.numbers import FORMULA, is_number
from bbeda_core.problem.readers.table import Table

_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b")


def only_times(table: Table) -> Table:
    table = _named_rows(_without_margins(table))
    table = _without_summaries(table.flipped()).flipped()
    across = words.members_role(table.titles)
    down = words.members_role(table.labels), words.axis_role(table.corner)
    by_machine = "machines" in down or across == "jobs"
    # One word, such as Date or Weight, may be a job's name. "Due date" is not.
    ends_in_details = any(" " in name and words.is_detail(name) for name in table.labels[-3:])
    if by_machine or ends_in_details:
        table = _without_details(table.flipped()).flipped()
    table = _without_words(table)
    jobs_across = by_machine and across != "machines"
    table = _without_summaries(table) if jobs_across else _without_details(table)
    if not table.columns or not table.rows:
        raise BBEDAError("The table has no column of times. Give each machine a column of numbers.")
    for line in (*table.rows[:2], *table.rows[2:][-2:], *table.columns):
        if words.may_be_detail(line.name):
            table.notices.append(f"The numbers in {line} were read as times. If not, delete them.")
    return table


def left_out(table: Table, indices: list[int], why: str) -> Table:
    if indices:
        listed = ", ".join(str(table.columns[index]) for index in indices[:6])
        more = f" and {len(indices) - 6} more" if len(indices) > 6 else ""
        table.notices.append(f"Left out {listed}{more}: {why}.")
    return table.without_columns(set(indices))


def _without_margins(table: Table) -> Table:
    """Drop empty columns, and what stands beside the table beyond one."""
    filled = [sum(map(bool, table.column(index))) for index in range(len(table.columns))]
    empty = [i for i, count in enumerate(filled) if not count and not table.columns[i].name]
    full = [i for i, count in enumerate(filled) if count == len(table.rows)]
    edge = next((index for index in empty if full and index > full[-1]), len(filled))
    beside = [index for index in range(edge, len(filled)) if index not in set(empty[:500])]
    if not any(words.member_role(table.columns[index].name) for index in beside):
        table = left_out(table, beside, "it stands apart from the table")
    return table.without_columns(set(empty))


def _named_rows(table: Table) -> Table:
    """Take the rows' names from their columns. Of a number and a name, the name is kept."""
    naming = [i for i in range(len(table.columns)) if _names_rows(table, i)]
    if not naming or len(table.columns) == 1:
        return table
    if naming == [0] and len(table.columns) > 2:
        number_then_name = all(map(is_number, table.column(0))) and _is_words(table.column(1))
        naming += [1] if number_then_name and not words.member_role(table.titles[1]) else []
    elif naming == [1] and not words.member_role(table.titles[0]):
        naming = [0, 1] if counts_up(table.column(0), ()) else naming
    best = min(
        naming,
        key=lambda i: (len(set(table.column(i))) < len(table.rows), not _is_words(table.column(i))),
    )
    corner = next((table.titles[i] for i in naming if words.axis_role(table.titles[i])), "")
    for index in naming:
        column = table.columns[index]
        if not _is_words(table.column(index)):
            table.notices.append(f"The numbers in {column} were read as names, not as times.")
    names = [name.rstrip(":") or name for name in table.column(best)]
    return replace(table.labelled(names), corner=corner).without_columns(naming)


def _names_rows(table: Table, index: int) -> bool:
    title = table.columns[index].name
    if words.member_role(title):
        return False
    if words.names_things(title) and table.titles.count(title) == 1:
        if index and (len(title) < 2 or words.axis_role(title) == "machines"):
            return index == 1 and _is_words(table.column(index))
        if words.may_be_machine(title) and _amid_times(table, index):
            return False
        may_be_a_machine = len(title) == 1 and title != "#"
        return not may_be_a_machine or _is_words(table.column(0)) or counts_up(table.column(0))
    if index > 1 or words.is_detail(title):
        return False
    if index == 1:
        return _is_words(table.column(1)) and counts_up(table.column(0), ())
    return _is_words(table.column(0)) or (not title and any(table.titles[1:]))


def _amid_times(table: Table, index: int) -> bool:
    if not index or _is_words(table.column(index)):
        return False
    before = table.titles[index - 1]
    after_names = words.names_things(before) and not words.may_be_machine(before)
    return not (after_names or _is_words(table.column(index - 1)))


def _is_words(cells: list[str]) -> bool:
    """Mostly names, as opposed to numbers and to numbers gone wrong."""
    filled = [cell for cell in cells if cell and not (len(cells) < 4 and words.is_summary(cell))]
    names = [cell for cell in filled if not is_number(cell) and cell != FORMULA]
    if all(map(words.is_failed_time, names)) and len(set(names)) < 2 and len(filled) > 1:
        return False
    return 2 * len(names) > len(filled)


def _without_words(table: Table) -> Table:
    """Drop columns of notes or dates. Times gone wrong stay, to be refused with their place."""
    notes = []
    has_numbers = [any(map(is_number, table.column(i))) for i in range(len(table.columns))]
    for index in (index for index, numbers in enumerate(has_numbers) if not numbers):
        title, cells = table.columns[index].name, [cell for cell in table.column(index) if cell]
        if words.member_role(title) or words.is_detail(title):
            continue
        if any(map(_is_time_gone_wrong, cells)):
            continue
        at_the_edge = not (any(has_numbers[:index]) and any(has_numbers[index:]))
        untitled_note = not title and (any(table.titles) or len(cells) == len(table.rows))
        if (title and cells) or (untitled_note and at_the_edge):
            notes.append(index)
    return left_out(table, notes, "it holds no times")


def _is_time_gone_wrong(cell: str) -> bool:
    if words.is_failed_time(cell):
        return cell.lower() not in ("true", "false")
    return bool(re.match(r"\W*\d", cell)) and not _DATE.match(cell)


def _without_summaries(table: Table) -> Table:
    """Totals anywhere, and the others only at the end, for a job may well be called Max."""
    titles, end = table.titles, len(table.columns)
    while end > 1 and words.is_summary(titles[end - 1]):
        end -= 1
    totals = [index for index, title in enumerate(titles[:end]) if words.is_total(title)]
    ends = [*(totals if len(totals) < end else []), *range(end, len(titles))]
    return left_out(table, ends, "it sums up the others")


def _without_details(table: Table) -> Table:
    details = [index for index, title in enumerate(table.titles) if words.is_detail(title)]
    if all(len(title) > 1 for title in table.titles[:2]):
        details += [index for index, title in enumerate(table.titles) if title in ("d", "w", "r")]
    why = "it is not a machine's times. If it is, end its name with the word machine"
    table = left_out(table, details, why)
    numbered = [
        bool(re.search(r"\d", title)) and words.member_role(title) == "machines"
        for title in table.titles
    ]
    if sum(numbered) < 2:
        return table
    first, last = numbered.index(True), len(numbered) - numbered[::-1].index(True)
    odd = [
        index
        for index, title in enumerate(table.titles)
        if title and not first <= index < last and not words.member_role(title)
    ]
    if len(odd) >= sum(numbered):
        return table
    if odd[:1] == [0] and not any(table.labels) and len(set(table.column(0))) == len(table.rows):
        table = table.labelled(table.column(0))
    why = f"it is not named like the machines. If it is one, name it like {table.titles[first]!r}"
    return left_out(table, odd, why)
