"""Convert a JSON list or object of rows into a table."""

from typing import Any

from bbeda_core.reading import words
from bbeda_core.reading.cells.rows import commonest
from bbeda_core.reading.limits import MAX_CELLS, check_count
from bbeda_core.reading.numbers import Typed, is_number, is_route
from bbeda_core.reading.table import AS_NAMES, Table, ragged

Record = tuple[int, str, dict[str | int, Any]]  # A row's number, its key, its cells by title.

_STEPS = {"operations", "ops", "tasks", "steps", "stages", "machines", "route", "values"}


def is_value(node: Any) -> bool:
    return not isinstance(node, list | dict)


def items(node: Any) -> list[tuple[Any, Any]]:
    return list(node.items() if isinstance(node, dict) else enumerate(node))


def is_nested(node: Any) -> bool:
    return not is_value(node) and not all(is_value(value) for _, value in items(node))


def text_of(node: Any) -> str:
    if isinstance(node, str):
        return node if node == node.strip() else node.strip()
    return "" if node is None else str(node).lower() if is_value(node) else "[…]"


def records_of(node: Any) -> list[Record]:
    """The rows, if the value is a table. A job that lists operations gives a row for each."""
    if not is_nested(node) or 2 * sum(is_value(row) for _, row in items(node)) > len(node):
        return []
    records: list[Record] = []
    for number, (key, row) in enumerate(items(node), 1):
        label, own = key if isinstance(key, str) else "", {}
        if isinstance(row, dict) and (times := _times_key(row)) is not None:
            row, own = row[times], {k: value for k, value in row.items() if k != times}
        if steps := _operations(row):
            name = next((v for k, v in own.items() if words.names_things(k)), label or str(number))
            own = {"job": name} | {k: v for k, v in own.items() if not words.names_things(k)}
            records += [(number, "", own | step) for step in steps]
        else:
            beside = {f"\0{k}": value for k, value in own.items()}
            records.append((number, label, dict(items([row] if is_value(row) else row)) | beside))
    cells = [list(row.values()) for _, _, row in records]
    if len(cells) == 1 and not all(map(is_value, cells[0])):
        return []
    shallow = [row for row in cells if not any(map(is_nested, row))]
    flat = [row for row in shallow if 2 * sum(map(is_value, row)) > len(row)]
    numeric = any(is_number(text_of(value)) for row in flat for value in row)
    return records if 2 * len(flat) > len(records) and numeric else []


def _times_key(row: dict[str, Any]) -> str | None:
    lists = (key for key, value in row.items() if not is_value(value))
    key = next((key for key in lists if words.is_time(key) or key.lower() in _STEPS), None)
    return key if key and (_operations(row[key]) or not is_nested(row[key])) else None


def _operations(steps: Any) -> list[dict[str | int, Any]]:
    if not (isinstance(steps, list) and steps) or any(is_value(s) or is_nested(s) for s in steps):
        return []
    if all(isinstance(step, dict) for step in steps):
        placed = any(words.axis_of(key) == "machines" for key in steps[0])
        return steps if placed and any(map(words.is_time, steps[0])) else []
    if not all(isinstance(step, list) and len(step) == 2 for step in steps):
        return []
    machines = [text_of(machine) for machine, _ in steps]
    sound = is_route(machines) or not any(map(is_number, machines))
    return [{"machine": machine, "time": time} for machine, time in steps] if sound else []


def table_of(records: list[Record]) -> Table:
    """Keys become a header and a column of names, which have the number 0."""
    lengths = [sum(isinstance(key, int) for key in row) for _, _, row in records]
    width, notices = commonest(lengths), list[str]()
    for (number, _, _), length in zip(records, lengths, strict=True):
        if length != width:
            raise ragged(number, length, width, "other rows have")
    keys = _by_number(list(dict.fromkeys(key for _, _, row in records for key in row)), notices)
    check_count(len(keys) * len(records), MAX_CELLS, "cells")
    if records[0][1]:
        by_label = {record[1]: record for record in records}
        records = [by_label[label] for label in _by_number(list(by_label), notices)]
    grid = [[text_of(row.get(key)) for key in keys] for _, _, row in records]
    table = Table.of(grid, [number for number, _, _ in records])
    table.by_program, table.notices = True, notices[:1]
    for line, key in zip(table.columns, keys, strict=True):
        if isinstance(key, str):
            line.name, line.aside = key.lstrip("\0"), key.startswith("\0")
    for line, (_, label, _) in zip(table.rows, records, strict=True):
        line.name = label
    header = [row for row in table.rows if row.name[1:] and words.names_things(row.name)]
    worded = width and not is_number(grid[0][0]) and Typed not in map(type, grid[0])
    if worded and not records[0][1]:
        header = [] if any(map(words.is_failed_time, grid[0][1:])) else table.rows[:1]
    if header and records[1:]:
        numbered = any(map(is_number, grid[header[0].index]))
        table.name_by(header[0], AS_NAMES * numbered)
    return table


def _by_number(keys: list[Any], notices: list[str]) -> list[Any]:
    """Programs sort an object's keys as text, which puts M10 before M2."""
    numbered = [k for k in keys if isinstance(k, str) and k[-1:].isdecimal() and len(k) < 40]
    in_order = sorted(numbered, key=lambda key: (len(key), key))
    if in_order == numbered or len(set(map(words.stem, numbered))) > 1:
        return keys
    if numbered != sorted(numbered) and not words.members_of(numbered):
        return keys
    notices.append("JSON keys have no order, so numbered keys were sorted by their numbers.")
    moved = dict(zip(numbered, in_order, strict=True))
    return [moved.get(key, key) for key in keys]
