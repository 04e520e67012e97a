"""The JSON values that are tables: lists or objects of rows, each a list or an object."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bbeda_core.errors import BBEDAError
from bbeda_core.problem.readers import operations, words
from bbeda_core.problem.readers.limits import MAX_CELLS, check_count
from bbeda_core.problem.readers.numbers import is_number, quoted
from bbeda_core.problem.readers.rows import commonest
from bbeda_core.problem.readers.table import Table

Job = tuple[str, Any, list[str]]  # Its name, its times, and the keys left out.

_STEPS = {"operations", "ops", "tasks", "steps", "stages", "machines", "route", "values"}


def is_value(node: Any) -> bool:
    return not isinstance(node, list | dict)


def text_of(node: Any) -> str:
    if isinstance(node, str):
        return node if node == node.strip() else node.strip()
    return "" if node is None else str(node).lower() if is_value(node) else "[…]"


def table_of(node: Any) -> Callable[[], Table] | None:
    """A way to build the table, if the value is one. Faults in it show only then."""
    if is_value(node) or not node:
        return None
    rows = list(node.values()) if isinstance(node, dict) else node
    labels = list(node) if isinstance(node, dict) else [""] * len(rows)
    if 2 * sum(map(is_value, rows)) > len(rows):
        return None
    found = [_job(row, label) for row, label in zip(rows, labels, strict=True)]
    flat = [row for _, row, _ in found if not is_value(row) and _is_flat(row)]
    if 2 * len(flat) > len(rows) and any(
        is_number(text_of(v)) for row in flat for v in _values(row)
    ):
        return partial(_table, found, isinstance(node, dict))
    if all(isinstance(row, list) and row and all(map(_is_operation, row)) for _, row, _ in found):
        named = isinstance(found[0][1][0], dict)
        if named or operations.is_route([text_of(step[0]) for step in found[0][1]]):
            return partial(_operations, found)
    return None


def _values(row: Any) -> Any:
    return row.values() if isinstance(row, dict) else row


def is_nested(node: Any) -> bool:
    return not is_value(node) and not all(map(is_value, _values(node)))


def _is_flat(row: Any) -> bool:
    values = _values(row)
    return 2 * sum(map(is_value, values)) > len(values) and not any(map(is_nested, values))


def _job(row: Any, label: str) -> Job:
    """A row's name, its times and its other keys, also from {"name": "A", "times": [3, 4]}."""
    lists = (
        [key for key, value in row.items() if not is_value(value)] if isinstance(row, dict) else []
    )
    times = next((key for key in lists if words.is_time(key) or key.lower() in _STEPS), None)
    if times is None:
        return label, row, []
    names = [key for key, value in row.items() if is_value(value) and words.names_things(key)]
    name = max(names, key=lambda key: type(row[key]) is str, default=None)
    others = [key for key in row if key != times and key not in names]
    return text_of(row[name]) if name else label, row[times], others


def _is_operation(step: Any) -> bool:
    if isinstance(step, dict):
        return (
            all(map(is_value, step.values()))
            and any(words.axis_role(key) == "machines" for key in step)
            and any(map(words.is_time, step))
        )
    return isinstance(step, list) and len(step) == 2 and all(map(is_value, step))


def _table(found: list[Job], keyed: bool) -> Table:
    rows = [row for _, row, _ in found]
    kind = dict if commonest(isinstance(row, dict) for row in rows) else list
    for number, row in enumerate(rows, 1):
        if type(row) is not kind:
            raise BBEDAError(f"Row {number}, column 1: this is not a row of times like the others.")
    titles: list[str] = []
    if kind is dict:
        titles = list(dict.fromkeys(key for row in rows for key in row))
        check_count(len(titles) * len(rows), MAX_CELLS, "cells")
        rows = [[row.get(title) for title in titles] for row in rows]
    width = commonest(map(len, rows))
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            fault = "a time is missing" if len(row) < width else "the row is too long"
            raise BBEDAError(
                f"Row {number}, column {min(len(row), width) + 1}: {fault}. The row has "
                f"{len(row)} values, and other rows have {width}."
            )
    cells = [[text_of(value) for value in row] for row in rows]
    numbers, labels = list(range(1, len(rows) + 1)), [label for label, _, _ in found]
    header = _header_row(rows, labels) if len(rows) > 1 else None
    corner = ""
    if header is not None:
        titles, corner, _ = cells.pop(header), labels.pop(header), numbers.pop(header)
    table = Table.of(cells, numbers, titles).labelled(labels)
    if role := words.axis_role(corner):
        table = replace(table, corner=words.other(role))
    if others := dict.fromkeys(key for _, _, keys in found for key in keys):
        table.notices.append(f"Left out {', '.join(map(quoted, list(others)[:6]))}: not times.")
    table = _by_number(table.flipped()).flipped() if keyed else table
    return _by_number(table) if kind is dict and header is None else table


def _header_row(rows: list[Any], labels: list[str]) -> int | None:
    """A first row of words, or the row under a key such as "job"."""
    if any(labels):
        return next(
            (i for i, key in enumerate(labels) if key[1:] and words.names_things(key)), None
        )
    texts = [value for value in rows[0] if type(value) is str and not is_number(value)]
    return (
        0 if len(texts) == len(rows[0]) and not any(map(words.is_failed_time, texts[1:])) else None
    )


def _by_number(table: Table) -> Table:
    """Programs sort an object's keys as text, which puts M10 before M2."""
    numbered = [
        i for i, title in enumerate(table.titles) if title[-1:].isdecimal() and len(title) < 40
    ]
    titles = [table.titles[index] for index in numbered]
    if len(set(map(words.stem, titles))) != 1 or (
        titles != sorted(titles) and not words.members_role(titles)
    ):
        return table
    in_order = sorted(numbered, key=lambda index: (len(table.titles[index]), table.titles[index]))
    if in_order == numbered:
        return table
    moved = dict(zip(numbered, in_order, strict=True))
    order = [moved.get(index, index) for index in range(len(table.columns))]
    table.notices.append(
        "JSON keys have no order, so numbered keys were put in the order of their numbers."
    )
    return table.with_columns(order)


def _operations(found: list[Job]) -> Table:
    """Jobs that list their operations become a table with a row for each operation."""
    cells, numbers = [], []
    for number, (label, steps, _) in enumerate(found, 1):
        for step in steps:
            if isinstance(step, dict):
                machines = [key for key in step if words.axis_role(key) == "machines"]
                machine = max(machines, key=lambda key: key.lower().startswith("m"))
                step = step[machine], step[next(filter(words.is_time, step))]
            cells.append([label or str(number), *map(text_of, step)])
            numbers.append(number)
    return Table.of(cells, numbers, ["job", "machine", "time"])
